"""The stream, its baud rate, its losses and when it was empty. It knows nothing of sentences."""

from sys import platform

from .. import _WRAP, const
from ..errors import Timeout

if False:
    from collections.abc import Callable

    from .._types import Clock, Counters, Steps, Stream
    from .ring import Ring

_CHUNK = const(320)  # the most bytes for one poll
_TRICKLE = const(16)  # bytes that a busy line may bring during a read; too few for a position
_ESP32_BATCH = const(128)  # its buffer takes whole batches, and so overflows before it is full


def setting(stream: "Stream", name: str) -> int:
    """A number from a UART's repr, which is all that machine.UART tells of itself; or 0."""
    # As bytes, since MicroPython looks for every new str among its names.
    parts, number = repr(stream).encode().split((" %s=" % name).encode()), 0
    for byte in parts[-1] if len(parts) > 1 else ():
        if not 48 <= byte <= 57:
            break
        number = number * 10 + byte - 48
    return number


class Port:
    """`drain` may interrupt `take` at any point: `_reading` keeps them from reading at once."""

    def __init__(
        self,
        stream: "Stream",
        clock: "Clock",
        baudrate: int,
        ring_size: "int | None",
        stats: "Counters",
    ) -> None:
        self.stream = stream
        self.clock = clock
        self.baudrate = setting(stream, "baudrate") or baudrate
        self.can_retune = hasattr(stream, "init")
        self.data = self.buffer = bytearray(min(ring_size or _CHUNK, _CHUNK))
        self.start = 0  # in `data`, of the bytes last taken
        self.tap: "Callable[[bytearray], object] | None" = None  # is shown each of them
        self.before_gap = 0  # bytes yet to take before those that the stream lost, plus 1; or 0
        self._to_last_gap = 0  # from the first, if it overflowed again before that
        self._capacity = setting(stream, "rxbuf") or _WRAP
        self.stats = stats
        self._reading = False
        self._ring: "Ring | None" = None
        self._wants_ring = False
        if ring_size:
            self._add_ring(ring_size)
        self.is_bus = hasattr(stream, "await_more")
        # What a stream holds already counts as new, as a mock's must, unless it may be old.
        held = 0 if self.is_bus else stream.any()
        is_old = self.is_bus or self._looks_full(held)
        self.empty_at = -1 if is_old else clock.ticks_ms() & _WRAP  # the next bytes came after it
        self._stream_empty_at = self.empty_at  # the same for those that are not in the ring
        self.inherited = held if self._capacity != _WRAP else 0  # bytes of those, yet to be taken

    def since(self, ticks: int) -> int:
        return self.clock.ticks_ms() - ticks & _WRAP

    def pause(self, ms: int) -> "Steps[None]":
        start = self.clock.ticks_ms()
        while self.since(start) < ms:
            yield

    def write(self, data: bytes, timeout_ms: int) -> "Steps[None]":
        start = self.clock.ticks_ms()
        while data := data[self.stream.write(data) or 0 :]:
            if self.since(start) > timeout_ms:
                raise Timeout("the UART takes no bytes")
            yield

    def set_baudrate(self, baudrate: int, retune: bool = True) -> None:
        """Without `retune`, the stream is known to be at that rate already."""
        if retune:
            from . import baud

            baud.retune(self.stream, baudrate, setting)
        self.baudrate = baudrate

    def waiting(self) -> int:
        return self.stream.any() + (self._ring.held() if self._ring else 0)

    def take(self, limit: int) -> int:
        """Puts the next bytes in `data`, and says how many. It stops at a gap."""
        self._reading = True  # if an exception leaves it set, the next call clears it
        now = self.clock.ticks_ms()
        ring = self._add_ring() if self._wants_ring else self._ring
        if ring and ring.held():
            self.data = ring.buffer
            self.start = ring.start()
            count = ring.take(self._up_to_gap(limit))
        else:
            count = shown = self._look()
            if shown:
                self.data = self.buffer
                self.start = 0
                count = min(shown, limit, len(self.data))
                count = self._up_to_gap(count)
                count = self.stream.readinto(self.data, count) or 0
            self._note_if_empty(now, shown)
        if not (ring and ring.held()):
            self.empty_at = self._stream_empty_at
        if self.inherited:
            self.inherited = max(self.inherited - count, 0) if count else 0
        if self.before_gap:
            self.before_gap -= count
        self._reading = False
        if self.tap:
            limit = self.start + count  # apart, to keep the call frame small
            self.tap(self.data[self.start : limit])
        return count

    def release(self) -> None:
        """The bytes last taken are all parsed."""
        if self._ring:
            self._ring.release()

    def pass_gap(self) -> None:
        """If more was lost further on, drops all that waits: it is old, and in unknown pieces."""
        self._reading = True
        if self._to_last_gap:
            if self._ring:
                self._ring.clear()
            left = self.stream.any()
            while left > 0:
                left -= self.stream.readinto(self.buffer, min(left, len(self.buffer))) or left
        self.before_gap = self._to_last_gap = 0
        self._reading = False

    def drain(self) -> None:
        """Moves what fits from the stream into the ring. The rest stays in the stream."""
        if not self._reading and (ring := self._ring or self._add_ring()):
            self._reading = True
            now = self.clock.ticks_ms()
            shown = self._look()
            # With no word of the stream's size, a full ring is the only sign of loss.
            if ring.fill(self.stream, shown) and self._capacity == _WRAP:
                self.stats.overruns = self.stats.overruns + 1 & _WRAP
            self._note_if_empty(now, shown)
            self._reading = False

    def _note_if_empty(self, ticks: int, count: int) -> None:
        """After a read of what the stream showed at `ticks`, which may have been only a part."""
        if self.is_bus:
            self._stream_empty_at = self.stream.empty_at  # type: ignore[attr-defined]
        elif not count or self.stream.any() < min(count, _TRICKLE):
            self._stream_empty_at = ticks & _WRAP

    def _looks_full(self, count: int) -> bool:
        if self._capacity == _WRAP:  # a buffer's size is nearly always a power of two
            return count >= 256 and not count & count - 1
        return count > 0 and 0 <= self._capacity - count <= _ESP32_BATCH * (platform == "esp32")

    def _add_ring(self, size: int = 0) -> "Ring | None":
        """With no size it is for `drain`, which cannot allocate in a hard interrupt."""
        try:
            from .ring import Ring

            self._ring = Ring(size or _CHUNK)
        except MemoryError:
            if size:
                raise
        self._wants_ring = not self._ring  # which leaves it to the next poll
        return self._ring

    def _look(self) -> int:
        """Counts the bytes in the stream. If it is full, it has dropped those that came next."""
        count = self.stream.any()
        if count >= self._capacity:
            further = count + (self._ring.held() if self._ring else 0) + 1 - self.before_gap
            if further > self._to_last_gap:
                self.stats.overruns = self.stats.overruns + 1 & _WRAP
                if self.before_gap:
                    self._to_last_gap = further
                else:
                    self.before_gap = further
        return count

    def _up_to_gap(self, count: int) -> int:
        return self.before_gap - 1 if 0 < self.before_gap <= count else count
