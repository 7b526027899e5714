"""Airoha's PAIR commands and messages."""

from .. import const
from ..errors import CommandError
from . import within
from .pqtm import SYSTEMS

if False:
    Need = tuple[str, str | None]  # what, and for which system
    Moment = tuple[int | None, int | None]  # the week and the second

BUSY = 5  # the one refusal that is worth a retry

# One str costs less RAM than a tuple of them.
_REFUSALS = const("sending failed,not supported,parameter error,busy")  # from code 2 on


def backup(seconds: int) -> str:
    """Backup mode for so long, or if 0, until woken by a pin."""
    if seconds != 0:
        within("seconds, if not 0,", seconds, 10, 62_208_000)
    return "PAIR650,%d" % seconds


def reply(asked: "list[str]", fields: "list[str]") -> "bool | None":
    """True if the sentence `fields` says `asked` is done, False if not yet, None if foreign."""
    if fields == asked:  # the echo that follows success; it stands in for a lost PAIR001
        return True
    if fields[0] != "PAIR001" or int(fields[1]) != int(asked[0][4:]):
        return None
    code = int(fields[2])
    if code not in (0, 1):
        meaning = _REFUSALS.split(",")[code - 2] if 2 <= code <= BUSY else "error"
        raise CommandError("%s: %s" % (asked[0], meaning), code)
    return code == 0


def aiding_request(fields: "list[str]") -> "tuple[Need, Moment]":
    """PAIR010. A request for time or position may have -1 for its system, and end there."""
    kind, system = int(fields[1]), int(fields[2])
    if kind < 0 or system < (-1 if kind else 0):
        raise ValueError("a field is out of range")
    need = "orbits time position".split()[kind], None if system < 0 else SYSTEMS[system]
    if len(fields) == 3:
        return need, (None, None)
    week, second = int(fields[3]), int(fields[4])
    return need, (within("time", week, 0, 604_800), within("time", second, 0, 604_800))


def has_started(fields: "list[str]") -> bool:
    return fields[0] == "PAIR011" and int(fields[1]) == 1
