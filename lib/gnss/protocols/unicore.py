"""The Unicore commands behind the verbs that all drivers have. unicore_extra.py has the rest.

Builders give the body of a sentence; decoders take the values of a reply.
"""

from ..errors import CommandError
from . import choice, within

VERSION = "PDTINFO"
GET_NAVIGATION = "CFGNAV"
GET_CONSTELLATIONS = "CFGSYS"

SENTENCES: "tuple[str, ...]" = tuple(["gga", "gll", "gsa", "gsv", "rmc", "vtg", "zda", "gst"])
SENTENCES += tuple(["navpos", "navvel", "navtime", "navacc", "antenna"])
ANTENNA_STATES = ("unknown", "unknown", "ok", "short", "open")
_SYSTEMS = tuple(["GPS", None, None, None, "BeiDou"])


def number(text: str) -> int:
    """Decimal, or hexadecimal after "h" or "0x". One field of LSF1 may have a fraction."""
    text = text.lower().split(".")[0]
    return int(text[1:], 16) if text[:1] == "h" else int(text, 16 if text[:2] == "0x" else 10)


def version(values: "list[str]") -> str:
    return values[3]


def restart(start: str, reset: str = "software") -> str:
    cleared = (0x00, 0x01, 0x85)[choice("the start", start, "hot warm cold".split())]
    return "RESET,%d,h%02X" % (choice("the reset", reset, "software chip board".split()), cleared)


def get_rate(sentence: str) -> str:
    place = choice("a sentence", sentence, SENTENCES)
    return "CFGMSG,%d,%d" % ((3, 3) if sentence == "antenna" else divmod(place, 8))


def set_rate(sentence: str, rate: int) -> str:
    highest = 1 if sentence == "antenna" else 5
    return "%s,%d" % (get_rate(sentence), within(sentence, rate, 0, highest))


def rate(values: "list[str]") -> int:
    return number(values[2])


def set_navigation(ms: "int | str" = "", corrections: "int | str" = "") -> str:
    """Its arguments are checked already. An empty one keeps its value."""
    return "CFGNAV,1000,%s,%s" % (ms, corrections)


def set_interval(ms: int) -> str:
    choice("the interval", ms, (200, 500, 1000))
    return set_navigation(ms)


def interval(values: "list[str]") -> int:
    return number(values[1])


def set_constellations(*systems: str) -> str:
    from .nmea import mask

    if not systems:
        raise ValueError("name GPS, BeiDou or both")
    return "CFGSYS,h%02X" % mask("a constellation", systems, _SYSTEMS)


def constellations(values: "list[str]") -> "tuple[str, ...]":
    from .nmea import unmask

    return unmask(number(values[0]), _SYSTEMS)


def query_for(asked: "list[str]") -> str:
    """The query that reads back the setting `asked`."""
    return ",".join(asked[: {"CFGMSG": 3, "CFGPRT": 2, "LSF1": 2}.get(asked[0], 1)])


def agrees(asked: "list[str]", values: "list[str]") -> bool:
    """Whether a reply has every value of the command `asked` that is not empty."""
    for at, text in enumerate(asked[1:]):
        if text and text != values[at] and number(text) != number(values[at]):  # number is slow
            return False
    return True


def reply(asked: "list[str]", fields: "list[str]") -> "list[str] | None":
    """The values with which the sentence `fields` answers the query `asked`, or None."""
    name = fields[0].upper()
    if name == "FAIL":
        raise failure(fields)
    return fields[1:] if name == asked[0].upper() and agrees(asked, fields[1:]) else None


def failure(fields: "list[str]") -> CommandError:
    """The manual gives $FAIL no format, so a code is only a guess."""
    code = int(fields[1]) if len(fields) > 1 and fields[1].isdigit() else None
    return CommandError("the receiver answered FAIL", code)
