"""The BC20's AT commands for GNSS that few programs need. Loaded on first use."""

from .at import READ_ALL, line
from .nmea import choice, flag, frame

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


def with_sentences(lines: "list[bytes]", heard: bytes) -> "list[bytes]":
    """The `lines` of a reply and its sentences, in order, from all that was `heard` meanwhile."""
    before_ok = heard[: heard.rfind(b"\nOK") + 1]
    stripped = (text.strip(b"\r") for text in before_ok.split(b"\n"))
    return [text for text in stripped if text in lines or _is_sentence(text)]


def sentences(lines: "list[bytes]") -> "list[str]":
    return [text[text.find(b"$") :].decode() for text in lines if _is_sentence(text)]


def _is_sentence(text: bytes) -> bool:
    """Whether it is whole, with or without the modem's label."""
    if text.startswith(b"+QGNSS"):
        text = text[text.find(b":") + 1 :].strip()
    try:
        return text[:1] == b"$" and frame(text[1:-3].decode())[:-2].upper() == text.upper()
    except ValueError:
        return False
