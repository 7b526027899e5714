"""Sleep, wake and reset, for any receiver. Loaded on first use.

Pins are given by their level at the module: power and wake are high to run, reset is low to reset.
"""

from . import _WRAP, const
from .errors import Error, Timeout, Unsupported
from .protocols import within

if False:
    from typing import Any

    from ._types import Steps
    from .modules import Driver
    from .receiver import Receiver

_MAX_SECONDS = const(62_208_000)
_QUIET_MS = const(150)  # longer than an ESP32 can keep bytes back at 9600 baud
_STOPPING_MS = const(2000)  # the longest that a module sends on after it was told to stop
_WAKE_MS = const(5000)
_PROBE_MS = const(400)
_NOISE_MS = const(2400)  # two epochs
_GLITCH_BYTES = const(16)  # a supply that comes on can cause so many
_LOST_BYTES = const(600)  # so many without a frame mean another baud rate
_RESET_MS = const(150)
_OFF_MS = const(1000)  # for the supply's capacitors to empty


class Power:
    """Owns the pins and the module's state. Its commands are the receiver's `_doze` and `_rouse`.

    `state` is "awake", "asleep", or "off" if the power pin is low. On the way to the last two it
    is "stopping", until the module falls silent: what it sends until then does not count.
    """

    def __init__(self, gps: "Receiver") -> None:
        self.state = "awake"
        self.cuts = 0  # how often the power was cut
        self._floats_pins = False  # at present
        self._gps = gps
        self._port = gps._port
        self._pins = gps._pins
        self.next = "asleep"  # the state that follows "stopping"
        self.seconds = 0  # left of a timed sleep, at `_counted_to`
        self._counted_to = 0
        self.sentences = 0  # the count when it had stopped
        # A plain Receiver has none of a driver's commands or facts.
        driver: "Any" = gps if hasattr(type(gps), "_doze") else None
        self._driver: "Driver | None" = driver
        has_timer = driver and driver._has_timer
        self._may_restart = has_timer or driver and driver._may_restart  # and then it streams
        by_pin = self.has("wake") or driver and driver._wakes_at_power_on and self.has("power")
        self.only_timer_wakes = bool(has_timer and not by_pin)

    def is_wakeable(self) -> bool:
        """Whether anything could end a sleep."""
        needs_pin = self._driver and self._port.is_bus and not self._driver._bus_wakes
        return not needs_pin or self.has("wake") or self.has("power") or self.has("reset")

    def has(self, name: str) -> bool:
        return self._pins[name] is not None

    def drive(self, name: str, level: int) -> bool:
        """Sets a control line. False if there is no such pin."""
        if (pin := self._pins[name]) is not None:
            pin.value(level ^ (name in self._gps._invert))
            self.hold(False, name)
            if name == "power" and level:
                self._set_mode("OUT")
        return pin is not None

    def hold(self, hold: bool, *names: str) -> None:
        """On ESP32 a held pin keeps its level through deep sleep, and ignores writes."""
        for name in names or self._pins:
            try:
                self._pins[name].init(hold=hold)  # type: ignore[union-attr]
            except (AttributeError, TypeError):
                pass

    def sleep(self, seconds: int, force: bool) -> "Steps[None]":
        within("seconds", seconds, 0, _MAX_SECONDS)
        dozing = self._driver and (yield from self._driver._doze(seconds, force))
        # A module that only fell silent may not have saved what it needs for a hot start.
        if dozing == "silent" or not self.cut_off(seconds):
            if not dozing:
                raise Unsupported("this module needs a pin to sleep by")
            self._stop("asleep", seconds)
        yield from self._await_silence()

    def cut_off(self, seconds: int = 0) -> bool:
        """Cuts the power without a word to the module. False if there is no power pin."""
        if self.drive("power", 0):
            self.cuts += 1
            self._stop("off", seconds)
            self._set_mode("IN")
        return self.has("power")

    def is_cut(self) -> bool:
        return self.state != "awake" and self.next == "off"

    def wake(self, timeout_ms: int) -> "Steps[None]":
        """Safe in any state: after a restart of the program, nobody knows whether it sleeps."""
        within("timeout_ms", timeout_ms, 0, _WRAP // 2)
        yield from self._await_silence()
        yield from self._gps._catch_up()
        frames = self._gps.stats.checked
        steps = self._wake(timeout_ms)
        for name in "reset", "power":
            if self.has(name):
                try:
                    return (yield from steps)
                except Timeout:
                    if self._gps.stats.checked != frames:
                        raise
                steps = self._reset(name, timeout_ms)  # as an LC76G needs, if its power stayed on
        yield from steps

    def _wake(self, timeout_ms: int) -> "Steps[None]":
        slept = self.state != "awake"
        self.state = "awake"
        try:
            self.drive("reset", 1)
            self.drive("power", 1)
            heard = slept and self._was_heard()
            if self._driver:
                yield from self._driver._rouse(timeout_ms, heard)
            elif not heard:
                yield from self.await_life(timeout_ms)
        except BaseException:
            # Any other module has been told to run, and may be drawing current unheard.
            if slept and self.only_timer_wakes and not self._was_heard():
                self.state = self.next = "asleep"
            raise

    def reset(self, timeout_ms: int) -> "Steps[None]":
        within("timeout_ms", timeout_ms, 0, _WRAP // 2)
        if not (self.has("reset") or self.has("power")):
            raise Unsupported("a reset needs a reset pin or a power pin")
        yield from self._reset("reset" if self.has("reset") else "power", timeout_ms)

    def _reset(self, name: str, timeout_ms: int) -> "Steps[None]":
        if name == "reset":
            self.drive("power", 1)  # a module without power would miss the pulse
            self.drive(name, 0)
            self._stop("asleep", 0)
        else:
            self.cut_off()
        try:
            yield from self._port.pause(_RESET_MS if name == "reset" else _OFF_MS)
            yield from self._await_silence()
        finally:
            self.drive(name, 1)
            self._finish_stopping("awake")
        yield from self._wake(timeout_ms)

    def revive(self) -> None:
        """Wakes the module, and resets even one that talks, if it does not answer. It blocks."""
        frames = self._gps.stats.checked
        try:
            self._gps.wake()
        except Timeout:
            if self._gps.stats.checked == frames or not (self.has("reset") or self.has("power")):
                raise
            self._gps.reset()

    def next_job(self) -> "Steps[None] | None":
        """For a poll during a sleep: sees its time run out, or the module wake early."""
        if self.state == "stopping":  # sleep() was interrupted
            return self._await_silence()
        if not self.is_over():
            return None
        self.seconds = 0  # one try: after that, only a sentence ends the sleep
        return self.wake(_WAKE_MS)

    def refuse_if_asleep(self) -> "Steps[None]":
        if self.state != "awake":
            yield from self._await_silence()
            yield from self._gps._catch_up()
            if not self.is_over():
                raise Error("the module is asleep; call wake() first")
            yield from self.wake(_WAKE_MS)

    def await_life(self, timeout_ms: int, listen: bool = False) -> "Steps[None]":
        """Until a good frame comes.

        Unless it is only to `listen`, a driver asks a silent module, whose sentences may be off,
        and searches the baud rate if only noise comes.
        """
        stats, port, driver = self._gps.stats, self._port, None if listen else self._driver
        yield from self._gps._catch_up()
        start, frames, count = port.clock.ticks_ms(), stats.checked, stats.bytes
        while stats.checked == frames:
            ms = port.since(start)
            if driver and port.can_retune:
                most = _GLITCH_BYTES if ms >= min(timeout_ms, _NOISE_MS) else _LOST_BYTES
                if stats.bytes - count & _WRAP > most:
                    return (yield from driver._baud().find())
            if ms > timeout_ms:
                raise Timeout("the module did not wake in %d ms" % timeout_ms)
            if driver and ms >= min(driver._listen_ms, timeout_ms // 2):
                yield from driver._probe_life(min(timeout_ms - ms, _PROBE_MS), driver._wake_command)
            else:
                yield

    def _set_mode(self, mode: str) -> None:
        """Lets go of the pins that could feed a module without power, or drives them high again."""
        if self._driver and self._driver._floats_pins and (mode == "IN") != self._floats_pins:
            self._floats_pins = mode == "IN"
            for name in "wake", "reset":
                pin: "Any" = self._pins[name]
                # An inverted pin drives a transistor, which feeds nothing.
                if hasattr(pin, mode) and name not in self._gps._invert:
                    self.hold(False, name)
                    pin.init(getattr(pin, mode), value=1)

    def _stop(self, state: str, seconds: int) -> None:
        self.next = state
        self.seconds = seconds
        self._counted_to = self._port.clock.ticks_ms()
        self.state = "stopping"
        self._gps._note_stop()

    def _await_silence(self) -> "Steps[None]":
        """Ends "stopping". Any sentence after that shows that the module is awake."""
        stats = self._gps.stats
        start, count = self._port.clock.ticks_ms(), -1
        while self.state == "stopping":
            yield from self._gps._catch_up()
            if count == stats.bytes or self._port.since(start) > _STOPPING_MS:
                return self._finish_stopping(self.next)
            count = stats.bytes
            yield from self._port.pause(_QUIET_MS)

    def _finish_stopping(self, state: str) -> None:
        self._gps._discard()
        self.sentences = self._gps.stats.sentences
        self.state = state

    def _was_heard(self) -> bool:
        return self.sentences != self._gps.stats.sentences

    def is_over(self) -> bool:
        """Whether the sleep's time has run out, or the module has been heard."""
        if self.seconds:
            # Whole seconds, since two years of milliseconds would outlast the ticks.
            passed = self._port.since(self._counted_to) // 1000
            if passed >= self.seconds:
                return True
            self.seconds -= passed
            self._counted_to = self._counted_to + passed * 1000 & _WRAP
        return self._was_heard()
