"""Quectel's PQTM commands. Builders give the body of a sentence; decoders take a reply's values."""

from ..errors import CommandError
from .nmea import choice, mask, unmask, within

if False:
    from typing import Any

VERSION = "PQTMVERNO"
SAVE = "PQTMSAVEPAR"
RESTORE = "PQTMRESTOREPAR"
GET_DECIMALS = "PQTMCFGNMEADP,R"
GET_CONSTELLATIONS = "PQTMCFGCNST,R"
GET_BASELINE = "PQTMCFGBLD,R"
GET_ATTITUDE_FORMAT = "PQTMCFGATTBIAS,R"

SENTENCES = ("rmc", "gga", "gsv", "gsa", "vtg", "gll", "attitude", "antenna")
_SYSTEMS = ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS")
_DECIMALS = ("time", "position", "altitude", "dop", "speed", "course")


def _message(sentence: str) -> "tuple[str, str]":
    """Its name and version on the wire."""
    place = choice("a sentence", sentence, SENTENCES)
    if place < 6:
        return sentence.upper(), ""
    return ("PQTMTAR", ",1") if place == 6 else ("PQTMANTENNASTATUS", ",2")


def set_rate(sentence: str, rate: int) -> str:
    name, version = _message(sentence)
    return "PQTMCFGMSGRATE,W,%s,%d%s" % (name, within(sentence, rate, 0, 20), version)


def get_rate(sentence: str) -> str:
    return "PQTMCFGMSGRATE,R,%s%s" % _message(sentence)


def rate(values: "list[str]") -> int:
    return int(values[1])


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


def set_constellations(*systems: str) -> str:
    bits = mask("a constellation", systems, _SYSTEMS)
    if not bits & 1 or bits == 0b01111:
        raise ValueError("the LC02H needs GPS, and QZSS too if the other three are on")
    return "PQTMCFGCNST,W" + "".join(",%d" % (bits >> place & 1) for place in range(6))


def constellations(values: "list[str]") -> "tuple[str, ...]":
    return unmask(sum(int(values[place]) << place for place in range(5)), _SYSTEMS)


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
        mode = bool(signed) + 2 * bool(reverse)
        body += ",%d,%d.%s" % (mode, degrees, ("%06d" % fraction).rstrip("0") or "0")
    return body + ",0,0.0"


def attitude_format(values: "list[str]") -> "dict[str, Any]":
    found: "dict[str, Any]" = {}
    for place, angle in (0, "heading"), (2, "roll"):
        mode = int(values[place])
        found[angle + "_bias_udeg"] = _scaled(values[place + 1], 6)
        found[angle + "_signed"] = bool(mode & 1)
        found[angle + "_reversed"] = bool(mode & 2)
    return found


def version(values: "list[str]") -> str:
    return "%s %s %s" % (values[0], values[1], values[2])


def _scaled(text: str, places: int) -> int:
    whole, _, fraction = text.partition(".")
    return int(str(int(whole)) + (fraction + "0" * places)[:places])


def reply(asked: "list[str]", fields: "list[str]") -> "list[str] | None":
    """The values with which the sentence `fields` answers the command `asked`, or None."""
    name = asked[0]
    # The manual calls the refusal of a restore PQTMRESTORE.
    if len(fields) < 2 or fields[0] != name and (name, fields[0]) != (RESTORE, "PQTMRESTORE"):
        return None
    if fields[1] == "ERROR":
        code = int(fields[2])
        meaning = "invalid parameter" if code == 1 else "execution failed" if code == 2 else "error"
        raise CommandError("%s: %s" % (name, meaning), code)
    if name == VERSION:
        return fields[1:]
    values = fields[2:]
    if fields[1] != "OK" or bool(values) != (asked[1:2] == ["R"]):
        return None
    return None if values and len(asked) > 2 and values[0] != asked[2] else values
