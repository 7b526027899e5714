"""What all drivers share: commands with replies, and settings that outlive the module's memory.

Each family has a file in this folder, with its verbs and three hooks: `_fence`, `_match` and
`_notice`. docs/new-family.md is the guide.
"""

from .. import _WRAP, const
from ..errors import CommandError, Timeout, Unsupported, require
from ..protocols import DONE
from ..receiver import Receiver

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .._types import Bus, Decoder, Matcher, Parts, Setting, Steps, Stream, T
    from ..fix import Fix
    from ._link import Link

_LOST_BYTES = const(600)  # so many without a frame mean that the module changed its baud rate
_LOST_RTCM_BYTES = const(2100)  # two of its longest frames
_GLITCH_BYTES = const(16)  # a supply that comes on can cause so many
_PATIENCE = const(5)  # parts of a reply can stretch its timeout this many times
_BUSY_MS = const(300)
_COPY_MS = const(40)


class Settings:
    """What was set, the order in which to restore it, and whether that is due."""

    def __init__(self, first: object, last: object) -> None:
        """Apart from these two keys, the settings are restored in the order in which they came."""
        self.due = False
        self.first, self.last = first, last
        self._settings: "list[tuple[int, object, Setting]]" = []

    def remember(self, key: object, setting: "Setting", level: int = 0) -> None:
        """A setting of a lower `level` is restored sooner."""
        self.drop(key)
        level += (key == self.last) - (key == self.first)
        at = 0
        for entry in self._settings:
            at += entry[0] <= level
        self._settings.insert(at, (level, key, setting))

    def drop(self, key: object) -> None:
        """`key` may be the setting itself. The list is a new one, as a replay may be under way."""
        self._settings = [each for each in self._settings if each[1] != key and each[2] is not key]

    def __contains__(self, key: object) -> bool:
        for entry in self._settings:
            if entry[1] == key:
                return True
        return False

    def clear(self) -> None:
        self._settings = []

    def invalidate(self) -> None:
        """The module may have lost them. This does not allocate."""
        self.due = True

    def confirm(self) -> None:
        """The module has them, whatever it said of a restart."""
        self.due = False

    def replay(self, callback: "Callable[[Setting], Steps[object]]") -> "Steps[None]":
        """`callback` makes a setting. A refusal holds up no other, and is raised at the end."""
        refusal = None
        self.due = finished = False
        try:
            for entry in self._settings:
                try:
                    yield from callback(entry[2])
                except CommandError as error:
                    refusal = refusal or error
            finished = True
        finally:
            self.due |= not finished  # silence or a cancellation: the work is still to do
        if refusal:
            raise refusal


class Driver(Receiver):
    _fence: bytes  # a query that is safe, and has a reply of its own
    _tries = 2
    _busy_code = -1  # of a refusal that is worth another try
    _unsupported_code: object = ()  # of one which says that this module lacks the command
    _restore_first: object = None  # keys of settings
    _restore_last: object = None
    _i2c_stream = ""  # the name of its class in _stream/i2c.py
    _baudrates: "tuple[int, ...]" = ()  # to try before the usual ones, when the module is lost
    _has_timer = False  # the module can end its own sleep
    _wakes_at_power_on = False  # and so can a return of its supply
    _may_restart = False  # by itself during a sleep, although it has no timer
    _bus_wakes = True  # its sleep can end without a pin on I2C too
    _floats_pins = False  # while its supply is cut, since they would feed it
    _listen_ms = 1500  # after a wake, before a silent module is asked
    _wake_command = b""  # what it is asked then, if not the fence
    _link: "Link | None" = None

    def __init__(
        self,
        uart: "Stream | Bus",
        on_fix: "Callable[[Fix], object] | None" = None,
        *,
        address: "int | None" = None,
        **options: "Any",
    ) -> None:
        if self._i2c_stream and hasattr(uart, "readfrom_into"):
            from .._stream import i2c

            uart = getattr(i2c, self._i2c_stream)(uart, address, options.get("clock"))
        else:
            require(address is None, "a UART's address", address)
        super().__init__(uart, on_fix, **options)  # type: ignore[arg-type]

    def _set_up(self) -> None:
        self.antenna = None  # now, since adding an attribute allocates
        self._settings = Settings(self._restore_first, self._restore_last)
        self._forgot = False  # a family may set this in place of `_settings.invalidate()`
        self._listener: "Callable[[bytes], int] | None" = None  # of the command that awaits a reply
        self._unsure = False  # a reply to an earlier command may still come
        self._frames = self._bytes_then = 0

    # Hooks.

    def _match(self, command: bytes, frame: bytes, parts: "Parts") -> int:
        """Adds to `parts`, and gives FOREIGN, PART or DONE. A refusal is a CommandError."""
        raise NotImplementedError

    def _notice(self, line: bytearray, length: int) -> bool:
        """Reads a frame that nobody asked for, in place. True keeps it from the user."""
        return False

    _order_baudrate: "Callable[[int], Steps[None]]"  # tells the module, at the old rate

    # Verbs.

    def _command(self, steps: "Steps[T]") -> "T":
        """Runs a verb, on a module that has the user's settings."""
        return self._perform(self._run_verb(steps))

    def _run_verb(self, steps: "Steps[T]") -> "Steps[T]":
        yield from self._prepare()
        try:
            return (yield from steps)
        except CommandError as refusal:
            if refusal.code == self._unsupported_code:
                raise Unsupported(refusal.args[0] + " by this module")
            raise

    def _prepare(self) -> "Steps[None]":
        """Does now what polls would have done, for a program that gives commands and no more."""
        yield from self._ready()
        yield from self._catch_up()
        job = self._next_job()
        try:
            if job or self._settings.due:
                yield from job or self._restore()
        except CommandError:
            pass  # the refusal of an old setting is not this command's

    # Exchanges.

    def _ask(
        self,
        command: bytes,
        decode: "Decoder[T] | None" = None,
        tries: int = 0,
        match: "Matcher | None" = None,
    ) -> "Steps[T]":
        """Sends `command` and gives its decoded reply. `tries` is 1 if a repeat could do harm."""
        yield from self._sync_replies()
        return (yield from self._repeat(command, decode, tries, match))

    def _send(self, command: bytes) -> "Steps[None]":
        yield from self._ready()
        self._need_fence()  # its reply must not complete the next command
        yield from self._port.write(command, self.timeout_ms)

    def _need_fence(self) -> None:
        """Has the next `_sync_replies` send the fence, which also shows that the module listens."""
        self._unsure = True

    def _sync_replies(self) -> "Steps[None]":
        """Replies keep their order, so after the fence's no older one is left."""
        yield from self._ready()
        if self._unsure:
            try:
                yield from self._repeat(self._fence)
            except CommandError:  # which may have been the older one
                yield from self._repeat(self._fence)
            self._unsure = False

    def _repeat(
        self,
        command: bytes,
        decode: "Decoder[T] | None" = None,
        tries: int = 0,
        match: "Matcher | None" = None,
    ) -> "Steps[T]":
        left = tries or self._tries
        may_search = tries != 1 and self._port.can_retune
        while True:
            left -= 1
            frames, count = self.stats.checked, self.stats.bytes
            try:
                return (yield from self._try(command, decode, self.timeout_ms, match))
            except Timeout:
                is_noise = self.stats.bytes - count & _WRAP > _GLITCH_BYTES
                is_lost = is_noise or self._link and self._link.doubt
                if may_search and is_lost and self.stats.checked == frames:
                    may_search = False
                    left += yield from self._baud().follow()
                if not left:
                    raise
            except CommandError as refusal:
                if not left or refusal.code != self._busy_code:
                    raise
                yield from self._port.pause(_BUSY_MS)

    def _try(
        self,
        command: bytes,
        decode: "Decoder[T] | None",
        timeout_ms: int,
        match: "Matcher | None" = None,
        copies: int = 0,
    ) -> "Steps[T]":
        """Up to so many `copies` follow the command in quick succession, until a reply begins."""
        parts: "Parts" = []
        outcome: "Parts" = []

        def listen(frame: bytes) -> int:
            verdict = DONE
            try:
                verdict = (match or self._match)(command, frame, parts)
                if verdict == DONE:
                    outcome.append(decode(parts) if decode else None)
            except CommandError as refusal:
                outcome.append(refusal)
            if outcome:
                self._listener = None
            return verdict

        yield from self._catch_up()
        unsure, self._unsure = self._unsure, True  # until its reply has come
        self._listener = listen
        port = self._port
        try:
            yield from port.write(command, self.timeout_ms)
            first = start = self.clock.ticks_ms()
            heard = 0
            while not outcome:
                if heard != len(parts):
                    heard = len(parts)
                    start = self.clock.ticks_ms()
                if copies and not parts:
                    if port.since(start) >= _COPY_MS:
                        copies -= 1
                        yield from port.write(command, self.timeout_ms)
                        first = start = self.clock.ticks_ms()
                elif port.since(start) > timeout_ms or port.since(first) > timeout_ms * _PATIENCE:
                    yield from self._catch_up()  # the program may be what was slow
                    if not outcome:
                        raise Timeout("no reply to %s in %d ms" % (_name(command), timeout_ms))
                yield
        finally:
            self._listener = None
        if isinstance(outcome[0], CommandError):
            raise outcome[0]
        self._unsure = unsure
        return outcome[0]

    def _probe_life(self, timeout_ms: int, command: bytes = b"") -> "Steps[bool]":
        """Whether the module answers the fence, or this command, or else sends any sentence."""
        yield from self._catch_up()
        before = self.stats.sentences
        try:
            yield from self._try(command or self._fence, None, timeout_ms)
        except CommandError:
            pass
        except Timeout:
            return self.stats.sentences != before
        return True

    def _frame(self, line: bytearray, length: int) -> None:
        if not self._is_claimed(line, length):
            super()._frame(line, length)

    def _is_claimed(self, line: bytearray, length: int) -> bool:
        """By the command that awaits a reply, or as a notice. Else the frame is the user's."""
        try:
            if self._listener and self._listener(bytes(line[:length])):
                return True
            return self._notice(line, length)
        except MemoryError:  # first, since the next clause allocates
            self._settings.invalidate()  # for all that we know, it told of a restart
        except (ValueError, IndexError):
            self._request("reject")
        return True

    def _read_antenna(self, line: bytearray, at: int) -> None:
        """From a word that ends a sentence, as in "$GPTXT,01,01,01,ANTENNA OK*35"."""
        if line.startswith(b"OK*", at):
            self.antenna = "ok"
        elif line.startswith(b"OPEN*", at):
            self.antenna = "open"
        else:
            self.antenna = "short" if line.startswith(b"SHORT*", at) else "unknown"

    # Settings.

    def _apply(self, setting: "Setting") -> "Steps[object]":
        return self._ask(setting) if isinstance(setting, bytes) else setting()

    def _set(self, *settings: "tuple[object, Setting]") -> "Steps[None]":
        """Makes settings, each with what it sets, and remembers them for `_restore`."""
        for key, setting in settings:
            yield from self._apply(setting)
            self._settings.remember(key, setting)

    def _restore(self, lost: bool = False) -> "Steps[None]":
        """`lost` says that the module changed its baud rate, and so has most likely restarted."""
        if lost:
            self._settings.invalidate()
            try:
                yield from self._baud().find()
            finally:
                self._bytes_then = self.stats.bytes
        self._forgot = False
        yield from self._settings.replay(self._apply)

    def _next_job(self) -> "Steps[object] | None":
        """Notices a module that restarted, or that is no longer understood."""
        if self._forgot:
            self._settings.invalidate()
        frames = self.stats.checked
        if frames != self._frames:
            self._frames = frames
            self._bytes_then = self.stats.bytes
            if self._settings.due:  # only on a sign of life, so that a dead module is not pestered
                return self._restore()
        elif self.stats.bytes - self._bytes_then & _WRAP > _LOST_BYTES:
            if self.stats.rtcm and self.stats.bytes - self._bytes_then & _WRAP < _LOST_RTCM_BYTES:
                return None
            self._bytes_then = self.stats.bytes
            if self._port.can_retune:
                return self._restore(True)
        return None

    # Sleep.

    def _note_stop(self) -> None:
        super()._note_stop()
        self._settings.invalidate()  # no module is sure to keep them through a sleep or a reset

    def _doze(self, seconds: int, force: bool) -> "Steps[object]":
        """A module's own way to sleep gives True, or "silent" if it was not acknowledged."""
        return self._port.pause(0)

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps[None]":
        """Has the module, whose pins say run, at work again."""
        self._settings.invalidate()  # it may have restarted unheard
        if not heard:
            yield from self.supply().await_life(timeout_ms)
        yield from self._restore()

    # The baud rate.

    def _baud(self) -> "Link":
        if not self._link:
            from ._link import Link

            self._link = Link(self)
        return self._link

    def _change_baudrate(self, baudrate: int) -> "Steps[None]":
        return self._baud().change(baudrate)


def _name(command: bytes) -> str:
    if command < b"\x80":
        return str(command.strip())[2:-1]
    from ..protocols._names import name

    return name(command)


def all_rates(
    names: "Sequence[str]", others: "int | None", rates: "dict[str, int]"
) -> "dict[str, int]":
    """The arguments of `set_sentences`, with `others` spelt out."""
    if others is not None:
        for name in names:
            rates.setdefault(name, others)
    if not rates:
        raise ValueError("name a sentence: " + ", ".join(names))
    return rates


def read_rates(
    names: "Sequence[str]", callback: "Callable[[str], Steps[int]]"
) -> "Steps[dict[str, int]]":
    """`callback` asks for one sentence's rate."""
    rates = {}
    for name in names:
        rates[name] = yield from callback(name)
    return rates
