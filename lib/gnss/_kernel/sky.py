"""The table of satellites, in chains by the last bits of their ids.

An entry's first word is the next entry << 16, its flags, and its id. Its second is its report.
A flag lasts until a sweep finds that its kind of sentence came and did not set it again.
"""

from array import array

from .._parsing.satellites import AZIMUTH_SHIFT, CN0_SHIFT, ID, IN_VIEW, SIGNAL_SHIFT, USED
from . import numbering
from . import words as w
from .ascii import COMMA, DOT, STAR, hex_value

SLOWEST_RATE = 20  # a module can send a sentence as rarely as every 20th epoch

_FRESH = 2  # a flag shifted by this much was set since the last sweep
_NEXT = 16
_DIRECTION = (1 << CN0_SHIFT) - 1  # azimuth and elevation
_CN0 = (1 << SIGNAL_SHIFT) - (1 << CN0_SHIFT)

# Places of fields.
_FIRST_IN_VIEW = 3
_GROUP = 4  # number, elevation, azimuth and C/N0
_MAX_IN_VIEW = 5
_FIRST_USED = 2
USUAL_PLACES = 12  # for satellites in a GSA
_DOPS = 3


def start(memory: "array[int]", size: int) -> None:
    memory[w.SKY_END] = min(size, 1 << 13) & ~1  # so that a link stays a small integer
    sweep(memory, 0)


def take_in_view(memory: "array[int]", line: bytearray, good: int) -> bool:
    """Enters a GSV, of which `good` fields were decoded. False if it is malformed."""
    groups = (memory[w.FIELD_COUNT] - _FIRST_IN_VIEW) // _GROUP
    fields = _FIRST_IN_VIEW + groups * _GROUP
    ids = memory[w.FIELD_COUNT] - fields  # a signal's may follow, and then a system's
    if groups > _MAX_IN_VIEW or good < fields or ids > 2:
        return False
    system = numbering.system_of(line[2])
    end = memory[w.DETAIL] - 3
    if ids == 2:
        system = _last_digit(line, end)
        end -= 2
        if not 0 < system <= numbering.NAVIC:  # then it is a satellite that was cut short
            return False
    signal = _last_digit(line, end) if ids else -1
    memory[w.REPORTED] |= IN_VIEW
    first, end = w.FIELDS + 2 * _FIRST_IN_VIEW, w.FIELDS + 2 * fields
    for group in range(first, end, 8):
        satellite = numbering.id_at(memory, line, system, group, end)
        if satellite:
            entry = _entry(memory, satellite)
            if entry:
                _enter_in_view(memory, entry, group, signal)
            else:
                w.count(memory, w.OVERFLOW, 1)
    return True


def _last_digit(line: bytearray, end: int) -> int:
    """The value of the field before `end` if that is one hexadecimal digit, or else -1."""
    return hex_value(line[end - 1]) if line[end - 2] == COMMA else -1


def has_usual_places(memory: "array[int]", good: int) -> bool:
    """Whether a GSA made sense that way. After the DOPs, it may have a system's id."""
    return good == memory[w.FIELD_COUNT] <= _FIRST_USED + USUAL_PLACES + _DOPS + 1


def count_places(memory: "array[int]", line: bytearray) -> int:
    """A GSA's DOPs start at the first field with a point. 0 if there are too many."""
    fields = memory[w.FIELD_COUNT]
    first_dop = -1
    at = 0
    while line[at] != DOT and line[at] != STAR:
        first_dop += line[at] == COMMA
        at += 1
    if line[at] == STAR:  # with none, leave room for a system's id, and once for a field more
        first_dop = fields - _DOPS - (2 if fields == _FIRST_USED + USUAL_PLACES + _DOPS + 2 else 1)
    places = min(first_dop, fields - _DOPS) - _FIRST_USED
    return max(USUAL_PLACES, places) if _FIRST_USED + places + _DOPS < w.MAX_FIELDS else 0


def take_used(memory: "array[int]", line: bytearray, places: int, good: int) -> bool:
    """Enters a GSA, of which `good` fields were decoded. False if it is malformed."""
    fields = _FIRST_USED + places + _DOPS
    if good < fields or memory[w.FIELD_COUNT] > fields + 2:
        return False
    system = numbering.system_of(line[2])
    if good > fields and memory[w.FIELDS + 2 * fields]:
        system = w.number(memory, w.FIELDS + 2 * fields) & 7
    memory[w.REPORTED] |= USED
    first, end = w.FIELDS + 2 * _FIRST_USED, w.FIELDS + 2 * (_FIRST_USED + places)
    for place in range(first, end, 2):
        satellite = numbering.id_at(memory, line, system, place, end) if memory[place] else 0
        entry = _entry(memory, satellite) if satellite else 0
        if entry:
            memory[entry] |= USED | USED << _FRESH
    return True


def _entry(memory: "array[int]", satellite: int) -> int:
    """Finds the satellite's entry, or takes a free one. 0 if there is none."""
    chain = w.CHAINS + satellite % w.CHAIN_COUNT
    entry = memory[chain]
    while entry and memory[entry] & ID != satellite:
        entry = memory[entry] >> _NEXT
    if not entry and memory[w.FREE]:
        entry = memory[w.FREE]
        memory[w.FREE] = memory[entry] >> _NEXT
        _link(memory, chain, entry, satellite)
    return entry


def _link(memory: "array[int]", chain: int, entry: int, word: int) -> None:
    memory[entry] = memory[chain] << _NEXT | word
    memory[chain] = entry


def _enter_in_view(memory: "array[int]", entry: int, group: int, signal: int) -> None:
    direction = memory[group + 4] << AZIMUTH_SHIFT | memory[group + 2] & 0xFF
    strength = signal + 1 << SIGNAL_SHIFT | memory[group + 6] << CN0_SHIFT
    if memory[entry] & IN_VIEW << _FRESH:  # a second signal: the strongest stands
        held = memory[entry + 1]
        direction = direction or held & _DIRECTION
        if held & _CN0 >= strength & _CN0:
            strength = held & ~_DIRECTION
    memory[entry + 1] = strength | direction
    memory[w.IN_VIEW] += not memory[entry] & IN_VIEW
    memory[entry] |= IN_VIEW | IN_VIEW << _FRESH


def end_epoch(memory: "array[int]") -> None:
    """A sky that is no longer sent does not stay for ever."""
    overdue = memory[w.WITHOUT_SKY] > SLOWEST_RATE
    if overdue or memory[w.REPORTED] & IN_VIEW:
        memory[w.WITHOUT_SKY] = 0
    else:
        memory[w.WITHOUT_SKY] += 1
    sweep(memory, IN_VIEW | USED if overdue else 0)


def forget(memory: "array[int]") -> None:
    for _ in range(0, 2):  # the first spares what is fresh
        sweep(memory, IN_VIEW | USED)


def sweep(memory: "array[int]", judged: int) -> None:
    """Drops the flags that are in `judged` or were reported, unless fresh, and chains anew."""
    judged |= memory[w.REPORTED]
    kept = (IN_VIEW | USED | ID) ^ judged
    memory[w.REPORTED] = memory[w.FREE] = memory[w.IN_VIEW] = 0
    for chain in range(w.CHAINS, w.CHAINS + w.CHAIN_COUNT):
        memory[chain] = 0
    for entry in range(w.SKY, memory[w.SKY_END], 2):
        word = memory[entry] & (memory[entry] >> _FRESH & judged | kept)
        memory[w.IN_VIEW] += word & IN_VIEW != 0
        _link(memory, w.CHAINS + word % w.CHAIN_COUNT if word > ID else w.FREE, entry, word)
