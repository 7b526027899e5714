"""What all drivers share: commands with replies, and settings that outlive the module's memory."""

from .._port import const
from ..errors import CommandError, Timeout
from ..receiver import Receiver

if False:
    from collections.abc import Callable
    from typing import Any

    from ..receiver import Steps

# Words of the kernel's memory.
_BYTES = const(0)
_SENTENCE = const(1)
_MALFORMED = const(10)

# `_answer` gives 0 for a foreign frame, 1 for a part of the reply, and:
_DONE = const(2)

_WRAP = const(0x3FFFFFFF)
_LOST_BYTES = const(600)  # so many without a frame mean that the module changed its baud rate
_PATIENCE = const(5)  # parts of a reply can stretch its timeout this many times
_BUSY_MS = const(300)


class Driver(Receiver):
    """A subclass gives `_answer`, and `_fence`: a query that is safe and has a reply of its own."""

    _fence: bytes
    _tries = 2
    _busy_code = -1

    def __init__(self, *args: "Any", **kwargs: "Any") -> None:
        super().__init__(*args, **kwargs)
        self.antenna: "str | None" = None
        self._chore = self._look_after
        self._exchange: "list[Any] | None" = None  # command, decoder, parts, outcome
        self._unsure = False  # a reply to an earlier command may still come
        self._forgot = False  # the module has restarted since the settings were made
        self._settings: "list[Any]" = []  # (what it sets, command), in the order made
        self._first_baudrate = self._baudrate
        self._chosen_baudrate = 0
        self._frames = self._bytes_then = 0

    def _answer(self, command: bytes, frame: bytes, parts: "list[Any]") -> int:
        raise NotImplementedError

    def _apply(self, command: "Any") -> "Steps":
        """Makes one setting."""
        return self._ask(command)

    def _frame(self, kind: int, length: int) -> None:
        exchange = self._exchange
        if exchange and exchange[3] is None:
            command, decode, parts, _ = exchange
            try:
                verdict = self._answer(command, self._frame_bytes(kind, length), parts)
                if verdict == _DONE:
                    exchange[3] = (decode(parts) if decode else None,)
            except CommandError as refusal:
                exchange[3] = refusal
                return
            except (ValueError, IndexError):
                self._pending = _MALFORMED
                return
            if verdict:
                return
        self._unasked(kind, length)

    def _unasked(self, kind: int, length: int) -> None:
        super()._frame(kind, length)

    def _ask(
        self, command: bytes, decode: "Callable[[Any], Any] | None" = None, tries: int = 0
    ) -> "Steps":
        """Sends `command` and gives its decoded reply. `tries` is 1 if a repeat could do harm."""
        yield from self._ready()
        if self._unsure and command is not self._fence:
            # Replies keep their order, so after the fence's no older one is left.
            yield from self._ask(self._fence)
            self._unsure = False
        tries = tries or self._tries
        for attempt in range(1, tries + 1):
            try:
                result = yield from self._try(command, decode, self.timeout_ms)
                self._unsure = attempt > 1
                return result
            except Timeout:
                if attempt == tries:
                    raise
            except CommandError as refusal:
                if attempt == tries or refusal.code != self._busy_code and command != self._fence:
                    raise
                yield from self._pause(_BUSY_MS)

    def _try(self, command: bytes, decode: "Any", timeout_ms: int) -> "Steps":
        yield from self._catch_up()
        self._unsure = True
        exchange: "list[Any]" = [command, decode, [], None]
        self._exchange = exchange
        try:
            yield from self._write(command)
            first = start = self._clock.ticks_ms()
            parts = 0
            while exchange[3] is None:
                if parts != len(exchange[2]):
                    parts = len(exchange[2])
                    start = self._clock.ticks_ms()
                if self._since(start) > timeout_ms or self._since(first) > timeout_ms * _PATIENCE:
                    raise Timeout("no reply to %r in %d ms" % (command, timeout_ms))
                yield
        finally:
            self._exchange = None
        if isinstance(exchange[3], CommandError):
            raise exchange[3]
        return exchange[3][0]

    def _set(self, *settings: "tuple[Any, Any]") -> "Steps":
        """Makes settings, each (what it sets, command), and notes them for `_restore`."""
        for key, command in settings:
            yield from self._apply(command)
            keys = [setting[0] for setting in self._settings]
            place = keys.index(key) if key in keys else len(keys)
            self._settings[place : place + 1] = [(key, command)]

    def _restore(self) -> "Steps":
        self._forgot = False
        if self._chosen_baudrate:
            from ._link import change_baudrate, find

            yield from find(self)
            if self._baudrate != self._chosen_baudrate:
                yield from change_baudrate(self, self._chosen_baudrate)
        for _, command in self._settings:
            yield from self._apply(command)

    def _look_after(self) -> None:
        """The chore: notices a module that restarted, or that is no longer understood."""
        memory = self._memory
        if memory[_SENTENCE] != self._frames:
            self._frames = memory[_SENTENCE]
            self._bytes_then = memory[_BYTES]
        elif self._frames and memory[_BYTES] - self._bytes_then & _WRAP > _LOST_BYTES:
            from ._link import recover

            self._bytes_then = memory[_BYTES]
            self._job = recover(self)
            return
        if self._forgot:
            self._job = self._restore()

    @staticmethod
    def _rates(names: "tuple[str, ...]", others: "int | None", rates: "Any") -> "dict[str, int]":
        """The arguments of `set_sentences`, with `others` spelt out."""
        if others is not None:
            for name in names:
                rates.setdefault(name, others)
        if not rates:
            raise ValueError("name a sentence: " + ", ".join(names))
        return rates
