"""The host's view of a module: a UART, and the faults of commands and replies.

Nothing runs in the background. Every public call first catches up with the clock.
"""

from ._clock import TICKS_MASK, VirtualClock
from ._line import Line

if False:
    from collections.abc import Callable
    from typing import Any

_COMMANDS_KEPT = 64
_INPUT_LIMIT = 512
_TIMER_LIMIT = 128
_BACKLOG_LIMIT = 8192
_THINKING_MS = 5


def timed_attribute(name: str, choices: "tuple[str, ...]" = ()) -> "Any":
    """A property whose new value affects only what the module sends from now on."""

    def change(port: "Port", value: object) -> None:
        if choices and value not in choices:
            raise ValueError("expected one of " + ", ".join(choices))
        port._catch_up()
        setattr(port, name, value)

    return property(lambda port: getattr(port, name), change)


def _corrupted(frame: bytes) -> bytes:
    middle = len(frame) // 2
    return frame[:middle] + bytes((frame[middle] ^ 1,)) + frame[middle + 1 :]


class Port:
    def __init__(self, clock: "Any", baudrate: int, rxbuf: int, seed: int) -> None:
        self.clock = VirtualClock() if clock is None else clock
        self.commands: list[bytes] = []
        self.max_write: int | None = None
        self._line = Line(baudrate, rxbuf, seed)
        self._clock_unwraps = hasattr(self.clock, "now_ms")
        self._clock_reading = self.clock.now_ms if self._clock_unwraps else self.clock.ticks_ms()
        self._now = 0  # ms since creation, as far as the simulation has run
        self._timers: list[tuple[int, Callable[[], None]]] = []
        self._listening = True
        self._input = b""
        self._reply_due = 0
        self._commands_to_drop = self._commands_to_refuse = 0
        self._replies_to_drop = self._replies_to_corrupt = self._replies_to_delay = 0
        self._reply_delay_ms = 0
        self._refusal_code: int | None = None

    # machine.UART

    def any(self) -> int:
        self._catch_up()
        return len(self._line.received)

    def read(self, n: "int | None" = None) -> "bytes | None":
        if not self.any():
            return None
        received = self._line.received
        count = len(received) if n is None or n < 0 else n
        self._line.received = received[count:]
        return received[:count]

    def readinto(self, buf: "bytearray | memoryview", n: "int | None" = None) -> "int | None":
        data = self.read(len(buf) if n is None else min(n, len(buf)))
        if data is None:
            return None
        buf[: len(data)] = data
        return len(data)

    def write(self, data: "bytes | bytearray | memoryview | str") -> int:
        self._catch_up()
        written = (data.encode() if isinstance(data, str) else bytes(data))[: self.max_write]
        heard = self._line.to_module(written)
        if heard and self._listening:
            self._hear(heard)
        return len(written)

    def flush(self) -> None:
        """Return at once: written bytes reach the module in no time."""

    def init(
        self, baudrate: "int | None" = None, *, rxbuf: "int | None" = None, **_ignored: object
    ) -> None:
        self._catch_up()
        if baudrate is not None:
            self._line.host_baudrate = baudrate
        if rxbuf is not None:
            self._line.rxbuf = rxbuf
            self._line.received = self._line.received[:rxbuf]

    def __repr__(self) -> str:
        template = "UART(0, baudrate=%d, bits=8, parity=None, stop=1, rxbuf=%d, timeout=0)"
        return template % (self._line.host_baudrate, self._line.rxbuf)

    # Faults

    @property
    def noise(self) -> float:
        return self._line.noise

    @noise.setter
    def noise(self, probability: float) -> None:
        self._catch_up()
        self._line.noise = probability

    @property
    def connected(self) -> bool:
        return self._line.connected

    @connected.setter
    def connected(self, connected: bool) -> None:
        self._catch_up()
        self._line.connected = connected

    def drop_commands(self, n: int = 1) -> None:
        self._commands_to_drop = n

    def drop_replies(self, n: int = 1) -> None:
        self._replies_to_drop = n

    def delay_replies(self, ms: int, n: int = 1) -> None:
        self._reply_delay_ms, self._replies_to_delay = ms, n

    def corrupt_replies(self, n: int = 1) -> None:
        self._replies_to_corrupt = n

    def refuse(self, n: int = 1, code: "int | None" = None) -> None:
        self._commands_to_refuse, self._refusal_code = n, code

    def inject(self, data: bytes) -> None:
        self._catch_up()
        self._line.send(self._now, bytes(data))

    # Time

    def _catch_up(self) -> None:
        if self._clock_unwraps:
            reading = self.clock.now_ms
            elapsed = reading - self._clock_reading
        else:
            reading = self.clock.ticks_ms()
            elapsed = (reading - self._clock_reading) & TICKS_MASK
        self._clock_reading = reading
        target = self._now + elapsed
        timers = self._timers
        while timers and timers[0][0] <= target:
            due, action = timers.pop(0)
            self._run_until(due)
            action()
        self._run_until(target)

    def _run_until(self, when: int) -> None:
        self._now = when
        self._line.advance(when)

    def _at(self, when: int, action: "Callable[[], None]") -> None:
        """Run `action` at a time, after whatever is already due then."""
        when = max(when, self._now)
        index = len(self._timers)
        while index and self._timers[index - 1][0] > when:
            index -= 1
        self._timers.insert(index, (when, action))

    def _stop_listening(self) -> None:
        """Forget the commands in progress and everything else that was scheduled."""
        self._listening = False
        self._input = b""
        self._timers.clear()
        self._reply_due = self._now

    # Commands and replies

    def _hear(self, data: bytes) -> None:
        self._input += data
        while self._listening:
            command = self._take_command()
            if command is None:
                break
            if self._commands_to_drop:
                self._commands_to_drop -= 1
            elif len(self._timers) < _TIMER_LIMIT:
                self._accept(command)
        self._input = self._input[-_INPUT_LIMIT:]

    def _take_command(self) -> "bytes | None":
        """Remove the next complete `$` line from the input."""
        while b"\n" in self._input:
            line, _, self._input = self._input.partition(b"\n")
            if b"$" in line:
                return line[line.rfind(b"$") :].rstrip(b"\r")
        return None

    def _accept(self, command: bytes) -> None:
        self.commands.append(command)
        if len(self.commands) > _COMMANDS_KEPT:
            self.commands.pop(0)
        # The command acts at once, but no reply comes before it could have crossed the line.
        earliest = self._now + self._line.duration_ms(len(command)) + _THINKING_MS
        self._reply_due = max(self._reply_due, earliest)
        refused = self._commands_to_refuse > 0
        if refused:
            self._commands_to_refuse -= 1
        self._execute(command, refused)

    def _execute(self, command: bytes, refused: bool) -> None:
        """Act on a command. A module that takes none leaves this empty."""

    def _reply(self, frames: "list[bytes]", pause_ms: int = 0) -> None:
        """Send all of one command's reply, with a pause after its first frame."""
        if self._replies_to_delay:
            self._replies_to_delay -= 1
            self._reply_due += self._reply_delay_ms
        if self._replies_to_drop:
            self._replies_to_drop -= 1
            frames = []
        elif self._replies_to_corrupt:
            self._replies_to_corrupt -= 1
            frames = [_corrupted(frame) for frame in frames]
        if pause_ms:
            first, frames = b"".join(frames[:1]), frames[1:]
            self._at(self._reply_due, lambda: self._send(first))
            self._reply_due += pause_ms
        self._at(self._reply_due, lambda: self._send(b"".join(frames)))

    def _after_reply(self, action: "Callable[[], None]") -> None:
        """Run `action` when the last byte of the latest reply has left."""
        self._at(self._reply_due, lambda: self._at(self._line.free_at(), action))

    def _send(self, data: bytes) -> None:
        if self._line.backlog < _BACKLOG_LIMIT:
            self._line.send(self._now, data)
