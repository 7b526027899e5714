"""Bytes in, fixes out. No I/O. The Parser makes every call of the kernel, and owns its memory."""

from array import array

from . import const
from ._loader import load
from .fix import Fix

if False:
    from collections.abc import Callable, Iterator

    from ._parsing.satellites import Satellite
    from ._types import Bytes, Kernel

# From the kernel's source, which a board should not have to load. A test checks that they agree.
_SHOWN = const(0)
_PUBLISHED = const(1)
_AT = const(2)
_END = const(3)
_REQUEST = const(4)
_DETAIL = const(5)
_OVERFLOW = const(12)
_COUNT_IN_VIEW = const(13)
_SIZE = const(20)
_EPOCH_TIME = const(37)
_LABEL = const(84)
_FIX_LABEL = const(87)
_FIX_SAID = const(89)
_FIELDS = const(96)
_SKY = const(358)
_VALID_FIX = const(2)
_ADDED = const(3)
_IN_VIEW = const(0x400)
_CN0_SHIFT = const(17)
_BEGIN = const(1)  # requests
_FLUSH = const(2)
_BE_LENIENT = const(7)
# A str costs 32 bytes in a tuple, and less in this form.
_REQUESTS = const(" begin flush cut reject forget lines lenient")
# fmt: off
_COUNTERS = {
    "bytes": 6, "frames": 7, "bad_checksums": 8, "malformed": 9, "skipped": 10, "conflicts": 11,
    "sentences": 14, "checked": 15, "ubx": 16, "unchecked": 17, "stragglers": 18, "rtcm": 91,
}
# fmt: on


def _decode(kernel: "Kernel", data: bytes) -> Fix:
    """For the loader's self-check."""
    memory, line = array("i", bytearray(4 * (_SKY + 2))), bytearray(512)
    for request in _BEGIN, _FLUSH:
        memory[_REQUEST] = request
        kernel.run(memory, line, kernel.ROWS, data)
    memory[_SHOWN] = memory[_PUBLISHED]
    return Fix(memory)


class Stats:
    """Counters since construction. They wrap at 2 ** 30."""

    overruns = 0  # a Receiver counts these

    def __init__(self, words: "array[int]") -> None:
        self._memory = words

    def __getattr__(self, name: str) -> int:
        if name not in _COUNTERS:
            raise AttributeError(name)
        return self._memory[_COUNTERS[name]]

    def __repr__(self) -> str:
        from ._parsing.text import stats

        return stats(self)


class Sky:
    """The satellites in view."""

    def __init__(self, words: "array[int]") -> None:
        self._memory = words

    @property
    def overflow(self) -> int:
        return self._memory[_OVERFLOW]

    def __len__(self) -> int:
        return self._memory[_COUNT_IN_VIEW]

    def __iter__(self) -> "Iterator[Satellite]":
        from ._parsing.satellites import satellites

        return satellites(self._memory, _SKY)

    def signal(self, satellite: "Satellite") -> "int | None":
        """NMEA's id of the signal that its `cn0` is of."""
        from ._parsing.satellites import signal

        return signal(self._memory, _SKY, satellite)

    def count_heard(self) -> int:
        """How many have a `cn0` above 0. It does not allocate."""
        memory, count = self._memory, 0
        for at in range(_SKY, len(memory), 2):
            count += memory[at] & _IN_VIEW and memory[at + 1] >> _CN0_SHIFT & 0x7F > 1
        return count


class Parser:
    # The processor whose machine code runs and None, or else "bytecode" and the reason in words.
    kernel, why_bytecode, _kernel = load(_decode)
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
                from ._arguments import error

                raise error("callback", value)
        self._memory = memory = array("i", bytearray(4 * (_SKY + 2 * sky_size)))
        self._line = bytearray(512)  # starts with the latest frame
        self._added: "dict[int, Callable[[array[int] | None, int], None]]" = {}  # by row
        memory[_REQUEST] = _BE_LENIENT if lenient else 0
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

    def _request(self, name: str) -> None:
        """A "cut" says that bytes are missing here, and a "reject" that the frame was malformed."""
        self._memory[_REQUEST] = _REQUESTS.count(" ", 0, _REQUESTS.index(name))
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
            self._announce(memory[_FIX_LABEL], memory[_FIX_SAID], memory[_SIZE])

    def _announce(self, label: int, slots: int, size: int) -> None:
        """There is a new fix. The arguments are for a Receiver.

        `label` is that of the first byte of its position sentence. `slots` has a bit for each value
        that its sentences had a field for, empty or not. `size` is that of a frame that has begun.
        """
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

    def _offer(self, start: int, count: int, label: int) -> None:
        """Says which bytes the next steps are to parse, and gives them a number for `_announce`."""
        memory = self._memory
        memory[_AT] = start
        memory[_END] = start + count
        memory[_LABEL] = label

    def _unparsed(self) -> int:
        return self._memory[_END] - self._memory[_AT]

    def _epoch_time(self) -> int:
        """Of the epoch under way, as (hhmmss + 1) * 1000 + ms; or 0."""
        return self._memory[_EPOCH_TIME]

    def _hide_fix(self) -> None:
        self.fix.valid = False
        self._memory[self._memory[_SHOWN]] = 0


_run = Parser._kernel.run  # noqa: SLF001
del load, _decode  # they run once, and so need not stay in RAM
