"""Finds frames in the bytes, and checks them. The work can stop at any byte and resume.

Sentences and packets are looked for side by side, so that a false start of one hides nothing.
"""

from array import array

from . import lines, packets
from . import words as w
from .ascii import CR, DELETE, DOLLAR, LF, SPACE, STAR, hex_digit, hex_value

_SHORTEST = 7  # "$GPGGA,"


def next_frame(memory: "array[int]", line: bytearray, data: bytes, end: int) -> int:
    """Gives the kind of the next good frame, which is then in `line`; or 0 at the end of data."""
    at = memory[w.AT]
    kind = 0
    while at != end and not kind:
        if memory[w.PHASE] == w.IN_BODY and not memory[w.WATCHING]:
            at = _copy_body(memory, line, data, at, end)
        if at != end:
            kind = _take_byte(memory, line, data[at])
            at += 1
    memory[w.AT] = at
    if kind:
        _count_frame(memory, kind)
    return kind


def cut(memory: "array[int]") -> None:
    """Bytes are missing here, so the frame under way is lost."""
    if memory[w.PHASE] != w.BETWEEN_FRAMES:
        memory[w.PHASE] = w.IN_NOISE
    memory[w.SIZE] = 0


def count_bytes(memory: "array[int]", amount: int) -> None:
    w.count(memory, w.BYTES, amount)
    memory[w.SKIPPED] = (memory[w.BYTES] - memory[w.FRAMED] & w.WRAP) - memory[w.SIZE] & w.WRAP


def _copy_body(memory: "array[int]", line: bytearray, data: bytes, at: int, end: int) -> int:
    """Takes a run of ordinary characters at once, which is nine bytes in ten."""
    offset = memory[w.SIZE] - at  # from a byte's place in the data to its place in the line
    checksum = memory[w.SUM]
    end = min(end, w.MAX_FRAME - offset)
    while at != end:
        byte = data[at]
        if not STAR < byte <= DELETE:
            break
        line[offset + at] = byte
        checksum ^= byte
        at += 1
    memory[w.SIZE] = offset + at
    memory[w.SUM] = checksum
    return at


def _take_byte(memory: "array[int]", line: bytearray, byte: int) -> int:
    if memory[w.WANTS_LINES] and lines.owns(memory, line, byte):
        return lines.take(memory, line, byte)
    if _take_as_text(memory, line, byte):
        return w.SENTENCE
    if memory[w.WANTS_LINES] or not (memory[w.WATCHING] or packets.may_start(byte)):
        return 0
    return w.PACKET if packets.take(memory, line, byte) else 0


def _take_as_text(memory: "array[int]", line: bytearray, byte: int) -> bool:
    """True if the byte completes a sentence."""
    phase = memory[w.PHASE]
    size = memory[w.SIZE]
    if SPACE <= byte <= DELETE and byte != DOLLAR and phase >= w.IN_BODY and size < w.MAX_FRAME:
        line[size] = byte
        memory[w.SIZE] = size + 1
        return _extend_sentence(memory, byte)

    if (byte == CR or byte == LF) and _lacks_only_checksum(phase, size):
        if memory[w.LENIENT]:
            _add_checksum(memory, line)
            return True
        w.count(memory, w.UNCHECKED, 1)

    # What came before is over. In a packet, a "$" is no sign that it was a sentence.
    if phase >= w.IN_BODY and size > 1 and not memory[w.WATCHING]:
        w.count(memory, w.MALFORMED, 1)
    if byte == DOLLAR:
        _begin_sentence(memory, line)
    elif phase == w.BETWEEN_FRAMES and (byte == CR or byte == LF):
        w.count(memory, w.FRAMED, 1)
    else:
        _enter_noise(memory)
    return False


def _begin_sentence(memory: "array[int]", line: bytearray) -> None:
    if memory[w.PHASE] == w.IN_LINE:  # the modem's label for it
        w.count(memory, w.FRAMED, memory[w.SIZE])
    line[0] = DOLLAR
    memory[w.SENTENCE_LABEL] = memory[w.LABEL]
    memory[w.SIZE] = 1
    memory[w.SUM] = 0
    memory[w.PHASE] = w.IN_BODY


def _extend_sentence(memory: "array[int]", byte: int) -> bool:
    phase = memory[w.PHASE]
    if phase == w.IN_BODY:
        if byte == STAR:
            memory[w.PHASE] = w.AT_FIRST_DIGIT
        else:
            memory[w.SUM] ^= byte
        return False
    expected = memory[w.SUM] >> 4 if phase == w.AT_FIRST_DIGIT else memory[w.SUM] & 15
    if hex_value(byte) != expected:
        is_payload = memory[w.OLDEST_UBX] | memory[w.OLDEST_RTCM]  # or it may be
        w.count(memory, w.BAD_CHECKSUMS, not is_payload)
        _enter_noise(memory)
        return False
    memory[w.PHASE] = w.AT_SECOND_DIGIT
    return phase == w.AT_SECOND_DIGIT


def _lacks_only_checksum(phase: int, size: int) -> bool:
    return w.IN_BODY <= phase <= w.AT_FIRST_DIGIT and _SHORTEST <= size <= w.MAX_FRAME - 3


def _add_checksum(memory: "array[int]", line: bytearray) -> None:
    """So that nothing after this need know that there was none."""
    star = memory[w.SIZE] - (memory[w.PHASE] == w.AT_FIRST_DIGIT)
    line[star] = STAR
    line[star + 1] = hex_digit(memory[w.SUM] >> 4)
    line[star + 2] = hex_digit(memory[w.SUM] & 15)
    added = star + 3 - memory[w.SIZE]
    w.count(memory, w.FRAMED, 1 - added & w.WRAP)  # the line end came, and these did not
    memory[w.SIZE] = star + 3


def _enter_noise(memory: "array[int]") -> None:
    memory[w.PHASE] = w.IN_NOISE
    memory[w.SIZE] = 0


def _count_frame(memory: "array[int]", kind: int) -> None:
    memory[w.DETAIL] = memory[w.SIZE]
    w.count(memory, w.FRAMED, memory[w.SIZE])
    w.count(memory, w.FRAMES, 1)
    w.count(memory, w.CHECKED, 1)
    if kind == w.SENTENCE:
        w.count(memory, w.SENTENCES, 1)
    memory[w.PHASE] = w.BETWEEN_FRAMES
    memory[w.SIZE] = 0
    packets.stop_watching(memory)  # any header before a good frame was false
