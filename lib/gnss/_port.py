"""The stream, its baud rate, its losses and when it was empty. It knows nothing of sentences."""

from sys import platform

from ._platform import WRAP, const
from .errors import Timeout

if False:
    from collections.abc import Callable

    from ._ring import Ring
    from ._types import Clock, Steps, Stream

CHUNK = const(320)  # the most bytes for one poll
_TRICKLE = const(16)  # bytes that a busy line may bring during a read; too few for a position
_ESP32_BATCH = const(128)  # its buffer takes whole batches, and so overflows before it is full


def setting(stream: "Stream", name: bytes) -> int:
    """A number from a UART's repr, which is all that machine.UART tells of itself; or 0."""
    # As bytes, since MicroPython looks for every new str among its names.
    parts = repr(stream).encode().split(b" " + name + b"=")
    digits = parts[-1].split(b",", 1)[0].split(b")", 1)[0]
    return int(digits) if len(parts) > 1 and digits.isdigit() else 0


class Port:
    """`drain` may interrupt `take` at any point: `_reading` keeps them from reading at once."""

    def __init__(
        self,
        stream: "Stream",
        clock: "Clock",
        baudrate: int,
        ring_size: "int | None",
        on_overrun: "Callable[[], None]",
    ) -> None:
        self.stream = stream
        self.clock = clock
        self.baudrate = setting(stream, b"baudrate") or baudrate
        self.data = self._buffer = bytearray(min(ring_size or CHUNK, CHUNK))
        self.start = 0  # in `data`, of the bytes last taken
        self.tap: "Callable[[bytearray], object] | None" = None  # is shown each of them
        self.before_gap = 0  # bytes yet to take before those that the stream lost, plus 1; or 0
        self._to_last_gap = 0  # from the first, if it overflowed again before that
        self._capacity = setting(stream, b"rxbuf") or WRAP
        self._on_overrun = on_overrun
        self._reading = False
        self._ring: "Ring | None" = None
        self._wants_ring = False
        if ring_size:
            self._add_ring(ring_size)
        self.is_bus = hasattr(stream, "await_more")
        # What a stream holds already counts as new, as a mock's must, unless it may be old.
        held = 0 if self.is_bus else stream.any()
        is_old = self.is_bus or self._looks_full(held)
        self.empty_at = -1 if is_old else clock.ticks_ms() & WRAP  # the next bytes came after it
        self._stream_empty_at = self.empty_at  # the same for those that are not in the ring
        self.inherited = held if self._capacity != WRAP else 0  # bytes of those, yet to be taken

    def since(self, ticks: int) -> int:
        return self.clock.ticks_ms() - ticks & WRAP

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

    def waiting(self) -> int:
        return self.stream.any() + (self._ring.held() if self._ring else 0)

    def take(self, limit: int) -> int:
        """Puts the next bytes in `data`, and says how many. It stops at a gap."""
        self._reading = True  # if an exception leaves it set, the next call clears it
        now = self.clock.ticks_ms()
        ring = self._default_ring() if self._wants_ring else self._ring
        if ring and ring.held():
            self.data = ring.buffer
            self.start = ring.start()
            count = ring.hand_over(self._up_to_gap(limit))
        else:
            count = shown = self._look()
            if shown:
                self.data = self._buffer
                self.start = 0
                count = self._up_to_gap(min(shown, limit, len(self.data)))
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
            self.tap(self.data[self.start : self.start + count])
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
                left -= self.stream.readinto(self._buffer, min(left, len(self._buffer))) or left
        self.before_gap = self._to_last_gap = 0
        self._reading = False

    def drain(self) -> None:
        """Moves what fits from the stream into the ring. The rest stays in the stream."""
        if not self._reading and (ring := self._ring or self._default_ring()):
            self._reading = True
            now = self.clock.ticks_ms()
            shown = self._look()
            # With no word of the stream's size, a full ring is the only sign of loss.
            if ring.fill(self.stream, shown) and self._capacity == WRAP:
                self._on_overrun()
            self._note_if_empty(now, shown)
            self._reading = False

    def _note_if_empty(self, now: int, shown: int) -> None:
        """After a read. The stream is asked again, since it may show a part at a time."""
        if self.is_bus:
            self._stream_empty_at = self.stream.empty_at  # type: ignore[attr-defined]
        elif not shown or self.stream.any() < min(shown, _TRICKLE):
            self._stream_empty_at = now & WRAP

    def _looks_full(self, count: int) -> bool:
        if self._capacity == WRAP:  # a buffer's size is nearly always a power of two
            return count >= 256 and not count & count - 1
        return count > 0 and 0 <= self._capacity - count <= _ESP32_BATCH * (platform == "esp32")

    def _add_ring(self, size: int) -> None:
        from ._ring import Ring

        self._ring = Ring(size)
        self._wants_ring = False

    def _default_ring(self) -> "Ring | None":
        try:
            self._add_ring(CHUNK)
        except MemoryError:
            self._wants_ring = True  # a hard interrupt leaves that to the next poll
        return self._ring

    def _look(self) -> int:
        """Counts the bytes in the stream. If it is full, it has dropped those that came next."""
        count = self.stream.any()
        if count >= self._capacity:
            further = count + (self._ring.held() if self._ring else 0) + 1 - self.before_gap
            if further > self._to_last_gap:
                self._on_overrun()
                if self.before_gap:
                    self._to_last_gap = further
                else:
                    self.before_gap = further
        return count

    def _up_to_gap(self, count: int) -> int:
        return self.before_gap - 1 if 0 < self.before_gap <= count else count
