"""Reads the sky's table out as satellites. Loaded when a Sky is first iterated."""

from collections import namedtuple

from ._port import const

if False:
    from collections.abc import Iterator, Sequence

_SKY = const(304)
_ID = const(0x3FF)
_VISIBLE = const(0x400)
_USED = const(0x800)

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
    return 1 - (code >> 1) if code & 1 else (code >> 1) - 1


def satellites(memory: "Sequence[int]") -> "Iterator[Satellite]":
    """A snapshot in order of id, so that a poll in the middle of the loop disturbs nothing."""
    entries = [
        (memory[entry] & _ID, memory[entry], memory[entry + 1])
        for entry in range(_SKY, len(memory), 2)
        if memory[entry] & _VISIBLE
    ]
    for svid, flags, packed in sorted(entries):
        system = None
        for first, last, name, start in _SYSTEMS:
            if first <= svid <= last:
                system, svid = name, svid - first + start
                break
        elevation, azimuth = _number(packed & 0xFF), _number(packed >> 8 & 0x3FF)
        cn0 = _number(packed >> 18)
        yield Satellite(system, svid, elevation, azimuth, cn0, bool(flags & _USED))
