"""The PQTM commands that most programs need. pqtm_extra.py has the rest.

Builders give the body of a sentence; decoders take the values of a reply.
"""

from ..errors import CommandError
from . import choice, within

VERSION = "PQTMVERNO"
SAVE = "PQTMSAVEPAR"
RESTORE = "PQTMRESTOREPAR"
GET_CONSTELLATIONS = "PQTMCFGCNST,R"

SENTENCES = ("rmc", "gga", "gsv", "gsa", "vtg", "gll", "attitude", "antenna")
SYSTEMS = ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS")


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
    return within("rate", int(values[1]), 0, 20)


def set_constellations(*systems: str) -> str:
    from .pqtm_extra import set_constellations

    return set_constellations(systems, SYSTEMS)


def constellations(values: "list[str]") -> "tuple[str, ...]":
    from .pqtm_extra import constellations

    return constellations(values, SYSTEMS)


def version(values: "list[str]") -> str:
    return " ".join((values[0], values[1], values[2]))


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
