"""The PQTM commands that few programs need. Loaded on first use."""

from .nmea import flag, mask, unmask, within

GET_DECIMALS = "PQTMCFGNMEADP,R"
GET_BASELINE = "PQTMCFGBLD,R"
GET_ATTITUDE_FORMAT = "PQTMCFGATTBIAS,R"

_DECIMALS = ("time", "position", "altitude", "dop", "speed", "course")


def set_constellations(systems: "tuple[str, ...]", known: "tuple[str, ...]") -> str:
    bits = mask("a constellation", systems, known)
    if not bits & 1 or bits == 0b01111:
        raise ValueError("the LC02H needs GPS, and QZSS too if the other three are on")
    return "PQTMCFGCNST,W" + "".join(",%d" % (bits >> place & 1) for place in range(6))


def constellations(values: "list[str]", known: "tuple[str, ...]") -> "tuple[str, ...]":
    return unmask(sum(flag("a flag", int(values[place])) << place for place in range(5)), known)


def set_decimals(
    time: int = 3,
    position: int = 6,
    altitude: int = 1,
    dop: int = 2,
    speed: int = 3,
    course: int = 2,
) -> str:
    return "PQTMCFGNMEADP,W" + "".join(
        ",%d" % within(name, count, 0, 8 if name == "position" else 3)
        for name, count in zip(_DECIMALS, (time, position, altitude, dop, speed, course))
    )


def decimals(values: "list[str]") -> "dict[str, int]":
    return {name: int(values[place]) for place, name in enumerate(_DECIMALS)}


def set_baseline(mm: int) -> str:
    return "PQTMCFGBLD,W,%d.%03d" % divmod(within("the baseline in mm", mm, 200, 1000), 1000)


def baseline(values: "list[str]") -> int:
    return _scaled(values[0], 3)


def set_attitude_format(
    heading_bias_udeg: int = 0,
    heading_signed: bool = False,
    heading_reversed: bool = False,
    roll_bias_udeg: int = 0,
    roll_signed: bool = True,
    roll_reversed: bool = False,
) -> str:
    body = "PQTMCFGATTBIAS,W"
    for bias, signed, reverse in (
        (heading_bias_udeg, heading_signed, heading_reversed),
        (roll_bias_udeg, roll_signed, roll_reversed),
    ):
        degrees, fraction = divmod(within("a bias", bias, 0, 359_999_999), 1_000_000)
        mode = flag("signed", signed) + 2 * flag("reversed", reverse)
        body += ",%d,%d.%s" % (mode, degrees, ("%06d" % fraction).rstrip("0") or "0")
    return body + ",0,0.0"


def attitude_format(values: "list[str]") -> "dict[str, int]":
    found = {}
    for place, angle in (0, "heading"), (2, "roll"):
        mode = within("the mode", int(values[place]), 0, 3)
        found[angle + "_bias_udeg"] = _scaled(values[place + 1], 6)
        found[angle + "_signed"] = bool(mode & 1)
        found[angle + "_reversed"] = bool(mode & 2)
    return found


def _scaled(text: str, places: int) -> int:
    """A number that is not negative, times 10 ** `places`."""
    whole, _, fraction = text.partition(".")
    if not (whole + fraction).isdigit():
        raise ValueError("not a number")
    return int(whole + (fraction + "0" * places)[:places], 10)


# The command and the decoder behind each of these verbs.
get_decimals = GET_DECIMALS, decimals
get_baseline = GET_BASELINE, baseline
get_attitude_format = GET_ATTITUDE_FORMAT, attitude_format
