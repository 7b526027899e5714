"""Learns whether GSA and VTG, which carry no time, open their epoch or close it.

GSA's HDOP is in GGA too, and VTG's speed in RMC. If a GGA brings a new HDOP that the GSA just
before it already had, then that GSA belonged to the GGA's epoch, and so came first.
"""

from array import array

from . import words as w

# The words for each of the two: its latest value, that before the new time, the timed sentence's
# value, and how often it has been seen to come first.
_LATEST, _BEFORE, _TIMED, _VOTES = range(4)
_ENOUGH = 3  # votes in a row, since a lost sentence can fake one


def opens_epoch(memory: "array[int]") -> bool:
    """Notes a GSA or a VTG, and says whether its kind is known to come first."""
    is_gsa = memory[w.SAID] & 1 << w.HDOP
    base = w.GSA_ORDER if is_gsa else w.VTG_ORDER
    memory[base + _LATEST] = _value(memory, w.HDOP if is_gsa else w.KNOTS)
    return memory[base + _VOTES] >= _ENOUGH


def note_timed(memory: "array[int]", is_new_time: bool) -> None:
    _compare(memory, w.GSA_ORDER, _value(memory, w.HDOP), is_new_time)
    _compare(memory, w.VTG_ORDER, _value(memory, w.KNOTS), is_new_time)


def doubt(memory: "array[int]") -> None:
    memory[w.GSA_ORDER + _VOTES] = memory[w.VTG_ORDER + _VOTES] = 0


def _value(memory: "array[int]", slot: int) -> int:
    """Its two words in one, or 0 if it is not given."""
    if w.said(memory, slot) < 0:
        return 0
    return memory[w.SLOTS + 2 * slot] ^ memory[w.SLOTS + 2 * slot + 1]


def _compare(memory: "array[int]", base: int, value: int, is_new_time: bool) -> None:
    if is_new_time:
        memory[base + _BEFORE] = memory[base + _LATEST]
    if value and value != memory[base + _TIMED]:
        if memory[base + _BEFORE] == value:
            memory[base + _VOTES] = min(memory[base + _VOTES] + 1, _ENOUGH)
        elif memory[base + _BEFORE] == memory[base + _TIMED]:
            memory[base + _VOTES] = 0
        memory[base + _TIMED] = value
