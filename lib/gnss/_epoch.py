"""Runs the kernel, and decides where an epoch ends and whether its fix is valid.

The kernel asks for a review only when a time, date, position or status differs from the last one
seen, so bytecode is fast enough for this, and smaller than viper. It keeps to integers and arrays
all the same, so that tools/thumb can compile it together with the kernel.
"""

from ._kernel import gather, scan, sweep
from ._port import const

if False:
    from array import array

# Words of the kernel's memory.
_SIZE = const(9)
_PHASE = const(10)
_LETTERS = const(18)
_SAID = const(20)
_UNREVIEWED = const(25)
_QUIET = const(26)
_HAVE = const(27)
_GATHERED = const(28)
_TARGET = const(29)
_LAST = const(30)
_USUAL_LAST = const(31)
_EARLIER_TIME = const(33)  # published before _PUBLISHED_TIME
_REJECTED = const(36)  # frames whose checksum is right and whose fields are not
_CONFLICTS = const(38)
_EPOCH_TIME = const(39)
_PUBLISHED_TIME = const(40)
_ENDED_AS_USUAL = const(41)
_CLOSED = const(42)  # why the epoch was published, or 0
_POSITION_ROWS = const(43)  # a bit for each reviewed row that has a position field
_PREVIOUS_LAST = const(44)
_STREAK = const(45)  # epochs in a row that ended on _PREVIOUS_LAST
_STREAK_NEEDED = const(46)  # the streak that makes that the usual last sentence
_WITHOUT_SKY = const(47)  # epochs since the last GSV
_SLOTS = const(48)
_FIRST_EPOCH = const(160)  # one is gathered while the Fix shows the other
_SECOND_EPOCH = const(220)
_PENDING = const(298)
_REQUEST = const(299)
_VOID = const(300)  # a sentence that was not the first to speak calls the epoch void
_SHOWN = const(301)  # a bit for each slot of the published epoch that counts
_RESULT = const(303)

# Slots, as _schema.py numbers them.
_TIME = const(0)
_LAT = const(1)
_NORTH = const(2)
_LON = const(3)
_EAST = const(4)
_DATE = const(5)
_DAY = const(6)
_MONTH = const(7)
_YEAR = const(8)
_STATUS = const(9)
_QUALITY = const(10)
_MODE = const(11)
_DIMENSION = const(12)
_POSITION = const(15 << _LAT)  # sets of slots
_DATES = const(15 << _DATE)
_VERDICTS = const(15 << _STATUS)
_MOTION = const(15 << 13)  # altitude, course and both speeds

# Values, as the kernel codes them.
_CODE_0 = const(2)
_CODE_1 = const(4)
_CODE_A = const(65 * 2 + 2)
_CODE_D = const(68 * 2 + 2)
_CODE_E = const(69 * 2 + 2)
_CODE_N = const(78 * 2 + 2)
_CODE_S = const(83 * 2 + 2)
_CODE_V = const(86 * 2 + 2)
_CODE_W = const(87 * 2 + 2)

# What can be pending or a result, and then requests.
_REVIEW = const(8)
_ENDS_EPOCH = const(9)
_MALFORMED = const(10)
_PUBLISHED = const(14)
_START = const(15)
_FLUSH = const(16)
_CUT = const(17)
_FORGET_SKY = const(18)
_ADMIT = const(19)  # only ever pending

_VISIBLE = const(0x400)
_USED = const(0x800)
_SLOWEST_RATE = const(20)  # a module can send a sentence as rarely as every 20th epoch
_WRAP = const(0x3FFFFFFF)


def advance(memory: "array[int]", data: object, line: object, rows: object) -> int:
    """Does one step of work, which may leave a _RESULT. 0 when there is none left to do."""
    return scan(memory, 0, memory, data, line, rows) and (memory[_RESULT] or _settle(memory))


def _settle(memory: "array[int]") -> int:
    """Deals with a request or with what is pending, or else passes that on as the result."""
    work = memory[_PENDING]
    if memory[_REQUEST] and work != _ADMIT:
        _serve(memory)
    else:
        memory[_PENDING] = 0
        if work == _REVIEW:
            memory[_PENDING] = work = _review(memory)
        elif work == _ENDS_EPOCH:
            _close(memory, work)
        elif work == _MALFORMED:
            memory[_REJECTED] = memory[_REJECTED] + 1 & _WRAP
        elif work != _ADMIT:
            memory[_RESULT] = work
        # After _PUBLISHED, the Fix shows the slots of _TARGET until the Parser has moved it.
        if work == _ADMIT and not memory[_RESULT]:
            memory[_PENDING] = _admit(memory)
    return 1


def _serve(memory: "array[int]") -> None:
    request = memory[_REQUEST]
    memory[_REQUEST] = 0
    if request == _START:
        memory[_STREAK_NEEDED] = 2
        memory[_POSITION_ROWS] = _WRAP
        memory[_UNREVIEWED] = 1 << _TIME
        sweep(memory, 0)
        _skip_epoch(memory)
    elif request == _FLUSH:
        # A pause before the usual last sentence is no sign that what follows is the next epoch's.
        memory[_QUIET] = memory[_LAST] == memory[_USUAL_LAST] or not memory[_USUAL_LAST]
        _close(memory, 1)
        sweep(memory, 0)
    elif request == _CUT:
        _close(memory, 1)
        _skip_epoch(memory)
    elif request == _FORGET_SKY:
        sweep(memory, _VISIBLE | _USED)  # this spares what is fresh
        sweep(memory, _VISIBLE | _USED)


def _skip_epoch(memory: "array[int]") -> None:
    """Goes on inside a closed epoch: a sentence with no time may belong to one that we missed."""
    memory[_PHASE] = memory[_SIZE] = memory[_QUIET] = 0
    memory[_CLOSED] = 1
    memory[_HAVE] = _WRAP


def _is_position(memory: "array[int]") -> bool:
    lat, lon = memory[_SLOTS + _LAT * 2], memory[_SLOTS + _LON * 2]
    north, east = memory[_SLOTS + _NORTH * 2], memory[_SLOTS + _EAST * 2]
    if lat and lon and north in (_CODE_N, _CODE_S) and east in (_CODE_E, _CODE_W):
        return True
    # With no position, receivers send empty fields, or zeros with no hemisphere.
    return not (lat or lon) or lat == lon == _CODE_0 and not (north or east)


def _is_date(memory: "array[int]", changed: int) -> bool:
    day = (memory[_SLOTS + _DAY * 2] >> 1) - 1
    month = (memory[_SLOTS + _MONTH * 2] >> 1) - 1
    year = (memory[_SLOTS + _YEAR * 2] >> 1) - 1
    if changed & 1 << _DATE:
        date = memory[_SLOTS + _DATE * 2] and (memory[_SLOTS + _DATE * 2] >> 1) - 1
        day, month, year = date // 10000, date // 100 % 100, date % 100 + 2000
    days = 30 + (month + month // 8) % 2 if month != 2 else 28 if year % 4 else 29
    return (day <= 0 and month <= 0) or (0 < day <= days and 0 < month < 13 and 1979 < year < 2100)


def _possible(memory: "array[int]", changed: int) -> bool:
    """The checks that take more than one field, or more than a limit."""
    if changed & _POSITION and not _is_position(memory):
        return False
    if changed & _DATES and not _is_date(memory, changed):
        return False
    status = memory[_SLOTS + _STATUS * 2]
    return not (changed & 1 << _STATUS and status) or status in (_CODE_A, _CODE_D, _CODE_V)


def _was_published(memory: "array[int]", time: int) -> bool:
    return time == memory[_PUBLISHED_TIME] or time == memory[_EARLIER_TIME]


def _calls_void(memory: "array[int]", base: int, slots: int) -> int:
    return (
        (slots & 1 << _STATUS and memory[base + _STATUS * 2] == _CODE_V)
        or (slots & 1 << _MODE and memory[base + _MODE * 2] == _CODE_N)
        or (slots & 1 << _QUALITY and memory[base + _QUALITY * 2] == _CODE_0)
    )


def _disagrees(memory: "array[int]") -> bool:
    """Whether the sentence's position is further from the epoch's than their decimals explain."""
    return _differ(memory, _SLOTS + _LAT * 2, memory[_TARGET] + _LAT * 2) or _differ(
        memory, _SLOTS + _LON * 2, memory[_TARGET] + _LON * 2
    )


def _differ(memory: "array[int]", new: int, old: int) -> bool:
    minutes = (memory[new] - memory[old]) // 2 - (memory[new] // 200 - memory[old] // 200) * 40
    thousandths = minutes * 1000 + (memory[new + 1] - memory[old + 1] + 500_000) // 1_000_000
    tolerance = 1000
    while tolerance > 1 and _is_finer(memory[new + 1], memory[old + 1], tolerance * 1_000_000):
        tolerance //= 10
    return memory[new + 2] != memory[old + 2] or not -tolerance <= thousandths <= tolerance


def _is_finer(one: int, other: int, step: int) -> int:
    return one % step and other % step


def _time_said(memory: "array[int]") -> int:
    return memory[_SAID] & 1 << _TIME and memory[_SLOTS] * 500 + memory[_SLOTS + 1] // 1_000_000


def _review(memory: "array[int]") -> int:
    """Checks the sentence just decoded, and ends the epoch if the sentence starts another."""
    if not _possible(memory, memory[_SAID] & memory[_UNREVIEWED]):
        return _MALFORMED
    return _ADMIT if _place(memory, _time_said(memory)) else 0


def _admit(memory: "array[int]") -> int:
    """Gathers the sentence that was reviewed."""
    changed = memory[_SAID] & memory[_UNREVIEWED]
    if changed & (_POSITION | _VERDICTS) and not memory[_CLOSED]:
        _weigh(memory, changed)
    memory[_UNREVIEWED] ^= changed
    memory[_QUIET] = 0
    result = gather(memory, memory[_LETTERS] - 1 & -32)
    time = _time_said(memory)
    if time:
        memory[_EPOCH_TIME] = time
    else:  # then only a review can tell that a sentence repeats
        memory[_UNREVIEWED] |= 1 << _TIME
    return result


def _place(memory: "array[int]", time: int) -> bool:
    """Starts an epoch if the sentence does. False if it belongs to none that is open."""
    position_row = memory[_SAID] & 1 << _LAT and 1 << (memory[_LETTERS] - 1 >> 5)
    if not (time and memory[_EPOCH_TIME]):
        repeats = position_row & memory[_POSITION_ROWS]
        if memory[_QUIET] or repeats or time and memory[_CLOSED]:
            _begin(memory)
    elif time != memory[_EPOCH_TIME]:
        if _was_published(memory, time):
            return False  # a straggler
        if memory[_GATHERED] & 1 << _LAT and not (position_row or memory[_CLOSED]):
            return False  # some receivers' ZDA has the time of sending, not of the fix
        _begin(memory)
    memory[_POSITION_ROWS] |= position_row
    return True


def _weigh(memory: "array[int]", changed: int) -> None:
    """Sets the sentence's position and verdict against those that the epoch has."""
    if changed & _POSITION and memory[_HAVE] & 1 << _LAT and memory[_SLOTS + _LAT * 2]:
        if _disagrees(memory):
            memory[_CONFLICTS] = memory[_CONFLICTS] + (not memory[_VOID]) & _WRAP
            memory[_VOID] = 1
        elif memory[_SAID] & 1 << _QUALITY:  # GGA may have more decimals than the others
            memory[_HAVE] &= ~_POSITION
    if changed & _VERDICTS and _calls_void(memory, _SLOTS, changed):
        memory[_VOID] = 1
    # One idle constellation does not void the fix: the best GSA counts.
    if changed & 1 << _DIMENSION:
        if memory[_SLOTS + _DIMENSION * 2] > memory[memory[_TARGET] + _DIMENSION * 2]:
            memory[_HAVE] &= ~(1 << _DIMENSION)


def _begin(memory: "array[int]") -> None:
    """Ends the epoch, learns from how it ended, and starts the next."""
    last = memory[_LAST]
    if last != memory[_USUAL_LAST] or not memory[_CLOSED]:
        if memory[_CLOSED] == _ENDS_EPOCH:
            # More came after the usual last sentence, and may again, however rarely.
            memory[_USUAL_LAST] = 0
            memory[_STREAK_NEEDED] = _SLOWEST_RATE + 1
        _close(memory, 1)
        streak = memory[_STREAK] + 1 if last == memory[_PREVIOUS_LAST] else 1
        if streak >= memory[_STREAK_NEEDED]:
            memory[_USUAL_LAST] = last
            streak = 0
        memory[_STREAK] = streak
    memory[_PREVIOUS_LAST] = last
    memory[_HAVE] = memory[_GATHERED] = memory[_LAST] = memory[_EPOCH_TIME] = 0
    memory[_CLOSED] = memory[_POSITION_ROWS] = memory[_ENDED_AS_USUAL] = 0
    memory[_VOID] = 0


def _close(memory: "array[int]", cause: int) -> None:
    """Publishes the epoch, once."""
    if memory[_CLOSED]:
        return
    judged = _VISIBLE | _USED if memory[_WITHOUT_SKY] > _SLOWEST_RATE else 0
    if sweep(memory, judged) & _VISIBLE:
        memory[_WITHOUT_SKY] = 0
    else:
        memory[_WITHOUT_SKY] += 1
    time = memory[_EPOCH_TIME]
    if not memory[_GATHERED] & 1 << _LAT or time and _was_published(memory, time):
        return
    _show(memory, memory[_HAVE], memory[_TARGET])
    memory[_TARGET] = _FIRST_EPOCH + _SECOND_EPOCH - memory[_TARGET]
    memory[_HAVE] = _WRAP  # nothing more is gathered
    if time:
        memory[_EARLIER_TIME] = memory[_PUBLISHED_TIME]
        memory[_PUBLISHED_TIME] = time
    memory[_CLOSED] = cause
    memory[_ENDED_AS_USUAL] = cause == _ENDS_EPOCH


def _show(memory: "array[int]", have: int, base: int) -> None:
    """An invalid fix has no position and no motion."""
    if (
        memory[_VOID]
        or ~have & _POSITION
        or _calls_void(memory, base, have)
        or (have & 1 << _DIMENSION and memory[base + _DIMENSION * 2] <= _CODE_1)
    ):
        have &= ~(_POSITION | _MOTION)
    memory[_SHOWN] = have
    memory[_RESULT] = _PUBLISHED
    memory[_VOID] = 0
