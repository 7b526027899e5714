"""The framer's part for a modem: plain lines between the sentences. Only such a driver loads it."""

from ._port import const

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

_WRAP = const(0x3FFFFFFF)
_MAX_LINE = const(256)
_MAX_STEP = const(24)  # bytes in one call: this is bytecode, and a poll must stay short
_SPOILT = const(-1)

_LF = const(10)
_CR = const(13)
_SPACE = const(32)
_QUOTE = const(34)
_DOLLAR = const(36)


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
        memory, text, size = self._memory, self.text, self.size
        if memory[_PHASE] and not size:  # this is the rest of a broken sentence
            size = _SPOILT
        at = start = memory[_AT]
        length = 0
        while at < min(memory[_END], start + _MAX_STEP):
            byte = data[at]
            if byte == _DOLLAR and self._starts_sentence(size):
                memory[_FRAMED] += max(size, 0)
                size = 0
                break
            at += 1
            if byte == _CR or byte == _LF:
                length = max(size, 0)
                memory[_FRAMED] += length + 1
                memory[_PACKET] = memory[_PACKET] + (length > 0) & _WRAP
                size = 0
                break
            if _SPACE <= byte < 127 and 0 <= size < _MAX_LINE:
                text[size] = byte
                size += 1
            else:
                size = _SPOILT
        memory[_BYTES] = memory[_BYTES] + at - start & _WRAP
        memory[_AT] = at
        memory[_PHASE] = size != 0
        self.size = size
        return length

    def _starts_sentence(self, size: int) -> bool:
        """A "$" is text in an echo or a "+NAME: ..." line, except right after "+QGNSS...: "."""
        text = self.text
        if size < 2 or not (
            text.startswith(b"+") or text.startswith(b"AT") or text.startswith(b"at")
        ):
            return True
        return text.find(b"+QGNSS", 0, size) == 0 and text[size - 1] != _QUOTE
