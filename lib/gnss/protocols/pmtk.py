"""MediaTek's PMTK commands, as bodies of sentences, and their replies."""

from ..errors import CommandError
from . import choice, within

VERSION = "PMTK605"
GET_INTERVAL = "PMTK400"
GET_RATES = "PMTK414"
STANDBY = "PMTK161,0"
BACKUP = "PMTK225,4"

UNSUPPORTED = 1  # a refusal's code
SENTENCES = {"gll": 0, "rmc": 1, "vtg": 2, "gga": 3, "gsa": 4, "gsv": 5, "zda": 17}  # their places


def restart(start: str) -> str:
    return "PMTK10%d" % (1 + choice("the start", start, "hot warm cold factory".split()))


def set_baudrate(baudrate: int) -> str:
    choice("the baud rate", baudrate, (4800, 9600, 19200, 38400, 57600, 115200))
    return "PMTK251,%d" % baudrate


def set_interval(ms: int) -> str:
    if within("the interval", ms, 100, 10_000) > 1000 and ms % 1000:
        raise ValueError("an interval above 1000 ms must be whole seconds")
    return "PMTK220,%d" % ms


def set_fix_interval(ms: int) -> str:
    return "PMTK300,%d,0,0,0,0" % ms


def set_rates(present: "list[int]", changes: "dict[str, int]") -> str:
    """One command holds every rate, so it starts from the `present` ones."""
    new = list(present)
    for name, rate in changes.items():
        choice("a sentence", name, list(SENTENCES) + ["antenna"])
        new[SENTENCES[name]] = within(name, rate, 0, 5)
    return "PMTK314," + ",".join([str(rate) for rate in new])


def rates(values: "list[str]") -> "list[int]":
    """From the answer to GET_RATES. Newer firmware has more than 19."""
    within("the count of rates", len(values), 19, 32)
    return [within("a rate", int(value), 0, 255) for value in values]


def report_antenna(on: int) -> "tuple[str, str]":
    """For GlobalTop's firmware and for CDTop's."""
    within("antenna", on, 0, 1)
    return "PGCMD,33,%d" % on, "CDCMD,33,%d" % on


def reply(asked: str, fields: "list[str]") -> "list[str] | None":
    """The values with which a sentence answers the command named `asked`, or else None."""
    number = int(asked[4:])
    is_query = number // 100 in (4, 6)  # which is answered under a number that is 100 higher
    if is_query and fields[0] == "PMTK%d" % (number + 100):
        return fields[1:]
    if 101 <= number <= 104 and fields == ["PMTK010", "001"]:  # a restart's only answer
        return []
    if fields[0] != "PMTK001" or int(fields[1]) != number:
        return None
    code = within("the flag", int(fields[2]), 0, 3)
    if code < 3:
        raise CommandError("%s: %s" % (asked, ("invalid", "not supported", "failed")[code]), code)
    return None if is_query or 101 <= number <= 104 else fields[3:]
