"""Reads the sky's table out as satellites."""

from collections import namedtuple

from .. import const

if False:
    from collections.abc import Iterator, Sequence

# An entry's first word has its id and flags. Its second has four values, as the kernel codes them.
ID = const(0x3FF)
IN_VIEW = const(0x400)
USED = const(0x800)
AZIMUTH_SHIFT = const(8)  # the elevation is the signed byte below it
CN0_SHIFT = const(17)
SIGNAL_SHIFT = const(24)

Satellite = namedtuple("Satellite", ("system", "svid", "elevation", "azimuth", "cn0", "used"))

# First id, last id, system, and the number of the first id within its system.
_SYSTEMS = (
    (1, 32, "GPS", 1),
    (33, 64, "SBAS", 120),
    (65, 96, "GLONASS", 1),
    (120, 158, "SBAS", 120),
    (193, 202, "QZSS", 1),
    (301, 364, "Galileo", 1),
    (401, 464, "BeiDou", 1),
    (513, 576, "NavIC", 1),
)


def _number(code: int) -> "int | None":
    if not code:
        return None
    return code + 1 if code < 0 else code - 1


def _name(number: int) -> "tuple[str | None, int]":
    for first, last, system, start in _SYSTEMS:
        if first <= number <= last:
            return system, number - first + start
    return None, number


def signal(memory: "Sequence[int]", table: int, satellite: Satellite) -> "int | None":
    for entry in range(table, len(memory), 2):
        if memory[entry] & IN_VIEW and _name(memory[entry] & ID) == satellite[:2]:
            return _number(memory[entry + 1] >> SIGNAL_SHIFT)
    return None


def satellites(memory: "Sequence[int]", table: int) -> "Iterator[Satellite]":
    """A snapshot in order of id, so that a poll in the middle of the loop disturbs nothing."""
    entries = [
        (memory[entry] & ID, memory[entry], memory[entry + 1])
        for entry in range(table, len(memory), 2)
        if memory[entry] & IN_VIEW
    ]
    for number, flags, report in sorted(entries):
        system, svid = _name(number)
        elevation = _number((report & 0x7F) - (report & 0x80))
        azimuth = _number(report >> AZIMUTH_SHIFT & 0x1FF)
        cn0 = _number(report >> CN0_SHIFT & 0x7F)
        yield Satellite(system, svid, elevation, azimuth, cn0, bool(flags & USED))
