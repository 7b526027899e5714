"""The BC20's AT commands for GNSS that few programs need. Loaded on first use."""

from .at import READ_ALL, line
from .nmea import choice, flag

_SWITCHES = ("C", "DB", "AGPS")  # GNSS power, NMEA on the debug port, assisted GNSS


def get_switch(name: str) -> bytes:
    return line("AT+QGNSS%s?" % _SWITCHES[choice("a switch", name, _SWITCHES)])


def set_switch(name: str, on: bool) -> bytes:
    return get_switch(name)[:-3] + (b"=1\r\n" if flag("on", on) else b"=0\r\n")


def read(sentence: "str | None" = None) -> bytes:
    if sentence is None:
        return READ_ALL
    choice("a sentence", sentence, ("gga", "gll", "gsa", "gsv", "rmc", "vtg"))
    return line('AT+QGNSSRD="NMEA/%s"' % sentence.upper())
