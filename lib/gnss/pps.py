"""UTC to the millisecond: the pulse says when a second starts, the sentences say which.

A sentence can queue in the module for seconds, and nothing in it says so. So only an epoch that
starts on an idle line counts: that one left the module within a second of its time. A program that
polls once an epoch never sees the line idle, so at fast rates the count of bytes may show it too.
"""

from . import _WRAP, const, time
from ._calendar import NOT_BEFORE, first_day, to_seconds, true_day
from .errors import require

if False:
    from collections.abc import Callable

    from ._types import Clock, Date, PulsePin
    from .receiver import Receiver

_HOLDOVER_MS = const(5000)  # a 100 ppm crystal drifts half a millisecond in this time
_COASTING_MS = const(30_000)  # with no fix a module's pulse drifts, by 0.6 ms at 20 ppm
_JITTER_MS = const(2)
_BOUNCE_MS = const(50)
_MAX_STRAYS = const(2)
_VOTES_FORWARD = const(2)
# A late sentence looks just like a clock that is ahead, so going back takes more evidence.
_VOTES_BACK = const(10)
_MAX_DELAY_MS = const(980)  # from an epoch's time to its first byte, on an idle line
_FAST_DELAY_MS = const(300)  # at faster rates, plus the interval
_LIGHT_LOAD = const(80)  # per cent of the line
_PAUSE_MS = const(15)  # a busy module may pause this long between sentences
_BATCH = const(125)  # bytes that a UART may keep back
_LEAP_SECOND = const(235960)


class _Starts:
    """Watches each poll for an epoch that starts on an idle line. It allocates nothing."""

    def __init__(
        self, gps: "Receiver", ticks_ms: "Callable[[], int]", watcher: "Callable[[bool], None]"
    ) -> None:
        # The latest such epoch.
        self.time_ms = -1  # of the day; -1 once it is used
        self.seen_at = 0
        self.least_age_ms = 0  # it can be paired only if it was then at least so old
        self.leapt = False  # a leap second has begun
        self.never_idle = 0  # epochs since then
        self._ticks_ms = ticks_ms
        self._stats = gps.stats
        self._parsed = self._pending = self._losses = 0  # as of the last poll
        # The silence under way: the first and last polls that saw it, or -1.
        self._silent_from = self._silent_to = -1
        self._quiet = False
        # The last silence that showed an idle line: when, or -1, and when output had begun again.
        self._idle_at = -1
        self._begun_by = 0
        # The line's load, over the last second or more.
        self._is_light = False
        self._counted_at = ticks_ms() & _WRAP
        self._counted = self._stats.bytes
        self._gps = gps
        self._port, self._unparsed, self._epoch_time = gps._port, gps._unparsed, gps._epoch_time
        gps._watcher = watcher
        self._stamp = self._epoch_time()
        self._time_ms = -1  # of the latest epoch, whether it counts or not

    def look(self, quiet: bool) -> None:
        before = self._ticks_ms() & _WRAP
        waiting = self._port.waiting()
        if self._count(self._unparsed() + waiting):
            self._check_load(before)
            self._check_losses()
            self._check_time()
        if self._silent_from < 0:
            if not waiting:
                self._silent_from = self._ticks_ms() & _WRAP
        elif not self._pending:
            self._silent_to = before
            self._quiet = quiet

    def _count(self, pending: int) -> int:
        """Notes the bytes that came since the last poll, and says how many it has parsed."""
        parsed = self._stats.bytes - self._parsed & _WRAP
        if parsed + pending != self._pending:
            if self._silent_to >= 0:
                self._end_silence(parsed + pending)
            self._silent_from = self._silent_to = -1
        self._parsed = self._stats.bytes
        self._pending = pending
        return parsed

    def _end_silence(self, count: int) -> None:
        """The line was not idle if the `count` bytes that came next could have filled the time."""
        spare_ms = (self._silent_to - self._silent_from & _WRAP) - _PAUSE_MS
        if spare_ms > (0 if self._quiet else self._duration_ms(count)):
            self._idle_at = self._silent_to
            self._begun_by = self._ticks_ms() - self._duration_ms(min(count, _BATCH)) & _WRAP

    def _duration_ms(self, count: int) -> int:
        return count * 10_000 // self._port.baudrate

    def _check_load(self, now: int) -> None:
        elapsed_ms = now - self._counted_at & _WRAP
        if elapsed_ms >= 1000:
            count = self._parsed + self._pending - self._counted & _WRAP
            busy_ms = self._duration_ms(min(count, 100_000))
            self._is_light = elapsed_ms < _HOLDOVER_MS and busy_ms * 100 < elapsed_ms * _LIGHT_LOAD
            self._counted_at, self._counted = now, self._counted + count & _WRAP

    def _check_losses(self) -> None:
        """Bytes that go missing leave a silence too, and broken sentences around it."""
        losses = self._stats.bad_checksums + self._stats.skipped + self._stats.overruns & _WRAP
        if losses != self._losses:
            self._losses = losses
            self._idle_at = -1
            self._is_light = False
            self._counted_at = self._ticks_ms() & _WRAP
            self._counted = self._parsed + self._pending & _WRAP

    def _check_time(self) -> None:
        stamp = self._epoch_time()
        if stamp and stamp != self._stamp:
            clock = stamp // 1000 - 1
            self.leapt |= clock == _LEAP_SECOND and stamp // 1000 != self._stamp // 1000
            self._stamp = stamp
            seconds = clock // 10000 * 3600 + clock // 100 % 100 * 60 + clock % 100
            self._begin(seconds * 1000 + stamp % 1000)

    def _begin(self, time_ms: int) -> None:
        now = self._ticks_ms() & _WRAP
        step_ms, self._time_ms = time_ms - self._time_ms, time_ms
        fix = self._gps.fix
        # Its time is before its first byte. If it were younger, the pulse before would fit too.
        if self._is_light and 0 < step_ms < 1000 and fix.valid and fix.time_ms is not None:
            age_ms = self._gps.age_ms - min(max(time_ms - fix.time_ms, 0), step_ms)
            least_age_ms = age_ms + min(step_ms + _FAST_DELAY_MS, _MAX_DELAY_MS) - 999
        elif self._idle_at >= 0:
            least_age_ms = (now - self._idle_at & _WRAP) + _MAX_DELAY_MS - 999
        else:
            self.never_idle = self.never_idle + 1 & 0xFFFFFF
            return
        if self._idle_at >= 0:
            least_age_ms = max(least_age_ms, now - self._begun_by & _WRAP)
        self.time_ms, self.seen_at, self.least_age_ms = time_ms, now, least_age_ms
        self._idle_at = -1
        self.never_idle = 0


class PPS:
    """Follows the 1 Hz pulse on `pin` and the fixes of `gps`, which the caller polls."""

    def __init__(
        self,
        gps: "Receiver",
        pin: "PulsePin",
        not_before: "Date | None" = NOT_BEFORE,
        clock: "Clock" = time,
    ) -> None:
        require(hasattr(gps, "_watcher"), "gps", gps)
        require(hasattr(pin, "irq"), "pin", pin)
        require(hasattr(clock, "ticks_ms"), "clock", clock)
        self._first_day = first_day(not_before)
        self._pin = pin
        self._receiver = gps
        self._ticks_ms = clock.ticks_ms
        # Written by the handler alone. A run is a series of pulses whole seconds apart.
        self._pulse = 0  # numbers the seconds of a run, missed pulses included
        self._pulse_tick = 0
        self._run_start = 0
        self._strays = 0
        # Written outside it. An offset is Unix time minus the pulse number.
        self._expired_pulse = 0
        self._offset_run = 0
        self._offset: "int | None" = None
        self._candidate: "int | None" = None
        self._votes = 0
        self._voted_second = -1
        # Written by polls.
        self._epochs = gps.epochs
        self._valid_at = -1  # the latest valid fix is no older than this; -1 before the first
        self._has_lapsed = False  # and that is too long ago
        try:
            pin.irq(handler=self._on_edge, trigger=pin.IRQ_RISING, hard=True)
        except TypeError:  # ESP32 has soft handlers only
            pin.irq(handler=self._on_edge, trigger=pin.IRQ_RISING)
        self._starts = _Starts(gps, self._ticks_ms, self._on_poll)

    def unix_ms(self) -> "int | None":
        """Milliseconds since 1970, now; None until pulses and fixes agree, or if either stop."""
        self._check_fix()
        pulse = -1
        while pulse != self._pulse:  # again if the handler ran meanwhile
            pulse = self._pulse
            run_start = self._run_start
            pulse_tick = self._pulse_tick
            elapsed_ms = (self._ticks_ms() - pulse_tick) & _WRAP
        if elapsed_ms > _HOLDOVER_MS:
            self._expired_pulse = pulse  # or it would look fresh again when the ticks wrap
        if pulse == self._expired_pulse or pulse == run_start:
            return None
        if run_start != self._offset_run:
            self._offset_run = run_start
            self._offset = self._candidate = None
        starts = self._starts
        if starts.leapt:
            starts.leapt = False
            self._candidate = None
            if self._offset is not None:
                self._offset -= 1
        if starts.time_ms >= 0:
            self._pair(pulse, (starts.seen_at - pulse_tick + _WRAP // 2 & _WRAP) - _WRAP // 2)
        return None if self._offset is None else (self._offset + pulse) * 1000 + elapsed_ms

    def why_not(self) -> "str | None":
        """Why `unix_ms` gives None, and what to do about it. None if it gives the time."""
        if self.unix_ms() is not None:
            return None
        if self._has_lapsed:
            if self._receiver._is_fresh():
                return (
                    "the module has had no valid fix for 30 s, so its pulse drifts; check the sky"
                )
            return "no fresh sentence has come for 30 s; keep polling, and check the data wire"
        if self._starts.never_idle > 2:
            return (
                "the line is never seen idle, so its sentences may be seconds late;"
                " raise the baud rate, turn sentences off, or poll more often"
            )
        if self._unix_time(0) is None:
            return "there is no valid fix with a date; poll, and check that RMC or ZDA is on"
        if self._pulse in (self._expired_pulse, self._run_start):
            return "no pulses come a second apart; check the pin"
        return "too few epochs are paired with a pulse; wait, or poll more often"

    def close(self) -> None:
        """Release the pin's interrupt, and the receiver."""
        self._pin.irq(handler=None)
        self._receiver._watcher = None

    def _on_poll(self, quiet: bool) -> None:
        gps = self._receiver
        if gps.epochs != self._epochs:
            self._epochs = gps.epochs
            self._check_fix()
            if gps.fix.valid and gps.age_ms < _COASTING_MS:
                self._valid_at = self._ticks_ms() - gps.age_ms & _WRAP
                self._has_lapsed = False
        self._starts.look(quiet)

    def _check_fix(self) -> None:
        """Without a fix the pulses go on, but nothing keeps them to UTC."""
        if self._valid_at >= 0 and self._ticks_ms() - self._valid_at & _WRAP > _COASTING_MS:
            self._has_lapsed = True
        if self._has_lapsed:
            self._expired_pulse = self._pulse  # so that the next one starts a new run

    def _pair(self, pulse: int, seen_ms: int) -> None:
        """Lets one epoch a second, first seen `seen_ms` after `pulse`, say which second it is."""
        starts = self._starts
        second, ms = divmod(starts.time_ms, 1000)
        pulses, age_ms = divmod(seen_ms - ms, 1000)
        fresh = abs(seen_ms) <= 2 * _HOLDOVER_MS and second != self._voted_second
        if fresh and age_ms >= starts.least_age_ms:
            seconds = self._unix_time(min(second, 86399))
            if seconds is None:
                return  # the epoch's own fix may be the first valid one
            self._voted_second = second
            self._vote(seconds - pulse - pulses)
        starts.time_ms = -1

    def _unix_time(self, second: int) -> "int | None":
        """Of that second of the day which is nearest to the fix, if that is valid and recent."""
        fix, age_ms = self._receiver.fix, self._receiver.age_ms
        if not fix.valid or age_ms is None or age_ms > _HOLDOVER_MS:
            return None
        near = to_seconds(true_day(fix.date, self._first_day), fix.time_ms)
        return None if near is None else near + (second - near + 43_200) % 86_400 - 43_200

    def _vote(self, offset: int) -> None:
        self._votes = self._votes + 1 if offset == self._candidate else 1
        self._candidate = offset
        if self._offset is None or offset > self._offset:
            if self._votes >= _VOTES_FORWARD:
                self._offset = offset
        elif self._votes >= _VOTES_BACK:
            self._offset = offset

    def _on_edge(self, _pin: object) -> None:
        # Runs as a hard interrupt: small integers and existing attributes only.
        tick = self._ticks_ms()
        gap_ms = (tick - self._pulse_tick) & _WRAP
        seconds = 0
        if self._pulse != self._expired_pulse and gap_ms <= _HOLDOVER_MS:
            if gap_ms < _BOUNCE_MS:
                return
            if (gap_ms + _JITTER_MS) % 1000 <= 2 * _JITTER_MS:
                seconds = (gap_ms + _JITTER_MS) // 1000
            elif self._strays < _MAX_STRAYS and (gap_ms < 1000 or self._pulse != self._run_start):
                self._strays += 1  # noise, or a soft handler that ran late
                return
        self._strays = 0
        self._pulse_tick = tick
        self._pulse += seconds or 1
        if not seconds:
            self._run_start = self._pulse
