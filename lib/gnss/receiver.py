"""A parser on a UART, with time: the whole driver for a module that only sends NMEA.

Whatever waits is a generator that yields while it does. `_pace` steps one and polls in between,
for a blocking verb and for asyncio alike. `poll` steps the one that runs in the background.
"""

from . import _WRAP, const, time
from ._stream import Port
from .errors import Error, Timeout, require
from .parser import Parser

if False:
    from collections.abc import Callable
    from typing import Any

    from ._power import Power
    from ._types import Bytes, Clock, Front, Pauses, Pin, Steps, Stream, T
    from .fix import Fix

_UNKNOWN_AGE = const(0x1FFFFFFF)  # in ms: six days, and half of the ticks' period
_CHUNK = const(320)  # the most bytes for one poll
_MAX_FRAMES = const(6)  # for one poll, of those that bytecode has to look at
_FRESH_MS = const(2000)  # the oldest fix that a wait gives
_LONGEST_EPOCH_MS = const(4500)  # on the line
_SHORT_STEP_MS = const(2000)  # a longer step of GNSS time may be a jump of the module's clock
_NO_MORE_MS = const(1200)  # longer than the usual pause between epochs
_PARTIAL_EPOCHS = const(4)  # so many in a row are all that the line will give
_BASICS = const(1 << 5 | 1 << 13 | 1 << 15)  # the slots of the date, the altitude and the speed
_NEARLY_EMPTY = const(64)  # bytes: a busy line is never quite empty
_LONG_BACKLOG = const(1024)
_MAX_EXTRA = const(4096)  # bytes for one update, beyond those that waited at its start
_WAIT_MS = const(10)  # half of the time in which 115200 baud fills a default rxbuf

_NUMBER = (int, float, bool)  # made once, since a tuple of names allocates


class Receiver(Parser):
    timeout_ms = 1000  # for a reply, or for the UART to take a command
    keep_commands = False  # has no effect, as commands always stay in RAM
    on_wait: "Callable[[], object] | None" = None  # is called all through a wait
    antenna: "str | None" = None  # as the module last reported it to its driver
    _usual_baudrate = 9600  # for a UART that does not tell its own
    _power: "Power | None" = None
    _front: "Front[Any] | None" = None  # AsyncReceiver's loop, in place of the blocking one
    _watcher: "Callable[[bool], None] | None" = None  # each poll tells PPS if the line is quiet
    _trouble: "Exception | None" = None  # how the latest job failed

    def __init__(
        self,
        uart: "Stream",
        on_fix: "Callable[[Fix], object] | None" = None,
        *,
        clock: "Clock" = time,
        ring_size: "int | None" = None,
        quiet_ms: int = 0,
        power: "Pin | None" = None,
        wake: "Pin | None" = None,
        reset: "Pin | None" = None,
        invert: "tuple[str, ...]" = (),
        on_frame: "Callable[[bytes], object] | None" = None,
        on_text: "Callable[[str], object] | None" = None,
        sky_size: int = 64,
        lenient: bool = False,
    ) -> None:
        is_stream = hasattr(uart, "any") and hasattr(uart, "readinto")
        require(is_stream and not isinstance(uart, type), "uart", uart)
        require(hasattr(clock, "ticks_ms"), "clock", clock)
        if ring_size is not None:
            require(isinstance(ring_size, int) and ring_size >= 16, "ring_size", ring_size)
        require(isinstance(quiet_ms, _NUMBER) and quiet_ms >= 0, "quiet_ms", quiet_ms)
        self._pins = {"power": power, "wake": wake, "reset": reset}
        for pin in power, wake, reset:
            require(pin is None or hasattr(pin, "value"), "power, wake and reset", pin)
        require(not (invert is None or isinstance(invert, _NUMBER)), "invert", invert)
        for name in invert:
            require(name in self._pins, "invert", invert)
        super().__init__(
            on_fix, on_frame=on_frame, on_text=on_text, sky_size=sky_size, lenient=lenient
        )
        self.stats.overruns = 0  # now, since adding an attribute allocates
        self.uart = uart
        self.clock = clock
        self.epochs = 0  # counts the fixes, valid or not
        self._port = Port(uart, clock, self._usual_baudrate, ring_size, self.stats)
        self._invert = invert
        self._quiet_ms = quiet_ms
        self._more = False  # the bytes last taken are not all parsed
        self._heard_at = clock.ticks_ms()
        self._flushed = True  # since then
        # The fix's age.
        self._born_at: "int | None" = None  # its first byte came after this; -1 if unknown
        self._time_ms: "int | None" = None  # its time, if the next fix can be dated by it
        self._fresh_ms = _FRESH_MS  # up to this age
        self._callback_ms = 0  # how long `on_fix` took
        # Whether it is whole.
        self._slots = 0  # that its sentences have
        self._usual_slots = 0  # that the module has sent: twice in a row, or a likely one once
        self._likely_slots = _BASICS  # that it is taken to send, until it shows otherwise
        self._is_intact = self._is_like_last = self._is_typical = False
        self._bytes_to_fix = self._loose_to_fix = 0  # the counters at its end
        self._judged_epoch = self._partial_epochs = 0
        self._busy = False  # a command is under way
        self._job: "Steps[object] | None" = None  # what runs in the background
        self._set_up()

    def __getattr__(self, name: str) -> "Any":
        # Not a property: with one in the class, MicroPython stores every attribute slowly.
        if name == "age_ms":
            return None if self._born_at is None else self._age_ms()
        if name == "asleep":
            return bool(self._power and self._power.state != "awake")
        from ._compat import find

        return find(self, name)

    def poll(self) -> bool:
        """Parses some of what has come, and stops at a new fix: then it returns True."""
        epochs = self.epochs
        room = _CHUNK - self._unparsed() if self._more else _CHUNK
        # A loop that polls once an epoch would fall behind if the last one's end took a whole poll.
        if not self._more or self._parse():
            if room > 0 and self._refill(room):
                self._parse()
        if self._watcher:
            self._watcher(self._flushed)
        if not self._busy:
            if not self._job:
                self._find_job()
            elif not self._more:  # else this poll has done its share
                self._work(self._job)
        return self.epochs != epochs

    def update(self) -> bool:
        """Parses all that waits, and leaves the newest fix. True if that is a new one."""
        epochs = self.epochs
        left = self._backlog()
        while left > -_MAX_EXTRA:
            before = self.stats.bytes
            self.poll()
            left -= self.stats.bytes - before & _WRAP or 1  # a UART may promise more than it gives
            if left <= 0 and not (self._more or self._port.before_gap):
                if self._backlog() <= _NEARLY_EMPTY:  # a PC's port shows only a part at a time
                    if not (self._port.is_bus and self.uart.await_more()):  # type: ignore[attr-defined]
                        break  # else it is an I2C bus, and the module holds the rest
        return self.epochs != epochs

    def recent_fix(self, max_age_ms: int = 3000) -> "Fix | None":
        """The fix, if it is valid and no older than this. It parses nothing."""
        require(isinstance(max_age_ms, _NUMBER) and max_age_ms >= 0, "max_age_ms", max_age_ms)
        return self.fix if self.fix.valid and self._age_ms() <= max_age_ms else None

    def feed(self, data: "Bytes | str") -> None:
        self._offer(0, 0, self.clock.ticks_ms() & _WRAP)
        super().feed(data)

    def drain(self, _source: object = None) -> None:
        """Empties the UART into the ring. For a UART or Timer interrupt."""
        self._port.drain()

    def wait_fix(self, timeout_ms: int = 120_000) -> "Fix":
        """The next valid fix."""
        is_number = isinstance(timeout_ms, _NUMBER)
        require(is_number and 0 <= timeout_ms < _WRAP // 2, "timeout_ms", timeout_ms)
        return self._perform(self._await_fix(timeout_ms), False)

    def send(self, body: str) -> None:
        """Sends a sentence, given without its "$" and checksum."""
        from .protocols import frame

        return self._perform(self._send(frame(body)))

    def sleep(self, seconds: int = 0, force: bool = False) -> None:
        """Stops the module until `seconds` have passed, or if 0, until `wake`."""
        return self._perform(self.supply().sleep(seconds, force))

    def wake(self, timeout_ms: int = 5000) -> None:
        return self._perform(self.supply().wake(timeout_ms))

    def reset(self, timeout_ms: int = 5000) -> None:
        """Restarts the module by its reset pin, or else its power pin."""
        return self._perform(self.supply().reset(timeout_ms))

    def supply(self) -> "Power":
        """What drives the module's pins and keeps track of its sleep. Loaded on first use."""
        if not self._power:
            from ._power import Power

            self._power = Power(self)
        return self._power

    # For the library's other parts.

    def _discard(self) -> None:
        """Ends the epoch, and drops the rest of it, the sky and the added sentences' values."""
        self._request("cut")
        self._request("forget")
        for take in self._added.values():
            take(None, 0)

    def _is_fresh(self) -> bool:
        return self._age_ms() <= self._fresh_ms

    def _is_whole(self) -> bool:
        """Whether the fix has all that the module sends. A wait asks this of each epoch.

        Only a wait polls so promptly that what two epochs lack cannot be an unseen overflow's.
        """
        is_partial = (self._usual_slots | self._likely_slots) & ~self._slots
        if self._judged_epoch != self.epochs and self._is_fresh():
            self._judged_epoch = self.epochs
            self._partial_epochs = self._partial_epochs + 1 if is_partial else 0
            if self._is_intact and self._is_like_last or self._partial_epochs >= _PARTIAL_EPOCHS:
                self._expect_no_more()
                return True
        return not is_partial

    def _perform(self, steps: "Steps[T]", exclusive: bool = True) -> "T":
        """Blocks until `steps` is done. Only one that is `exclusive` may run at a time."""
        paced = self._pace(self._alone(steps) if exclusive else steps)
        if self._front:
            return self._front(paced, exclusive)
        try:
            while True:
                if ms := next(paced):
                    self.clock.sleep_ms(ms)
        except StopIteration as done:
            return done.value
        finally:
            paced.close()

    # Hooks for drivers.

    def _set_up(self) -> None:
        """Adds a driver's own attributes, so that it need not repeat the constructor."""

    def _next_job(self) -> "Steps[object] | None":
        """Called by each poll that has no job to run in the background. It may give one."""
        return None

    def _note_stop(self) -> None:
        """The module has been told to stop. No fix from before may be seen after that."""
        self._hide_fix()
        self._born_at = self._time_ms = None

    def _ready(self) -> "Steps[None]":
        """Whatever must come before a command."""
        if self._power:
            yield from self._power.refuse_if_asleep()

    # Polling.

    def _parse(self) -> bool:
        """Goes on with the bytes last taken. True if they ran out, and held no frame of note."""
        epochs = self.epochs
        for count in range(_MAX_FRAMES):
            result = self._step(self._port.data)
            if not result:
                self._more = False
                self._port.release()
                return not count
            self._act(result)
            if self.epochs != epochs:
                break
        return False

    def _refill(self, size: int) -> int:
        port = self._port
        if port.before_gap == 1:
            self._request("cut")
            port.pass_gap()
            return 0
        empty_at = port.empty_at
        count = port.take(size)
        if count:
            self._offer(port.start, count, empty_at)
            self._more = True
            self._flushed = False
            self._heard_at = self.clock.ticks_ms()
        elif not self._flushed:
            # A UART may hand bytes over in batches: an ESP32 with `timeout_char`, 120 at a time.
            if port.since(self._heard_at) > (self._quiet_ms or 40 + 1_250_000 // port.baudrate):
                if not port.stream.any():  # on I2C, more can be on its way
                    self._flushed = True
                    self.flush()
        return count

    def _announce(self, label: int, slots: int, size: int) -> None:
        if self._power and self._power.state == "stopping":
            return self._hide_fix()
        self.epochs = self.epochs + 1 & 0xFFFFFF
        self._date_fix(label)
        self._compare_with_last(slots, size)
        if self.on_fix:
            start = self.clock.ticks_ms()
            self.on_fix(self.fix)
            # If it is always slow, no fix would ever be fresh.
            took_ms = self._port.since(start)
            self._fresh_ms += min(took_ms, self._callback_ms)
            self._callback_ms = took_ms

    def _date_fix(self, label: int) -> None:
        """A byte came after its stream was last seen empty, and a fix a step after the last one."""
        time_ms = self.fix.time_ms if self.fix.valid and not self._port.inherited else None
        age_ms = _UNKNOWN_AGE
        if time_ms is not None and self._time_ms is not None:
            step_ms = (time_ms - self._time_ms) % 86_400_000
            if step_ms <= _SHORT_STEP_MS and self._age_ms() != _UNKNOWN_AGE:
                age_ms = max(self._age_ms() - step_ms, 0)
        self._time_ms = None  # in case of Ctrl-C
        self._born_at = label
        if age_ms < self._age_ms():
            self._born_at = self.clock.ticks_ms() - age_ms & _WRAP
        self._time_ms = time_ms

    def _age_ms(self) -> int:
        born_at = self._born_at
        if born_at is None or born_at < 0 or self._port.inherited:
            return _UNKNOWN_AGE
        age_ms = self._port.since(born_at)
        if age_ms < _UNKNOWN_AGE:
            return age_ms
        self._born_at = -1  # or it would look new again when the ticks wrap
        return _UNKNOWN_AGE

    def _compare_with_last(self, slots: int, size: int) -> None:
        count, loose = self.stats.bytes, self.stats.skipped + size
        self._usual_slots |= slots & (self._slots | self._likely_slots)
        self._is_like_last = self._is_typical and slots == self._slots
        self._is_intact = loose == self._loose_to_fix
        self._is_typical = self._is_intact and self._is_fresh()  # a backlog may have been cut
        # An epoch cannot be younger than the time that it takes on the line.
        line_ms = min(count - self._bytes_to_fix & _WRAP, 9999) * 10_000 // self._port.baudrate
        self._fresh_ms = max(min(line_ms, _LONGEST_EPOCH_MS) + 500, _FRESH_MS)
        self._slots, self._bytes_to_fix, self._loose_to_fix = slots, count, self.stats.skipped

    def _expect_no_more(self) -> None:
        self._usual_slots &= self._slots
        self._likely_slots = self._partial_epochs = 0

    # Waiting.

    def _pace(self, steps: "Steps[T]") -> "Pauses[T]":
        """The one loop: a step, a poll, and then how long to pause."""
        try:
            while True:
                try:
                    next(steps)
                except StopIteration as done:
                    return done.value
                if self.on_wait:
                    self.on_wait()
                hurry = self.poll() or self._more or self._port.waiting() > _NEARLY_EMPTY
                yield 0 if hurry else _WAIT_MS
        finally:
            steps.close()

    def _alone(self, steps: "Steps[T]") -> "Steps[T]":
        if self._busy:
            raise Error("another command is under way")
        self._busy = True
        try:
            while self._job:
                self._work(self._job)
                yield
            return (yield from steps)
        finally:
            self._busy = False
            steps.close()

    def _find_job(self) -> None:
        """Apart from `poll`, whose call frame a `try` would make too large for the stack."""
        power = self._power
        try:
            self._job = power.next_job() if power and power.state != "awake" else self._next_job()
        except MemoryError:
            pass  # fixes need no room, and a later poll will try again

    def _work(self, steps: "Steps[object]") -> None:
        """Steps the job. Nobody waits for it, so its failure only ends it."""
        self._job = None
        try:
            next(steps)
            self._job = steps
        except StopIteration:
            self._trouble = None
        except (Error, MemoryError) as error:  # a later poll will try again
            self._trouble = error

    def _backlog(self) -> int:
        return self._port.waiting() + self._unparsed()

    def _catch_up(self) -> "Steps[None]":
        """Parses what has come so far, so that none of it is taken for an answer."""
        before = self.stats.bytes
        count = _MAX_EXTRA if self._port.is_bus else self._backlog()
        while self.stats.bytes - before & _WRAP < count and (self._more or self._backlog()):
            yield

    def _send(self, command: bytes) -> "Steps[None]":
        yield from self._ready()
        yield from self._port.write(command, self.timeout_ms)

    def _await_fix(self, timeout_ms: int) -> "Steps[Fix]":
        since = self._port.since
        start = self.clock.ticks_ms()
        before = self.stats.bytes, self.stats.checked, self.stats.ubx
        epochs = self.epochs
        # Parse all that waits, to get the newest fix. A PC's port shows only a part at a time.
        while True:
            backlog = self._backlog()
            yield from self._catch_up()
            if backlog < _LONG_BACKLOG or since(start) >= timeout_ms:
                break
        count = self.stats.bytes
        while True:
            is_late = since(start) >= timeout_ms
            if self.epochs != epochs and self._is_fresh():
                if self._is_whole() and self.fix.valid:
                    return self.fix
                # No second epoch may come to show that this is all, as from a mock UART.
                is_quiet = self._flushed or self.stats.bytes == count
                if is_late and is_quiet or since(self._heard_at) > _NO_MORE_MS:
                    if self.fix.valid and self._is_intact and not self._usual_slots & ~self._slots:
                        self._expect_no_more()
                        return self.fix
            if is_late:
                from ._diagnosis import text

                raise Timeout(text(self, timeout_ms, before, self.epochs != epochs))
            yield
