"""Bytes in, fixes out. No I/O. The Parser makes every call of the kernel, and owns its memory."""

from array import array
from sys import implementation

from ._loader import load
from ._schema import COUNTERS, REQUESTS
from .fix import Fix

if implementation.name != "micropython":
    from ._cpython import const

if False:
    from collections.abc import Callable, Iterator

    from ._satellites import Satellite
    from ._types import Bytes, Kernel

# From _kernel/words.py, which a board should not have to load. A test checks that they agree.
_SHOWN = const(0)
_PUBLISHED = const(1)
_AT = const(2)
_END = const(3)
_REQUEST = const(4)
_DETAIL = const(5)
_STATS = const(6)
_SIZE = const(20)
_EPOCH_TIME = const(37)
_LABEL = const(84)
_FIX_LABEL = const(87)
_FIX_SAID = const(89)
_FIELDS = const(92)
_SKY = const(354)
_VALID_FIX = const(2)
_ADDED = const(3)
_BEGIN = const(1)  # a request


def _decode(kernel: "Kernel", sentence: bytes) -> Fix:
    """For the loader's self-check."""
    memory, line = array("i", bytearray(4 * (_SKY + 2))), bytearray(512)
    for request, data in ("begin", sentence), ("flush", b""):
        memory[_REQUEST] = REQUESTS.index(request)
        kernel.run(memory, line, kernel.ROWS, data)
    memory[_SHOWN] = memory[_PUBLISHED]
    return Fix(memory)


_name, _kernel = load(_decode)
_run = _kernel.run
del load, _decode  # they run once, and so need not stay in RAM


class Stats:
    """Counters since construction. They wrap at 2 ** 30."""

    overruns = 0  # a Receiver counts these

    def __init__(self, memory: "array[int]") -> None:
        self._memory = memory

    def __getattr__(self, name: str) -> int:
        if name not in COUNTERS:
            raise AttributeError(name)
        return self._memory[_STATS + COUNTERS.index(name)]

    def __repr__(self) -> str:
        from ._text import counters

        return counters(self)


class Sky:
    """The satellites in view."""

    def __init__(self, memory: "array[int]") -> None:
        self._memory = memory

    @property
    def overflow(self) -> int:
        return self._memory[_STATS + COUNTERS.index("overflow")]

    def __len__(self) -> int:
        return self._memory[_STATS + COUNTERS.index("in_view")]

    def __iter__(self) -> "Iterator[Satellite]":
        from ._satellites import satellites

        return satellites(self._memory, _SKY)

    def signal(self, satellite: "Satellite") -> "int | None":
        """NMEA's id of the signal that its `cn0` is of."""
        from ._satellites import signal

        return signal(self._memory, _SKY, satellite)


class Parser:
    kernel = _name  # the processor whose machine code runs, or "bytecode"
    _rows = _kernel.ROWS

    def __init__(
        self,
        on_fix: "Callable[[Fix], object] | None" = None,
        *,
        on_frame: "Callable[[bytes], object] | None" = None,
        on_text: "Callable[[str], object] | None" = None,
        sky_size: int = 64,
        lenient: bool = False,
    ) -> None:
        if not (isinstance(sky_size, int) and 0 < sky_size < 256):
            raise ValueError("sky_size must be 1 to 255")
        for value in on_fix, on_frame, on_text:
            if value and not callable(value):
                from ._mistakes import callback

                raise callback(value)
        self._memory = memory = array("i", bytearray(4 * (_SKY + 2 * sky_size)))
        self._line = bytearray(512)  # starts with the latest frame
        self._added: "dict[int, Callable[[array[int] | None, int], None]]" = {}  # by row
        memory[_REQUEST] = REQUESTS.index("lenient" if lenient else None)
        self._step(b"")  # which sets the memory up
        self.fix = Fix(memory)
        self.fix.valid = False  # now, since adding an attribute allocates
        self.sky = Sky(memory)
        self.stats = Stats(memory)
        self.on_fix = on_fix
        self.on_frame = on_frame
        self.on_text = on_text

    def feed(self, data: "Bytes | str") -> None:
        """Parses `data`, all of it even if a callback raises; the first error is raised after."""
        self._memory[_REQUEST] = _BEGIN
        if result := _run(self._memory, self._line, self._rows, data):
            self._feed_rest(result, data)

    def flush(self) -> None:
        """Ends the epoch: the input is over, or has gone quiet."""
        self._request("flush")

    def _step(self, data: "Bytes") -> int:
        return _run(self._memory, self._line, self._rows, data)

    def _request(self, request: str) -> None:
        """A "cut" says that bytes are missing here, and a "reject" that the frame was malformed."""
        self._memory[_REQUEST] = REQUESTS.index(request)
        while result := self._step(b""):
            self._act(result)

    def _feed_rest(self, result: int, data: "Bytes | str") -> None:
        error = None
        while result:
            try:
                self._act(result)
            except Exception as caught:
                error = caught if error is None else error
            result = _run(self._memory, self._line, self._rows, data)
        if error is not None:
            raise error

    def _act(self, result: int) -> None:
        memory = self._memory
        if result > _ADDED:
            self._frame(self._line, memory[_DETAIL])
        elif result == _ADDED:
            self._added[memory[_DETAIL]](memory, _FIELDS)
        else:
            # With no call or jump between them, not even Ctrl-C can part these two.
            self.fix.valid = result == _VALID_FIX
            memory[_SHOWN] = memory[_PUBLISHED]
            self._announce()

    def _announce(self) -> None:
        if self.on_fix:
            self.on_fix(self.fix)

    def _frame(self, line: bytearray, length: int) -> None:
        """A good frame that the kernel does not decode. Drivers extend this."""
        if line[0] == 36 and line.startswith(b"TXT,", 3):  # after "$" and a talker
            if self.on_text:
                self.on_text(bytes(line[: length - 3]).split(b",", 4)[-1].decode())
        elif self.on_frame:
            self.on_frame(bytes(line[:length]))

    # For a Receiver, which parses a little at a time.

    def _offer(self, start: int, count: int) -> None:
        """Says which bytes of its data the next steps are to parse."""
        self._memory[_AT] = start
        self._memory[_END] = start + count

    def _label(self, label: int) -> None:
        """Gives the next bytes a number, which `_fix_label` gives back."""
        self._memory[_LABEL] = label

    def _fix_label(self) -> int:
        """That of the first byte of the fix's position sentence."""
        return self._memory[_FIX_LABEL]

    def _fix_slots(self) -> int:
        """A bit for each value that the fix's sentences had a field for, empty or not."""
        return self._memory[_FIX_SAID]

    def _loose_bytes(self) -> int:
        """Counts those outside good frames, with those of a frame that is not finished."""
        return self.stats.skipped + self._memory[_SIZE]

    def _unparsed(self) -> int:
        return self._memory[_END] - self._memory[_AT]

    def _epoch_time(self) -> int:
        """Of the epoch under way, as (hhmmss + 1) * 1000 + ms; or 0."""
        return self._memory[_EPOCH_TIME]

    def _hide_fix(self) -> None:
        self.fix.valid = False
        self._memory[self._memory[_SHOWN]] = 0
