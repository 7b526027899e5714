"""Gathers sentences into epochs, and decides where one ends and whether its fix is valid.

docs/architecture.md gives the rules and their reasons.
"""

from array import array

from . import checks, history, order, sky
from . import words as w

# Sets of slots.
_POSITION = 15 << w.LAT
_MOTION = 15 << w.ALTITUDE  # altitude, course and both speeds

# Why an epoch is closed.
_ENDED_AS_USUAL, _ENDED_OTHERWISE = 1, 2

# What kind of position sentence an epoch has.
_BY_UNTIMED, _BY_TIMED = 1, 2

_ALL_ROWS = -1
_REPEATS = 32  # LAST has room for so many of one row


def start(memory: "array[int]") -> None:
    memory[w.SHOWN] = memory[w.PUBLISHED] = w.SECOND_EPOCH
    memory[w.TARGET] = w.FIRST_EPOCH
    memory[w.STREAK_NEEDED] = 2
    memory[w.POSITION_ROWS] = _ALL_ROWS
    _skip_rest(memory)


def take(memory: "array[int]", talker: int) -> None:
    """Finds the sentence its epoch, where it is then WAITING; or drops it."""
    memory[w.SOURCE] = memory[w.ROW_NUMBER] << 8 | talker
    position_row = 1 << memory[w.ROW_NUMBER] if memory[w.SAID] & 1 << w.LAT else 0
    time = _time_said(memory)
    if _place_timed(memory, time, position_row) if time else _place_untimed(memory, position_row):
        memory[w.WAITING] = 1
    memory[w.POSITION_ROWS] |= position_row


def _place_untimed(memory: "array[int]", position_row: int) -> bool:
    """False if the sentence is to be dropped."""
    opens = not memory[w.SAID] & 1 << w.TIME and order.opens_epoch(memory)
    if _is_over(memory, position_row) or (opens and (memory[w.PLACED] or memory[w.CLOSED])):
        _begin(memory)
    # Beside timed sentences it has no say on the position, as it may be the next epoch's.
    return not (position_row and memory[w.PLACED] == _BY_TIMED)


def _place_timed(memory: "array[int]", time: int, position_row: int) -> bool:
    """False if the sentence is to be dropped."""
    has_position = w.said(memory, w.LAT) >= 0
    is_new_time = time != memory[w.EPOCH_TIME]
    is_reused = history.is_reused(memory, time)
    if is_reused:
        if memory[w.PLACED] or memory[w.CLOSED] or memory[w.EPOCH_TIME]:
            _begin(memory)
    elif has_position and _is_void_without_time(memory):
        memory[w.EPOCH_TIME] = 0  # a ZDA may have lent it the first fix's
        memory[w.HAVE] &= ~(1 << w.TIME)
        _begin(memory)
    elif not memory[w.EPOCH_TIME]:
        if time == memory[w.PUBLISHED_TIME]:  # so what opened this epoch was inside the last
            order.doubt(memory)
        if _is_over(memory, position_row) or memory[w.CLOSED]:
            _begin(memory)
    elif is_new_time:
        if history.was_published(memory, time):
            w.count(memory, w.STRAGGLERS, 1)
            return False
        if memory[w.PLACED] and not (position_row or memory[w.CLOSED]):
            return False  # some receivers' ZDA has the time of sending, not of the fix
        _begin(memory)
    memory[w.EPOCH_TIME] = time
    order.note_timed(memory, is_new_time)
    history.note(memory)
    if is_reused:
        history.start_again(memory)
    return True


def _is_over(memory: "array[int]", position_row: int) -> bool:
    """Where times cannot tell, a pause or a repeat does."""
    return memory[w.QUIET] != 0 or position_row & memory[w.POSITION_ROWS] != 0


def _is_void_without_time(memory: "array[int]") -> bool:
    is_open = not memory[w.CLOSED]
    return is_open and memory[w.PLACED] == _BY_UNTIMED and not memory[w.HAVE] & 1 << w.LAT


def gather(memory: "array[int]") -> None:
    """Adds the sentence that is WAITING to the epoch, which it may end."""
    memory[w.WAITING] = memory[w.QUIET] = 0
    memory[w.EPOCH_SAID] |= memory[w.SAID]
    # A VTG that calls itself void has no values, and some 2D fixes come with one.
    if not memory[w.CLOSED] and (memory[w.SAID] & 1 << w.LAT or not checks.calls_void(memory)):
        _weigh(memory)
        _copy_new_values(memory)
    first = (memory[w.ROW_NUMBER] + 1) * _REPEATS
    repeats = first <= memory[w.LAST] < first + _REPEATS - 1
    memory[w.LAST] = memory[w.LAST] + 1 if repeats else first
    if memory[w.LAST] == memory[w.USUAL_LAST]:
        _close(memory, _ENDED_AS_USUAL)


def verdict(memory: "array[int]") -> int:
    return w.VALID_FIX if memory[memory[w.PUBLISHED]] & _POSITION else w.VOID_FIX


def flush(memory: "array[int]") -> None:
    # One pause before the usual last sentence is no sign that what follows is the next epoch's.
    last = memory[w.LAST]
    is_usual = last == memory[w.USUAL_LAST] or last == memory[w.PAUSED_AFTER]
    memory[w.QUIET] = is_usual or not memory[w.USUAL_LAST]
    memory[w.PAUSED_AFTER] = last
    _close(memory, _ENDED_OTHERWISE)
    sky.sweep(memory, 0)


def cut(memory: "array[int]") -> None:
    _close(memory, _ENDED_OTHERWISE)
    _skip_rest(memory)


def forget(memory: "array[int]") -> None:
    """Whatever still comes of this epoch is a straggler."""
    memory[w.PUBLISHED_TIME] = memory[w.EPOCH_TIME] or memory[w.PUBLISHED_TIME]


def _skip_rest(memory: "array[int]") -> None:
    """Goes on inside a closed epoch: a sentence with no time may belong to one that we missed."""
    memory[w.CLOSED] = _ENDED_OTHERWISE
    memory[w.QUIET] = 0


def _time_said(memory: "array[int]") -> int:
    """A number that differs from one millisecond to the next, or 0 for no time."""
    if w.said(memory, w.TIME) < 0:
        return 0
    return memory[w.SLOTS + 2 * w.TIME] * 1000 + memory[w.SLOTS + 2 * w.TIME + 1] // 1_000_000


def _weigh(memory: "array[int]") -> None:
    """Sets the sentence's position and verdict against those that the epoch has."""
    slots = memory[w.TARGET] + 1
    if memory[w.SAID] & 1 << w.LAT:
        _weigh_position(memory, slots)
    if w.said(memory, w.DATE) >= 0 and memory[w.SLOTS + 2 * w.DATE + 1]:  # it has the century
        memory[w.HAVE] &= ~(1 << w.DATE)
    # One idle constellation does not void the fix: the best GSA counts.
    if w.said(memory, w.DIMENSION) > w.number(memory, slots + 2 * w.DIMENSION):
        memory[w.HAVE] &= ~(1 << w.DIMENSION)


def _weigh_position(memory: "array[int]", slots: int) -> None:
    placed = _BY_TIMED if w.said(memory, w.TIME) >= 0 else _BY_UNTIMED
    if placed > memory[w.PLACED]:
        memory[w.PLACED] = placed
        memory[w.EPOCH_LABEL] = memory[w.SENTENCE_LABEL]
        memory[w.HAVE] &= ~_POSITION
    if checks.calls_void(memory):
        memory[w.VOID] = 1
    elif w.said(memory, w.LAT) >= 0 and memory[w.HAVE] & 1 << w.LAT:
        if checks.disagrees(memory, slots):
            w.count(memory, w.CONFLICTS, not memory[w.VOID])
            memory[w.VOID] = 1
        elif memory[w.SAID] & 1 << w.QUALITY:  # GGA may have more decimals than the others
            memory[w.HAVE] &= ~_POSITION


def _copy_new_values(memory: "array[int]") -> None:
    """The first value given for a slot stands."""
    wanted = memory[w.SAID] & ~memory[w.HAVE]
    slot = 0
    while wanted >> slot:
        if wanted >> slot & 1 and memory[w.SLOTS + 2 * slot]:
            target = memory[w.TARGET] + 1 + 2 * slot
            memory[target] = memory[w.SLOTS + 2 * slot]
            memory[target + 1] = memory[w.SLOTS + 2 * slot + 1]
            memory[w.HAVE] |= 1 << slot
        slot += 1


def _begin(memory: "array[int]") -> None:
    """Ends the epoch, and starts the next."""
    _learn_ending(memory)
    _close(memory, _ENDED_OTHERWISE)
    memory[w.HAVE] = memory[w.PLACED] = memory[w.POSITION_ROWS] = 0
    memory[w.LAST] = memory[w.CLOSED] = memory[w.VOID] = memory[w.EPOCH_SAID] = 0
    history.begin(memory)


def _learn_ending(memory: "array[int]") -> None:
    last = memory[w.LAST]
    if last != memory[w.USUAL_LAST] or not memory[w.CLOSED]:
        if memory[w.CLOSED] == _ENDED_AS_USUAL:
            # More came after the usual last sentence, and may again, however rarely.
            memory[w.USUAL_LAST] = 0
            memory[w.STREAK_NEEDED] = sky.SLOWEST_RATE + 1
        streak = memory[w.STREAK] + 1 if last == memory[w.PREVIOUS_LAST] else 1
        if streak >= memory[w.STREAK_NEEDED]:
            memory[w.USUAL_LAST] = last
            streak = 0
        memory[w.STREAK] = streak
    memory[w.PREVIOUS_LAST] = last


def _close(memory: "array[int]", cause: int) -> None:
    """Publishes the epoch, once, if it has a position sentence."""
    if memory[w.CLOSED]:
        return
    sky.end_epoch(memory)
    time = memory[w.EPOCH_TIME]
    if not memory[w.PLACED] or (time and history.was_published(memory, time)):
        return
    if time:
        history.publish(memory)
    memory[w.CLOSED] = cause
    memory[w.FIX_LABEL] = memory[w.EPOCH_LABEL]
    memory[w.FIX_SAID] = memory[w.EPOCH_SAID]
    epoch = memory[w.TARGET]
    memory[epoch] = _slots_that_count(memory)
    memory[w.TARGET] = memory[w.PUBLISHED]
    memory[w.PUBLISHED] = epoch


def _slots_that_count(memory: "array[int]") -> int:
    """A void fix has no position and no motion."""
    have = memory[w.HAVE]
    is_void = memory[w.VOID] != 0 or ~have & _POSITION != 0
    if have & 1 << w.DIMENSION and w.number(memory, memory[w.TARGET] + 1 + 2 * w.DIMENSION) <= 1:
        if memory[w.PLACED] == _BY_TIMED and not is_void:
            return have & ~(1 << w.DIMENSION)  # that GSA is another epoch's
        is_void = True
    return have & ~(_POSITION | _MOTION) if is_void else have
