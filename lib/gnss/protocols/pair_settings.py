"""The PAIR commands of the LC76G, LC86G and LC29H, which the LC02H's manual lacks.

Builders give the body of a sentence; decoders take the values of a reply.
"""

from ..errors import Unsupported
from . import choice, within
from .pqtm import SYSTEMS

ENGINE_ON = "PAIR002"
ENGINE_OFF = "PAIR003"
REBOOT = "PAIR023"
GET_INTERVAL = "PAIR051"
GET_CONSTELLATIONS = "PAIR067"
KEEP_LISTENING = "PAIR382,1"  # or with its engine off, the module would doze and miss commands
SAVE = "PAIR513"

BAUDRATES = (115200, 460800, 230400, 9600, 19200, 38400, 57600)  # the likeliest first
SENTENCES = tuple(["gga", "gll", "gsa", "gsv", "rmc", "vtg"])  # those that every variant has


def restart(start: str) -> str:
    return "PAIR00%d" % (4 + choice("the start", start, "hot warm cold factory".split()))


def set_interval(ms: int) -> str:
    return "PAIR050,%d" % within("the interval in ms", ms, 100, 1000)


def interval(values: "list[str]") -> int:
    return within("the interval", int(values[0]), 1, 60_000)


def get_rate(sentence: str) -> str:
    return "PAIR063,%d" % choice("a sentence", sentence, SENTENCES)


def set_rate(sentence: str, rate: int) -> str:
    return "PAIR062,%d,%d" % (
        choice("a sentence", sentence, SENTENCES),
        within(sentence, rate, 0, 20),
    )


def rate(values: "list[str]") -> int:
    return within("the rate", int(values[0]), 0, 20)


def set_constellations(*systems: str) -> str:
    """Each variant has its own list of combinations, and refuses the others."""
    from .nmea import mask

    bits = mask("a constellation", systems, SYSTEMS)
    if not bits:
        raise ValueError("name a constellation: " + ", ".join(SYSTEMS))
    return "PAIR066" + "".join(",%d" % (bits >> place & 1) for place in range(6))


def set_baudrate(baudrate: int) -> str:
    choice("the baud rate", baudrate, BAUDRATES)
    return "PAIR864,0,0,%d" % baudrate


def set_motion(model: str) -> str:
    from .aiding import MOTIONS

    mode = (0, 4, 1, None, None, 3)[choice("the motion model", model, MOTIONS)]
    if mode is None:
        raise Unsupported('this module has no %s model; use "general"' % model)
    return "PAIR080,%d" % mode


def set_time(utc: "tuple[int, int, int, int, int, int]") -> str:
    return "PAIR590,%d,%02d,%02d,%02d,%02d,%02d" % utc


def set_position(lat_e7: int, lon_e7: int, accuracy_m: int) -> str:
    """The error is a circle. The height is not known, so it is sea level with the same error."""
    from .aiding import degrees

    errors = "%d.0,%d.0,0.0,%d.0" % (accuracy_m, accuracy_m, accuracy_m)
    return "PAIR600,%s,%s,0.0,%s" % (degrees(lat_e7), degrees(lon_e7), errors)
