"""The framer's part for a modem: plain lines between the sentences. Only such a driver loads it."""

import sys

if sys.implementation.name != "micropython":
    from ._cpython import const, micropython, ptr8, ptr32

if False:
    from array import array

# Words of the kernel's memory.
_BYTES = const(0)
_PACKET = const(2)  # a modem sends none, so this counts its lines
_FRAMED = const(5)
_AT = const(6)
_END = const(7)
_PHASE = const(10)
_WANTS_LINES = const(12)
_IN_LINE = const(302)

_WRAP = const(0x3FFFFFFF)
_MAX_LINE = const(256)
_SPOILT = const(-1)

_LF = const(10)
_CR = const(13)
_SPACE = const(32)
_QUOTE = const(34)
_DOLLAR = const(36)


@micropython.viper
def _collect(state: ptr32, data: ptr8, text: ptr8, size: int) -> int:
    """Adds to the line up to a line end, a "$" or the end of the data, and gives its new size."""
    at = state[_AT]
    while at != state[_END]:
        byte = data[at]
        if byte == _CR or byte == _LF or byte == _DOLLAR:
            break
        at += 1
        if byte < _SPACE or byte > 126 or size == _SPOILT or size == _MAX_LINE:
            size = _SPOILT
        else:
            text[size] = byte
            size += 1
    state[_BYTES] = state[_BYTES] + at - state[_AT] & _WRAP
    state[_AT] = at
    return size


class Lines:
    def __init__(self, memory: "array[int]") -> None:
        memory[_WANTS_LINES] = 1
        self._memory = memory
        self.text = bytearray(_MAX_LINE)
        self.size = 0  # of the line under way; _SPOILT if it is to be skipped

    def spoil(self) -> None:
        """Bytes are missing here, so the line under way is to be skipped."""
        self.size = self.size and _SPOILT

    def read(self, data: "bytes | bytearray | memoryview") -> int:
        """Takes bytes that are no sentence's. Gives a line's length once it is whole, else 0."""
        memory = self._memory
        if memory[_PHASE] and not self.size:  # this is the rest of a broken sentence
            self.size = _SPOILT
        self.size = _collect(memory, data, self.text, self.size)
        length = 0
        if memory[_AT] != memory[_END]:
            length = self._stop_at(data[memory[_AT]])
        memory[_PHASE] = memory[_IN_LINE] = self.size != 0
        return length

    def _stop_at(self, byte: int) -> int:
        """Deals with a line end or a "$"."""
        memory, size = self._memory, self.size
        if byte == _DOLLAR and not self._starts_sentence(size):
            self.size = _SPOILT if size == _MAX_LINE else size + 1
            self.text[min(size, _MAX_LINE - 1)] = byte
            size = 0
        else:
            size = max(size, 0)
            self.size = 0
            memory[_FRAMED] += size
            if byte == _DOLLAR:
                return 0  # the kernel goes on from here
            memory[_FRAMED] += 1
            memory[_PACKET] = memory[_PACKET] + (size > 0) & _WRAP
        memory[_BYTES] = memory[_BYTES] + 1 & _WRAP
        memory[_AT] += 1
        return size

    def _starts_sentence(self, size: int) -> bool:
        """A "$" is text in an echo or a "+NAME: ..." line, except right after "+QGNSS...: "."""
        text = self.text
        if size < 2 or not (
            text.startswith(b"+") or text.startswith(b"AT") or text.startswith(b"at")
        ):
            return True
        return text.find(b"+QGNSS", 0, size) == 0 and text[size - 1] != _QUOTE
