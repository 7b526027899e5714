"""The kernel's one way in: from bytes to frames, and from sentences to the epoch and the sky."""

from array import array

from . import checks, epoch, fields, framing, sky
from . import words as w
from .rows import GIVES_FULL_DATE, LISTS_SKY, LISTS_USED
from .rows import ROWS as ROWS  # a native file has these too

_BEGIN, _FLUSH, _CUT, _REJECT, _FORGET, _LINES, _LENIENT = map(
    w.REQUESTS.index, ("begin", "flush", "cut", "reject", "forget", "lines", "lenient")
)


def run(memory: "array[int]", line: bytearray, rows: "array[int]", data: bytes) -> int:
    """Serves any REQUEST, and parses `data` from AT to END. Stops early to give a result."""
    size = len(memory)
    if size < w.SKY + 2 or size < memory[w.SKY_END] or len(line) < w.LINE_SIZE:
        raise ValueError
    if not memory[w.SKY_END]:  # the memory is new
        sky.start(memory, size)
        epoch.start(memory)
    if memory[w.WAITING] and not _fix_is_unseen(memory):
        epoch.gather(memory)
    if memory[w.REQUEST] and not _fix_is_unseen(memory):
        _serve(memory, len(data))

    start = memory[w.AT]
    end = min(memory[w.END], len(data))
    result = 0
    while not (result or _fix_is_unseen(memory)) and 0 <= memory[w.AT] < end:
        result = framing.next_frame(memory, line, data, end)
        if result == w.SENTENCE:
            result = _take_sentence(memory, line, rows, len(rows))
    framing.count_bytes(memory, memory[w.AT] - start)
    return epoch.verdict(memory) if _fix_is_unseen(memory) else result


def _fix_is_unseen(memory: "array[int]") -> bool:
    """Until the Parser has moved on, the Fix shows the very slots that the next epoch gets."""
    return memory[w.PUBLISHED] != memory[w.SHOWN]


def _serve(memory: "array[int]", size: int) -> None:
    request = memory[w.REQUEST]
    memory[w.REQUEST] = 0
    if request == _BEGIN:  # the data is new, and all of it is to be parsed
        memory[w.AT] = 0
        memory[w.END] = size
    elif request == _FLUSH:
        epoch.flush(memory)
    elif request == _CUT:
        framing.cut(memory)
        epoch.cut(memory)
    elif request == _REJECT:
        _reject(memory)
    elif request == _FORGET:
        epoch.forget(memory)
        sky.forget(memory)
    elif request == _LINES:
        memory[w.WANTS_LINES] = 1
    elif request == _LENIENT:
        memory[w.LENIENT] = 1


def _take_sentence(memory: "array[int]", line: bytearray, rows: "array[int]", size: int) -> int:
    """Gives a result if the Parser has to see the sentence, and otherwise 0."""
    row = fields.find_row(memory, line, rows, size)
    if row < 0:
        return w.SENTENCE
    role = rows[row + fields.ROLE]
    places = sky.USUAL_PLACES if role == LISTS_USED else 0
    good = fields.decode(memory, line, rows, row, places)
    if good < rows[row + fields.NEEDED]:
        possible = False
    elif role == LISTS_SKY:
        possible = sky.take_in_view(memory, line, good)
    elif role == LISTS_USED:
        if not sky.has_usual_places(memory, good):
            places = sky.count_places(memory, line)
            good = fields.decode(memory, line, rows, row, places)
        possible = sky.take_used(memory, line, places, good)
    elif good < memory[w.FIELD_COUNT]:
        possible = False
    elif role < LISTS_SKY:
        if role == w.ADDED:
            memory[w.DETAIL] = row
        return role
    elif role == GIVES_FULL_DATE:
        possible = checks.take_full_date(memory)
    else:
        possible = checks.is_possible(memory)
    if not possible:
        _reject(memory)
    elif role != LISTS_SKY:
        epoch.take(memory, line[2])
        if memory[w.WAITING] and not _fix_is_unseen(memory):
            epoch.gather(memory)
    return 0


def _reject(memory: "array[int]") -> None:
    """The latest frame's checksum is right, and its fields are not."""
    w.count(memory, w.FRAMES, w.WRAP)  # one less
    w.count(memory, w.MALFORMED, 1)
