"""Every verb of every driver: its success, its refusal, silence, and bad arguments."""

from driver_rig import Scenarios, raises, same
from gnss import CommandError, Timeout, Unsupported

SCENARIOS = Scenarios()
VERBS = []


def verb(family, name, *args, sends, kwargs=None, gives=None, sets=None, **outcomes):
    """`sends` is in the verb's own command, which is the one that is refused or lost."""
    row = {"args": args, "kwargs": kwargs or {}, "sends": sends, "gives": gives, "sets": sets or {}}
    row.update({"tries": 3 if family == "LC02H" else 2, "refusal": REFUSALS[family]})
    row.update(outcomes)
    VERBS.append((family, name, row))


# (what is raised, its code, words in it)
REFUSALS = {
    "LC02H": (CommandError, 2, "execution failed"),
    "L76K": (CommandError, None, "not acknowledged"),
    "BC20": (CommandError, 7103, "operation failed"),
}
NO_ANSWER = Timeout, None, "no reply"
BYTES_PRT, BYTES_MSG = b"\xba\xce\0\0\x06\x00", b"\xba\xce\0\0\x06\x01"
LEAP = {"valid": 1, "before_s": 15, "after_s": 16, "reference_s": 462836, "reference_week": 82}
LEAP.update({"event_s": 6, "event_week": 86, "a0": 7811626, "a1": 14})
PULSE = {"interval_us": 1000000, "length_us": 500000, "antenna_ns": 0, "rf_ns": 800, "user_ns": 0}
PULSE.update({"enabled": True, "falling": False, "always": False, "timtp": False})
SIX = {"gga": 1, "gll": 1, "gsa": 1, "gsv": 1, "rmc": 1, "vtg": 1}
ALL_PROTOCOLS = ("binary_in", "text_in", "binary_out", "text_out")
# 0x00FFFFFFF7 and 0x003FFCBBFF, bit by bit.
GPS_AIDED = tuple(n for n in range(1, 33) if n != 4)
BEIDOU_AIDED = tuple(n for n in range(1, 31) if n not in (11, 15, 17, 18))

# fmt: off
verb("LC02H", "version", sends=b"$PQTMVERNO*", gives="LC02HBCNR01A02S_RQN 2023/05/31 10:42:35")
verb("LC02H", "save", sends=b"$PQTMSAVEPAR*")
verb("LC02H", "restore_defaults", sends=b"$PQTMRESTOREPAR*")
verb("LC02H", "restart", "factory", sends=b"$PQTMRESTOREPAR*", pins=("reset",))
verb("LC02H", "set_sentences", kwargs={"attitude": 2}, sends=b",W,PQTMTAR,2,1*",
     sets={"PQTMTAR": 2, "GGA": 1})
verb("LC02H", "get_sentences", sends=b",R,GSV*", gives=dict(SIX, attitude=0, antenna=0))
verb("LC02H", "set_constellations", "BeiDou", "GPS", sends=b"CNST,W,1,0,0,1,0,0*",
     sets={"constellations": ("GPS", "BeiDou")})
verb("LC02H", "get_constellations", sends=b"CNST,R*",
     gives=("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS"))
verb("LC02H", "set_decimals", kwargs={"position": 8, "dop": 0}, sends=b"DP,W,3,8,1,0,3,2*",
     sets={"decimals": (3, 8, 1, 0, 3, 2)})
verb("LC02H", "get_decimals", sends=b"DP,R*",
     gives={"time": 3, "position": 6, "altitude": 1, "dop": 2, "speed": 3, "course": 2})
verb("LC02H", "set_baseline", 205, sends=b"BLD,W,0.205*", sets={"baseline_mm": 205})
verb("LC02H", "get_baseline", sends=b"BLD,R*", gives=220)
verb("LC02H", "set_attitude_format", sends=b"BIAS,W,2,359.999999,1,0.05,0,0.0*",
     kwargs={"heading_bias_udeg": 359_999_999, "heading_reversed": True, "roll_bias_udeg": 50_000},
     sets={"heading_mode": 2, "heading_bias_udeg": 359_999_999, "roll_bias_udeg": 50_000})
verb("LC02H", "get_attitude_format", sends=b"BIAS,R*",
     gives={"heading_bias_udeg": 0, "heading_signed": False, "heading_reversed": False,
            "roll_bias_udeg": 0, "roll_signed": True, "roll_reversed": False})
# Only a wake pin can tell a line that breaks at this very command from a lost acknowledgement.
verb("LC02H", "sleep", 10, sends=b"$PAIR650,10*", refusal=(CommandError, 2, "sending failed"),
     pins=("wake",), tries=31)

# PCAS cannot refuse, so a module that ignores one is also made to refuse the check that follows.
verb("L76K", "version", sends=b"$PCAS06,0*", gives="URANUS5,V5.3.0.0", refusal=NO_ANSWER)
verb("L76K", "save", sends=b"$PCAS00*", tries=1, refused=3)
verb("L76K", "restart", "cold", sends=b"$PCAS10,2*", tries=1, refused=9)
verb("L76K", "set_constellations", "GLONASS", "GPS", sends=b"$PCAS04,5*", tries=1, refused=3,
     sets={"constellations": ("GPS", "GLONASS")})
verb("L76K", "get_constellations", sends=b"$PCAS06,2*19", gives=("GPS", "BeiDou"),
     refusal=NO_ANSWER)
verb("L76K", "set_baudrate", 57600, sends=b"$PCAS01,4*", tries=1, sets={"baudrate": 57600},
     refusal=(CommandError, None, "stayed at 9600"))
verb("L76K", "set_sentences", kwargs={"gsv": 5, "antenna": 0}, tries=1,
     sends=b"$PCAS03,,,,5,,,,0,0,0,,,0,0*", sets={"GSV": 5, "ANT": 0, "GGA": 1},
     refusal=(CommandError, None, "did not take"))
verb("L76K", "get_sentences", sends=BYTES_MSG, gives=dict(SIX, zda=1))
verb("L76K", "get_messages", sends=BYTES_MSG,
     gives=dict(list(SIX.items()) + [((3, 17), 0), ((1, 1), 0), ((1, 3), 0), ((1, 16), 0)],
                zda=1))
verb("L76K", "set_interval", 200, kwargs={"force": True}, sends=b"\x06\x04\xc8\x00",
     baudrate=115200, sets={"interval_ms": 200})
verb("L76K", "get_interval", sends=b"\xba\xce\0\0\x06\x04", gives=1000)
verb("L76K", "set_message", "zda", 3, sends=b"\x06\x01\x4e\x08\x03\x00", sets={"ZDA": 3})
verb("L76K", "clear", "ephemeris", "almanac", sends=b"\x06\x02\x03\x00\x01\x02", tries=1)
verb("L76K", "get_port", sends=BYTES_PRT,
     gives={"baudrate": 9600, "protocols": ALL_PROTOCOLS, "bits": 8, "parity": "none", "stop": 1})
verb("L76K", "set_protocols", "binary_in", "text_in", "binary_out",
     sends=b"\x06\x00\xff\x13\xc0\x08\x80\x25\0\0", sets={"protocols": 0x13, "baudrate": 9600})

verb("BC20", "version", sends=b'"$PDTINFO,*62"', gives="R3.1.0Build3335")
verb("BC20", "restart", "cold", sends=b'"$RESET,0,h85*', tries=1)
verb("BC20", "set_baudrate", 9600, sends=b"AT+IPR=9600\r", tries=1, sets={"baudrate": 9600})
verb("BC20", "set_interval", 200, sends=b"$CFGNAV,1000,200,*", sets={"interval_ms": 200})
verb("BC20", "get_interval", sends=b"$CFGNAV,*", gives=1000)
verb("BC20", "set_sentences", kwargs={"navacc": 4}, sends=b"$CFGMSG,1,3,4*", sets={"NAVACC": 4})
verb("BC20", "get_sentences", sends=b"$CFGMSG,0,6*",
     gives=dict(SIX, zda=0, gst=0, navpos=0, navvel=0, navtime=0, navacc=0, antenna=0))
verb("BC20", "set_constellations", "BeiDou", sends=b"$CFGSYS,h10*", tries=1,
     sets={"constellations": ("BeiDou",)})
verb("BC20", "get_constellations", sends=b"$CFGSYS,*", gives=("GPS", "BeiDou"))
verb("BC20", "send", "CFGMSG,0,7,2", sends=b'"$CFGMSG,0,7,2*', tries=1, sets={"GST": 2})
verb("BC20", "at", "AT+CSQ", sends=b"AT+CSQ\r", tries=1, gives=["+CSQ: 22,0"])
verb("BC20", "read", "vtg", sends=b'AT+QGNSSRD="NMEA/VTG"\r', tries=1,
     gives=lambda lines: [line[:7] for line in lines] == ["$GNVTG,"])
verb("BC20", "get_power", sends=b"AT+QGNSSC?\r", gives=True)
verb("BC20", "get_debug_output", sends=b"AT+QGNSSDB?\r", gives=False)
verb("BC20", "set_debug_output", True, sends=b"AT+QGNSSDB=1\r", sets={"debug_nmea": 1})
verb("BC20", "get_agps", sends=b"AT+QGNSSAGPS?\r", gives=False)
verb("BC20", "set_agps", True, sends=b"AT+QGNSSAGPS=1\r", sets={"agps": 1})
verb("BC20", "get_product", sends=b"$PDTINFO,*",
     gives={"name": "N/A", "configuration": "G1B1", "hardware": "VN/A",
            "firmware": "R3.1.0Build3335", "part": "N/A", "serial": "N/A"})
verb("BC20", "get_chip_port", sends=b"$CFGPRT,1*",
     gives={"address": 0, "baudrate": 115200, "inputs": 129, "outputs": 3})
verb("BC20", "set_chip_port", kwargs={"inputs": 1}, sends=b"$CFGPRT,1,0,,1,*",
     sets={"ports": {0: (0xF2, 0, 129, 3), 1: (0, 115200, 1, 3), 2: (0, 0, 129, 3)}})
verb("BC20", "get_corrections", sends=b"$CFGNAV,*", gives=("ionosphere", "troposphere"))
verb("BC20", "set_corrections", "troposphere", sends=b"$CFGNAV,1000,,2*", sets={"corrections": 2})
verb("BC20", "get_time_pulse", sends=b"$CFGTP,*", gives=PULSE)
verb("BC20", "set_time_pulse", kwargs={"length_us": 100, "always": True, "user_ns": -7},
     sends=b"$CFGTP,1000000,100,5,0,800,-7*", sets={"time_pulse": (1000000, 100, 5, 0, 800, -7)})
verb("BC20", "get_nmea_version", sends=b"$CFGNMEA,*", gives=0x51)
verb("BC20", "set_nmea_version", sends=b"$CFGNMEA,h51*")
verb("BC20", "get_aiding", sends=b"$AIDINFO,*",
     gives={"GPS": {"received": GPS_AIDED, "usable": GPS_AIDED}, "aided": ("GPS", "BeiDou"),
            "BeiDou": {"received": BEIDOU_AIDED, "usable": BEIDOU_AIDED}})
verb("BC20", "get_interference_output", sends=b"$CFGCWOUT,*", gives=False)
verb("BC20", "set_interference_output", True, sends=b"$CFGCWOUT,1*", sets={"cwout": 1})
verb("BC20", "get_antenna", sends=b"$ANTSTAT1,*", gives={"state": "ok", "powered": True})
verb("BC20", "get_leap_second", sends=b"$LSF1,0*", gives=LEAP)
verb("BC20", "set_leap_second", "BeiDou", kwargs=dict(LEAP, a0=-3),
     sends=b"$LSF1,1,1,15,16,462836,82,6,86,-3,14*",
     sets={"leap_seconds": {0: (1, 15, 16, 462836, 82, 6, 86, 7811626, 14),
                            1: (1, 15, 16, 462836, 82, 6, 86, -3, 14)}})
verb("BC20", "sleep", sends=b"AT+QGNSSC=0\r", sets={"gnss": 0})
# fmt: on


async def _start(rig, family, row):
    return await rig.start(family, pins=row.get("pins", ()), baudrate=row.get("baudrate"))


async def succeeds(rig, name, row):
    result = await getattr(rig.gps, name)(*row["args"], **row["kwargs"])
    if callable(row["gives"]):
        assert row["gives"](result), result
    else:
        same(result, row["gives"])
    rig.holds(row["sets"])


@SCENARIOS.add(*VERBS)
async def success(rig, family, name, row):
    await _start(rig, family, row)
    await succeeds(rig, name, row)
    same(rig.uart.count(row["sends"]) > 0, True)
    same((rig.driver.stats.malformed, rig.driver.stats.bad_checksums, rig.lines), (0, 0, []))


@SCENARIOS.add(*[row for row in VERBS if row[0] == "BC20"])
async def success_on_an_awkward_modem(rig, family, name, row):
    """Echo, the reply before its OK, short writes, and bytes that come three at a time."""
    await rig.start(family, echo=True, reply_before_ok=True)
    rig.split(3)
    rig.sim.max_write = 5
    await succeeds(rig, name, row)
    same(rig.lines, [])


@SCENARIOS.add(*VERBS)
async def refusal(rig, family, name, row):
    gps, sim = await _start(rig, family, row)
    rig.uart.trip = row["sends"], lambda: sim.refuse(row.get("refused", 1))
    kind, code, words = row["refusal"]
    error = await raises(kind, getattr(gps, name), *row["args"], **row["kwargs"])
    same((getattr(error, "code", None), words in str(error)), (code, True))
    rig.uart.trip = None
    sim.refuse(0)
    await succeeds(rig, name, row)


@SCENARIOS.add(*VERBS)
async def silence(rig, family, name, row):
    gps, sim = await _start(rig, family, row)
    rig.uart.trip = row["sends"], lambda: setattr(sim, "connected", False)
    began = rig.clock.now_ms
    await raises(Timeout, getattr(gps, name), *row["args"], **row["kwargs"])
    same(rig.uart.count(row["sends"]), row["tries"])
    assert rig.clock.now_ms - began < 20_000
    rig.uart.trip = None
    sim.connected = True
    await succeeds(rig, name, row)


WRONG = (None, 1.0, 1000.0, 9600.0, "1", b"GPS", [], {}, (1, 2, 3), -1, 2**40)
BREAKOUTS = ("", "A\rB", "A\nB", "A$B", "A*B", "A\0", "Aé", "A" * 251, b"A", None, 5)

# (verb, its other arguments, where the wrong value goes: a keyword, or None for last)
# fmt: off
ARGUMENTS = {
    "LC02H": [
        ("restart", (), None), ("set_constellations", ("GPS",), None), ("set_baseline", (), None),
        ("set_sentences", (), "gga"), ("set_sentences", (), "others"),
        ("set_decimals", (), "position"), ("set_attitude_format", (), "roll_bias_udeg"),
        ("set_attitude_format", (), "heading_signed"), ("set_attitude_format", (), "roll_reversed"),
    ],
    "L76K": [
        ("restart", (), None), ("set_constellations", ("GPS",), None), ("set_baudrate", (), None),
        ("set_interval", (), None), ("set_interval", (1000,), "force"),
        ("set_sentences", (), "gga"),
        ("set_sentences", (), "others"), ("set_message", ("gga",), None), ("clear", (), None),
        ("clear", (), "kind"), ("clear", (), "start"), ("set_protocols", ALL_PROTOCOLS, None),
    ],
    "BC20": [
        ("restart", (), None), ("restart", (), "kind"), ("set_constellations", ("GPS",), None),
        ("set_baudrate", (), None), ("set_interval", (), None), ("set_sentences", (), "navpos"),
        ("at", (), None), ("at", ("AT",), "timeout_ms"), ("set_agps", (), None),
        ("set_debug_output", (), None), ("get_chip_port", (), None), ("set_corrections", (), None),
        ("set_time_pulse", (), "interval_us"), ("set_time_pulse", (), "length_us"),
        ("set_time_pulse", (), "falling"), ("set_nmea_version", (), None),
        ("set_interference_output", (), None), ("get_leap_second", (), None),
        ("set_leap_second", (), "a0"),
    ],
}
# fmt: on


@SCENARIOS.add("LC02H", "L76K", "BC20")
async def bad_arguments_send_nothing(rig, family):
    gps, _ = rig.open(family, pins=("reset",))
    for name, args, keyword in ARGUMENTS[family]:
        for value in WRONG:
            if keyword:
                await raises(ValueError, getattr(gps, name), *args, **{keyword: value})
            else:
                await raises(ValueError, getattr(gps, name), *(args + (value,)))
    for value in WRONG[1:]:
        if family == "L76K":
            await raises(ValueError, gps.set_message, value, 1)
        if family == "BC20":
            await raises(ValueError, gps.read, value)
            for keyword in "baudrate", "inputs", "outputs":
                await raises(ValueError, gps.set_chip_port, **{keyword: value})
    await raises(ValueError, gps.set_sentences)
    await raises(ValueError, gps.set_sentences, gga=1, xyz=1)
    await raises(ValueError, gps.set_constellations)
    await raises(ValueError, gps.set_constellations, "NavIC")
    same(rig.uart.written, [])


@SCENARIOS.add("LC02H", "L76K", "BC20", "GX60x")
async def text_cannot_break_out(rig, family):
    gps, _ = rig.open(family)
    for text in BREAKOUTS:
        await raises(ValueError, gps.send, text)
    if family == "BC20":
        await raises(ValueError, gps.send, 'PDTINFO";+CFUN=0;"')
        for text in "AT\rAT+CFUN=0", "AT\n", 'AT+X="a', "AT\x1a", "CSQ":
            await raises(ValueError, gps.at, text)
    same(rig.uart.written, [])


UNSUPPORTED = {
    "LC02H": "set_baudrate set_interval get_interval restart",
    "L76K": "sleep",
    "BC20": "save",
    "GX60x": "version restart save set_baudrate set_interval get_interval set_sentences"
    " get_sentences set_constellations get_constellations sleep reset",
}


@SCENARIOS.add("LC02H", "L76K", "BC20", "GX60x")
async def a_missing_verb_is_unsupported(rig, family):
    gps, _ = rig.open(family)
    for name in UNSUPPORTED[family].split():
        await raises(Unsupported, getattr(gps, name))
    if family in ("LC02H", "BC20"):
        await raises(Unsupported, gps.restart, "cold" if family == "LC02H" else "factory")
    same((rig.uart.written, hasattr(rig.driver, "no_such_verb")), ([], False))
