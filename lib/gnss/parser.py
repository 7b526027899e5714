"""Bytes in, fixes out. No I/O."""

from ._epoch import Epochs
from ._kernel import scan, sweep
from ._port import const
from ._schema import ROWS
from .sky import Sky

if False:
    from array import array
    from collections.abc import Callable

    from .fix import Fix
    from .sentence import Sentence

# Words of the kernel's memory. _SENTENCE and _PACKET are also its results.
_BYTES = const(0)
_SENTENCE = const(1)
_PACKET = const(2)
_BAD_CHECKSUM = const(3)
_TORN = const(4)
_FRAMED = const(5)
_AT = const(6)
_END = const(7)
_LENGTH = const(8)
_SIZE = const(9)
_HEAD = const(14)
_LETTERS = const(18)
_QUIET = const(26)
_LAST = const(30)
_USUAL_LAST = const(31)
_REJECTED = const(36)  # frames whose checksum is right and whose fields are not
_OVERRUNS = const(37)
_CONFLICTS = const(38)

_ADDED = const(7)
_REVIEW = const(8)
_ENDS_EPOCH = const(9)
_MALFORMED = const(10)
_PAUSE = const(13)

_HISTORY = const(256)
_WRAP = const(0x3FFFFFFF)


class Stats:
    """Counters since construction. They wrap at 2 ** 30."""

    def __init__(self, memory: "array[int]") -> None:
        self._memory = memory

    def __getattr__(self, name: str) -> int:
        memory = self._memory
        if name == "frames":
            return memory[_SENTENCE] - memory[_REJECTED] + memory[_PACKET] & _WRAP
        if name == "malformed":
            return memory[_TORN] - _WRAP - 1 + memory[_REJECTED] & _WRAP
        if name == "skipped":
            return memory[_BYTES] - memory[_FRAMED] - memory[_SIZE] & _WRAP
        if name == "bytes":
            return memory[_BYTES]
        if name == "bad_checksums":
            return memory[_BAD_CHECKSUM]
        if name == "overruns":
            return memory[_OVERRUNS]
        if name == "conflicts":
            return memory[_CONFLICTS]
        raise AttributeError(name)

    def __repr__(self) -> str:
        from ._derived import stats_text

        return stats_text(self)


class Parser(Epochs):
    def __init__(
        self,
        on_fix: "Callable[[Fix], object] | None" = None,
        *,
        on_frame: "Callable[[bytes], object] | None" = None,
        on_text: "Callable[[str], object] | None" = None,
        sky_size: int = 64,
    ) -> None:
        if not (isinstance(sky_size, int) and 0 < sky_size < 256):
            raise ValueError("sky_size must be 1 to 255")
        super().__init__(sky_size)
        self.on_fix = on_fix
        self.on_frame = on_frame
        self.on_text = on_text
        self.sky = Sky(self._memory)
        self.stats = Stats(self._memory)
        self._line = bytearray(_HISTORY * 2)
        self._rows = ROWS
        self._added: "dict[int, Sentence]" = {}
        self._pending = 0

    def feed(self, data: "bytes | bytearray | memoryview") -> None:
        """Parses `data`, all of it even if a callback raises; the first error is raised after."""
        memory = self._memory
        memory[_AT] = 0
        memory[_END] = len(data)
        self._pending = self._pending or scan(memory, 0, memory, data, self._line, self._rows)
        if self._pending:
            self._finish(data)

    def flush(self) -> None:
        """Ends the epoch: the input is over, or has gone quiet."""
        memory = self._memory
        # A pause before the usual last sentence is no sign that what follows is the next epoch's.
        memory[_QUIET] = memory[_LAST] == memory[_USUAL_LAST] or not memory[_USUAL_LAST]
        self._close(1)
        sweep(memory, 0)
        if self._fresh:
            self._announce()

    def _finish(self, data: "bytes | bytearray | memoryview") -> None:
        try:
            while self._step(data):
                pass
        except Exception:
            self._finish_despite_errors(data)
            raise

    def _finish_despite_errors(self, data: "bytes | bytearray | memoryview") -> None:
        memory = self._memory
        while self._pending or memory[_AT] != memory[_END]:
            # Outside the try: an error here would repeat for ever.
            self._pending = self._pending or scan(memory, 0, memory, data, self._line, self._rows)
            try:
                self._step(data)
            except Exception:
                pass

    def _step(self, data: "bytes | bytearray | memoryview") -> int:
        """Runs the kernel up to its next result and acts on that. 0 when the data ran out."""
        memory = self._memory
        result = self._pending or scan(memory, 0, memory, data, self._line, self._rows)
        if result:
            self._pending = 0
            if result == _REVIEW:
                self._pending = self._review()
            elif result == _ENDS_EPOCH:
                self._close(result)
            elif result == _MALFORMED:
                memory[_REJECTED] = memory[_REJECTED] + 1 & _WRAP
            elif result == _ADDED:
                self._added[memory[_LETTERS] - 1 >> 5]._take(memory)
            elif result != _PAUSE:
                self._frame(result, memory[_LENGTH])
            if self._fresh:
                self._announce()
        return result

    def _announce(self) -> None:
        self._fresh = False
        if self.on_fix:
            self.on_fix(self.fix)

    def _frame(self, kind: int, length: int) -> None:
        """A good frame that has no row. Drivers extend this."""
        line = self._line
        if kind == _SENTENCE and line.startswith(b"TXT,", 3):
            if line.count(b",", 0, length) < 4:
                self._pending = _MALFORMED
            elif self.on_text:
                self.on_text(line[: length - 3].decode().split(",", 4)[4])
        elif self.on_frame:
            self.on_frame(self._frame_bytes(kind, length))

    def _frame_bytes(self, kind: int, length: int) -> bytes:
        if kind == _PACKET:
            end = self._memory[_HEAD] + _HISTORY + 1
            return (bytes(self._line[_HISTORY:]) * 2)[end - length : end]
        return bytes(self._line[:length])
