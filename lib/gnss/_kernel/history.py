"""Tells a straggler from a new epoch with a time that has come before.

A time comes again when it steps back for leap seconds, when the first fix takes the time of a void
epoch, and each day in a once-a-day log. So this epoch and the last two fixes each have a record of
what their sentences said. The same kind of sentence cannot be late twice, and if it says something
else it is no duplicate.
"""

from array import array

from . import words as w

# The words of a record.
_TIME = 0
_FIRST_SOURCE = 1  # the first sentence that gave a position
_POSITION = 2  # a hash of that position
_DATE = 3  # the first one given, times _ROWS, plus its sentence's row
_VOID_ROWS = 4  # a bit for each row that had no position to give
_RECORD = 5

_ROWS = 16


def was_published(memory: "array[int]", time: int) -> bool:
    return time == memory[w.PUBLISHED_TIME] or time == memory[w.EARLIER_TIME]


def is_reused(memory: "array[int]", time: int) -> bool:
    """Whether the sentence gives a known time to a new epoch."""
    if time != memory[w.REPEATED_TIME]:
        memory[w.REPEATED] = 0
    record = w.EPOCH_TIME
    while record <= w.EARLIER_TIME:  # as bytecode, a `range` with this step would allocate
        if memory[record + _TIME] == time:
            return _contradicts(memory, record)
        record += _RECORD
    return False


def _contradicts(memory: "array[int]", record: int) -> bool:
    if w.said(memory, w.LAT) >= 0:
        if memory[record + _VOID_ROWS] >> memory[w.ROW_NUMBER] & 1:
            return True
        if memory[record + _FIRST_SOURCE] == memory[w.SOURCE]:
            if memory[record + _POSITION] != _position(memory):
                memory[w.REPEATED] = 0
                return True
            # A GGA at rest looks like yesterday's, until the RMC after it tells the date.
            memory[w.REPEATED] = memory[w.SAID]
            memory[w.REPEATED_TIME] = memory[record + _TIME]
            memory[w.REPEATED_SOURCE] = memory[w.SOURCE]
    date = _date(memory)
    # Only a row's own dates are compared, since RMC and ZDA can be 1024 weeks apart.
    if not date or date % _ROWS != memory[record + _DATE] % _ROWS:
        return False
    if date == memory[record + _DATE] and not memory[record + _VOID_ROWS]:
        memory[w.REPEATED] = 0
    return date != memory[record + _DATE]


def start_again(memory: "array[int]") -> None:
    """For a sentence that `is_reused`: what looked like duplicates before it joins its epoch."""
    memory[w.PUBLISHED_TIME] = memory[w.EARLIER_TIME] = 0
    if memory[w.REPEATED]:
        memory[w.EPOCH_TIME + _FIRST_SOURCE] = memory[w.REPEATED_SOURCE]
        memory[w.EPOCH_TIME + _POSITION] = _position(memory)
        memory[w.SAID] |= memory[w.REPEATED]
        memory[w.REPEATED] = 0


def note(memory: "array[int]") -> None:
    """Enters the sentence in this epoch's record."""
    record = w.EPOCH_TIME
    memory[record + _DATE] = memory[record + _DATE] or _date(memory)
    if w.said(memory, w.LAT) < 0:
        if memory[w.SAID] & 1 << w.LAT:
            memory[record + _VOID_ROWS] |= 1 << memory[w.ROW_NUMBER]
    elif not memory[record + _FIRST_SOURCE]:
        memory[record + _FIRST_SOURCE] = memory[w.SOURCE]
        memory[record + _POSITION] = _position(memory)


def begin(memory: "array[int]") -> None:
    for word in range(w.EPOCH_TIME, w.EPOCH_TIME + _RECORD):
        memory[word] = 0


def publish(memory: "array[int]") -> None:
    for word in range(w.EARLIER_TIME + _RECORD - 1, w.PUBLISHED_TIME - 1, -1):
        memory[word] = memory[word - _RECORD]


def _position(memory: "array[int]") -> int:
    lat, lon = w.SLOTS + 2 * w.LAT, w.SLOTS + 2 * w.LON
    return (memory[lat + 1] + memory[lat]) ^ (memory[lon + 1] >> 3) + (memory[lon] << 14)


def _date(memory: "array[int]") -> int:
    """Or 0. ZDA's year is in the slot's second word."""
    if w.said(memory, w.DATE) <= 0:
        return 0
    slot = w.SLOTS + 2 * w.DATE
    return (memory[slot] + memory[slot + 1]) * _ROWS + memory[w.ROW_NUMBER]
