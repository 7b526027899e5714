"""Binary commands in words, for the message of an error. Loaded when there is one."""

# By class and id, as the manuals name them.
_UBX = (
    "0241 RXM-PMREQ 0600 CFG-PRT 0601 CFG-MSG 0604 CFG-RST 0608 CFG-RATE 0609 CFG-CFG 0617 CFG-NMEA"
    " 0623 CFG-NAVX5 0624 CFG-NAV5 063E CFG-GNSS 068A CFG-VALSET 068B CFG-VALGET 0A04 MON-VER"
    " 0A09 MON-HW 0A38 MON-RF 0B01 AID-INI 1340 MGA-INI"
)
_CASIC = "0600 CFG-PRT 0601 CFG-MSG 0602 CFG-RST 0604 CFG-RATE"


def name(command: bytes) -> str:
    if command[:2] == b"\xb5\x62":
        return "UBX " + _look_up(_UBX, command[2], command[3])
    if command[:2] == b"\xba\xce":
        return "CASIC " + _look_up(_CASIC, command[4], command[5])
    return "the packet that starts with " + " ".join(["%02X" % byte for byte in command[:6]])


def _look_up(table: str, group: int, number: int) -> str:
    words, key = table.split(), "%02X%02X" % (group, number)
    return words[words.index(key) + 1] if key in words else "message %02X-%02X" % (group, number)
