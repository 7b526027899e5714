"""The L76K's PCAS commands, as bodies of sentences. Only the queries, PCAS06, are answered."""

from . import choice, within

SAVE = "PCAS00"
VERSION = "PCAS06,0"
GET_CONSTELLATIONS = "PCAS06,2"

BAUDRATES = (4800, 9600, 19200, 38400, 57600, 115200)
INTERVALS = (200, 500, 1000)
SENTENCES = tuple(["gga", "gll", "gsa", "gsv", "rmc", "vtg", "zda", "antenna"])
STARTS = tuple(["hot", "warm", "cold", "factory"])
SYSTEMS = tuple(["GPS", "BeiDou", "GLONASS"])


def set_baudrate(baudrate: int) -> str:
    return "PCAS01,%d" % choice("the baud rate", baudrate, BAUDRATES)


def set_interval(ms: int) -> str:
    return "PCAS02,%d" % INTERVALS[choice("the interval", ms, INTERVALS)]


def set_rates(**rates: int) -> str:
    """A sentence that is left out keeps its rate."""
    fields = [""] * len(SENTENCES)
    for name, rate in rates.items():
        fields[choice("a sentence", name, SENTENCES)] = str(within(name, rate, 0, 9))
    return "PCAS03,%s,0,0,,,0,0" % ",".join(fields)


def set_constellations(*systems: str) -> str:
    from .nmea import mask

    bits = mask("a constellation", systems, SYSTEMS + ("QZSS",)) & 7
    if not bits:  # QZSS is always on, so naming it changes nothing
        raise ValueError("name one or more of GPS, BeiDou and GLONASS")
    return "PCAS04,%d" % bits


def restart(start: str) -> str:
    return "PCAS10,%d" % choice("the start", start, STARTS)


def version(fields: "list[str]") -> "str | None":
    """The text of the TXT sentence that answers VERSION, or None for any other sentence."""
    return _text(fields, "SW=")


def constellations(fields: "list[str]") -> "tuple[str, ...] | None":
    """From the TXT sentence that answers GET_CONSTELLATIONS, or None for any other sentence."""
    letters = _text(fields, "MO=")
    if letters is None:
        return None
    return tuple(SYSTEMS[at] for at in range(3) if "GBR"[at] in letters)


def _text(fields: "list[str]", key: str) -> "str | None":
    if fields[0][2:] != "TXT" or len(fields) < 5 or not fields[4].startswith(key):
        return None
    return ",".join(fields[4:])[3:]
