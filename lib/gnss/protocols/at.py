"""The BC20's AT commands for GNSS, as lines to send."""

from ..errors import CommandError
from .nmea import choice, frame

READ_ALL = b"AT+QGNSSRD?\r\n"

_SWITCHES = ("C", "DB", "AGPS")  # GNSS power, NMEA on the debug port, assisted GNSS


def line(command: str) -> bytes:
    if not isinstance(command, str) or command[:2].upper() != "AT":
        raise ValueError('a command is a str that starts with "AT"')
    if not all(" " <= character < "\x7f" for character in command) or command.count('"') % 2:
        raise ValueError("give one command in printable ASCII, with its quotes closed")
    return command.encode() + b"\r\n"


def get_switch(name: str) -> bytes:
    return line("AT+QGNSS%s?" % _SWITCHES[choice("a switch", name, _SWITCHES)])


def set_switch(name: str, on: bool) -> bytes:
    return get_switch(name)[:-3] + (b"=1\r\n" if choice("on", on, (False, True)) else b"=0\r\n")


def switch(lines: "list[bytes]") -> bool:
    return bool(int(lines[-1].decode().split(":")[1]))


def read(sentence: "str | None" = None) -> bytes:
    if sentence is None:
        return READ_ALL
    choice("a sentence", sentence, ("gga", "gll", "gsa", "gsv", "rmc", "vtg"))
    return line('AT+QGNSSRD="NMEA/%s"' % sentence.upper())


def unicore(body: str) -> bytes:
    """Carries a Unicore command, with the checksum that lets the receiver refuse a damaged one."""
    sentence = frame(body)
    if b"," not in sentence:  # with no parameters, a comma goes before the checksum
        sentence = frame(body + ",")
    if b'"' in sentence:
        raise ValueError("a sentence inside an AT string cannot hold quotes")
    return b'AT+QGNSSCMD=0,"' + sentence[:-2] + b'"\r\n'


def is_final(text: bytes) -> bool:
    """True for OK, False for a line that ends nothing. An error is raised."""
    if text == b"ERROR":
        raise CommandError("the modem answered ERROR", None)
    if text.startswith(b"+CME ERROR:"):
        reason = text[11:].decode().strip()
        if not reason.isdigit():  # with AT+CMEE=2 it is in words
            raise CommandError(reason, None)
        raise CommandError("operation failed" if reason == "7103" else "modem error", int(reason))
    return text == b"OK"
