"""A battery tracker's duty cycle: wake, get a good fix, hand it over, sleep until the next slot."""

from collections import namedtuple
from sys import platform

from .. import const, time
from .._calendar import unix_time
from .._stream import setting
from ..errors import Error, Timeout, Unsupported, require
from ..protocols import choice, within
from ..receiver import Receiver

if False:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from .._types import Steps, Watchdog
    from ..fix import Fix

    Family = TypeVar("Family", bound=Receiver)


_LONGEST_S = const(5 * 86400)  # well inside the period of the ticks
_SHORTEST_TIMER_S = const(10)  # the LC02H's
_SHORTEST_SEARCH_MS = const(15_000)
_FULL_SEARCH_EVERY = const(8)
_START_MS = const(3000)  # the BC20 refuses commands for so long
_RETRY_MS = const(30_000)
_WATCH_MS = const(600_000)
_HEAR_MS = const(1200)  # longer than the pause between epochs
_SILENCE_MS = const(10_000)
_LONGEST_SLEEP_MS = const(3_600_000)  # RP2040 refuses more than 71 minutes
_WATCHDOG_MS = const(4000)  # half of RP2040's longest watchdog time
_COROUTINE_FLAG = const(0x80)
_ESTIMATED = const((6, 7, 8))  # qualities: dead reckoning, manual input, simulation

Report = namedtuple("Report", ("fix", "time_to_fix_ms", "awake_ms", "sleep_ms", "error"))


def _load(name: str) -> "Any":
    """A module that not every port has, or None."""
    try:
        return __import__(name)
    except ImportError:
        return None


def _check_function(name: str, function: object) -> None:
    # Calling an async one runs none of it. MicroPython tells by the type, CPython by a flag.
    flags = getattr(getattr(function, "__code__", None), "co_flags", 0)
    is_async = type(function).__name__ == "generator" or flags & _COROUTINE_FLAG
    require(callable(function) and not is_async, name, function)


class Tracker:
    """Calls `on_fix` once in each slot. Slots start at multiples of `interval_s` in UTC."""

    def __init__(
        self,
        gps: "Family",
        interval_s: int,
        on_fix: "Callable[[Fix], object]",
        *,
        timeout_s: int = 120,
        min_sats: int = 4,
        max_hdop: "float | None" = 5,
        settle_s: int = 1,
        max_backoff: int = 1,
        still_interval_s: int = 0,
        still_m: float = 25,
        sleep: str = "light",
        watchdog: "Watchdog | None" = None,
        setup: "Callable[[Family], object] | None" = None,
        on_report: "Callable[[Report], object] | None" = None,
        state_file: str = "tracker.state",
    ) -> None:
        require(isinstance(gps, Receiver), "gps", gps)
        require(not callable(interval_s), "interval_s", interval_s)
        _check_function("on_fix", on_fix)
        _check_function("setup", setup or print)
        _check_function("on_report", on_report or print)
        self._interval_ms = within("interval_s", interval_s, 15, _LONGEST_S) * 1000
        self._timeout_ms = within("timeout_s", timeout_s, 1, 3600) * 1000
        self._min_sats = within("min_sats", min_sats, 0, 64)
        self._settle_ms = within("settle_s", settle_s, 0, timeout_s - 1) * 1000
        self._max_backoff = within("max_backoff", max_backoff, 1, _LONGEST_S // interval_s)
        within("still_interval_s", still_interval_s, 0, _LONGEST_S)
        require(not still_interval_s % interval_s, "still_interval_s", still_interval_s)
        require(isinstance(still_m, (int, float)) and still_m > 0, "still_m", still_m)
        if max_hdop is not None:
            is_number = isinstance(max_hdop, (int, float))
            require(is_number and 0 < max_hdop < 1e30, "max_hdop", max_hdop)
        if watchdog:
            has_feed = hasattr(watchdog, "feed") and not isinstance(watchdog, type)
            require(has_feed, "watchdog", watchdog)
        choice("sleep", sleep, ("light", "deep", "idle"))
        self._still_slots = still_interval_s // interval_s
        self._still_m = still_m
        self._max_hdop_e3 = max_hdop and round(max_hdop * 1000)
        self._gps = gps
        self._power = gps.supply()
        self._on_fix = on_fix
        self._setup = setup
        self._on_report = on_report
        self._port = gps._port
        self._watchdog = watchdog
        if watchdog:
            gps.on_wait = watchdog.feed
        # Only for light sleep. A simulator's clock would stand still while the real board slept.
        machine = _load("machine") if sleep != "idle" and gps.clock is time else None
        self._machine: "Any" = machine if hasattr(machine, "lightsleep") else None
        self._deep = None
        if sleep == "deep":
            from ._deep import DeepSleep

            self._deep = DeepSleep(_load("machine"), _load("esp32"), state_file)
        # `_tells_sky`: the module lists its satellites, so an empty list means no sky.
        self._misses, self._tells_sky, self._anchor = (
            self._deep.load() if self._deep else (0, 1, ())
        )
        self._began = self._woke = gps.clock.ticks_ms()
        self._slept_ms = 0  # since the cycle began
        self._phase_ms = 0  # how far into its slot the cycle began
        self._slots = 0  # from that slot to the next one that is used
        self._assist = None
        if sleep != "deep" and self._power.has("power") and hasattr(type(gps), "assist"):
            from ._assist import Assistant

            self._assist = Assistant(gps, not (self._machine and _load("esp32")))

    def run(self, slots: "int | None" = None) -> None:
        """Tracks for ever, or for so many slots. In deep sleep, a slot ends with a restart."""
        require(slots is None or isinstance(slots, (int, float)) and slots >= 0, "slots", slots)
        while slots is None or slots > 0:
            try:
                self._cycle()
            except BaseException:  # such as KeyboardInterrupt: the rest is in the report
                if not self._gps.asleep or self._power.is_over():
                    self._skip_begun_slots()
                    self._put_to_sleep()
                raise
            if self._deep:
                self._deep.save((self._misses, self._tells_sky) + self._anchor)
                self._sleep(0 if self._deep.powers_down else self._left_ms())
                self._deep.sleep(self._left_ms())
            else:
                self._sleep(self._left_ms())
            slots = slots and slots - 1

    def _cycle(self) -> None:
        """One slot, up to the microcontroller's last sleep in it."""
        gps = self._gps
        self._phase_ms = max(-self._left_ms(), 0) % self._interval_ms
        self._began = self._woke = gps.clock.ticks_ms()
        self._slept_ms = 0
        self._slots = 1
        fix = time_to_fix_ms = None
        error: "Exception | None" = None
        try:
            self._set_up()
            fix = self._search()
            time_to_fix_ms = self._port.since(self._woke)
            self._plan(fix)
            if self._assist:
                self._assist.learn(fix)
            self._on_fix(fix)
        except Exception as caught:
            error = caught
            if not fix:
                # Past 16, only the place in the round of full searches matters.
                self._misses += 1
                if self._misses == 16 + _FULL_SEARCH_EVERY:
                    self._misses = 16
                self._slots = min(1 << self._misses - 1, self._max_backoff)
        self._skip_begun_slots()
        failure = self._put_to_sleep()
        if failure:
            self._skip_begun_slots()  # or a dead module could keep the board awake
        awake_ms = self._port.since(self._began) - self._slept_ms
        sleep_ms = max(self._left_ms(), 0)
        error = error or failure
        try:
            if self._on_report:
                self._on_report(Report(fix, time_to_fix_ms, awake_ms, sleep_ms, error))
            elif error:
                print("tracker: %r" % (error,))
        except Exception as caught:
            print("tracker: on_report raised", repr(caught))
        self._watch(failure)

    # The schedule.

    def _left_ms(self) -> int:
        """Until the next slot that is used; below 0 once it has begun."""
        return self._slots * self._interval_ms - self._phase_ms - self._port.since(self._began)

    def _skip_begun_slots(self) -> None:
        self._slots -= min(self._left_ms() // self._interval_ms, 0)

    def _plan(self, fix: "Fix") -> None:
        """Sets the schedule by the fix's time, so that the board's clock cannot make it drift."""
        self._misses = 0
        self._tells_sky = min(self._gps.sky.count_heard(), 1)
        now_ms = (unix_time(fix) or fix.time_ms // 1000) * 1000 + fix.time_ms % 1000
        # A board that woke a little early is still in time for the slot that it aimed at.
        early_ms = self._interval_ms // 10
        began_ms = now_ms - self._port.since(self._began)
        self._phase_ms = (began_ms + early_ms) % self._interval_ms - early_ms
        if self._still_slots:
            from ..geo import distance

            if self._anchor and distance(self._anchor, fix) < self._still_m:
                self._slots = self._still_slots
            else:
                self._anchor = fix.lat_e7, fix.lon_e7

    # The search.

    def _search(self) -> "Fix":
        """A module that falls silent is revived once, and then searches afresh."""
        for again in False, True:
            if again:
                self._power.revive()
            if self._assist:
                self._assist.assist()
            if fix := self._gps._perform(self._await_good_fix(), False):
                return fix
        raise Timeout("the module stopped sending")

    def _await_good_fix(self) -> "Steps[Fix | None]":
        """The first fix that has passed the gate for the settling time; None after silence."""
        gps = self._gps
        fix = gps.fix
        start = heard = gps.clock.ticks_ms()
        # After misses, give up sooner unless satellites are heard: no slot with sky is lost.
        halvings = self._tells_sky * self._misses % _FULL_SEARCH_EVERY
        blind_ms = max(self._timeout_ms >> halvings, _SHORTEST_SEARCH_MS)
        good_since = dated = None
        objection = "there was no epoch"
        while self._port.since(start) <= self._timeout_ms:
            epochs, sentences = gps.epochs, gps.stats.sentences
            yield
            if gps.epochs != epochs:
                failing = self._objection(fix)
                objection = failing or "none passed for settle_s"
                if not failing:
                    # The time can step back, as when a module learns of leap seconds.
                    if good_since is None or fix.time_ms < good_since:
                        good_since = fix.time_ms
                    # A module that reboots in mid-epoch leaves a fix without its date.
                    dated = dated or fix.date
                    if fix.time_ms - good_since >= self._settle_ms and (fix.date or not dated):
                        return fix.copy()
                else:
                    good_since = None
                    is_blind = self._port.since(start) > blind_ms and not fix.valid
                    if is_blind and not gps.sky.count_heard():
                        raise Timeout("no satellites heard in %d ms" % blind_ms)
            if gps.stats.sentences != sentences:
                heard = gps.clock.ticks_ms()
            elif self._port.since(heard) > _SILENCE_MS:
                return None
        raise Timeout("no fix passed the gate in %d ms: %s" % (self._timeout_ms, objection))

    def _objection(self, fix: "Fix") -> str:
        """Why the fix does not pass the gate; empty if it does."""
        is_whole = self._gps._is_whole()  # which learns from void epochs too
        if not fix.valid or fix.time_ms is None:
            return "there was no position"
        if not (is_whole and self._gps._is_fresh()):
            return "the epoch was old or incomplete"
        if self._gps._job:
            return "the module was getting its settings back"
        if (fix.quality or 0) in _ESTIMATED:
            return "the position was an estimate"
        if (fix.sats_used or 0) < self._min_sats:
            return "too few satellites for min_sats, or no GGA"
        limit = self._max_hdop_e3
        if limit is not None and (fix.hdop_e3 is None or fix.hdop_e3 > limit):
            return "HDOP above max_hdop, or no GGA or GSA"
        return ""

    # The module's power.

    def _set_up(self) -> None:
        """Wakes it and sets it up, with a second try: it may have been in mid-restart."""
        gps = self._gps
        for last_try in False, True:
            awake = False
            try:
                self._wake()
                awake = True
                if self._setup:
                    self._setup(gps)
                    self._setup = None
                    gps._discard()  # in case that turned GSV off
                return
            except Error as error:
                if last_try or isinstance(error, Timeout) and not awake:
                    raise
            gps._perform(self._port.pause(_START_MS), False)

    def _wake(self) -> None:
        gps = self._gps
        try:
            self._power.revive()
        except Timeout:
            if not self._power.only_timer_wakes or self._power.has("reset"):
                raise
            # The board's clock may be fast, and after a restart nobody knows how the timer stands.
            longest_ms = self._interval_ms * max(self._max_backoff, self._still_slots) // 10 * 11
            sleep_ms = min(self._interval_ms // 10, _RETRY_MS)
            while not self._hears_module():
                if self._port.since(self._began) > longest_ms:
                    raise
                self._sleep(sleep_ms)
                self._slept_ms += sleep_ms
                self._woke = gps.clock.ticks_ms()
            self._power.revive()
        gps._discard()  # an epoch may be left from before the microcontroller slept

    def _hears_module(self) -> bool:
        gps = self._gps
        sentences = gps.stats.sentences
        gps.clock.sleep_ms(_HEAR_MS)
        try:
            gps._perform(gps._catch_up(), False)
        except Exception:
            pass  # a callback of the receiver's
        return gps.stats.sentences != sentences

    def _put_to_sleep(self) -> "Exception | None":
        """Tries every means. Gives the first error if the module confirmed none of them."""
        gps = self._gps
        if not self._power.is_wakeable():
            return None
        timed = self._power.only_timer_wakes
        error = None
        for attempt in range(3):
            waking = attempt > 0  # only the acknowledgement may have been lost
            try:
                if waking:
                    self._power.revive()
                    waking = False
                seconds = self._left_ms() // 1000
                if timed and seconds < _SHORTEST_TIMER_S:
                    return None
                gps.sleep(seconds if timed else 0)
            except Unsupported:
                pass  # it has no way to sleep: only the microcontroller does
            except Exception as caught:  # a callback of the receiver's can raise anything
                error = error or caught
                if waking and isinstance(caught, Timeout):
                    break
                continue
            return None
        self._power.cut_off()
        return error

    def _watch(self, error: "Exception | None") -> None:
        """Between slots, looks after a module that would not sleep, or that no pin holds down."""
        # Such a module streams when it runs, so it is enough to listen.
        streams = self._power._may_restart
        can_listen = streams and not (self._deep and self._deep.powers_down)
        sleep_ms = _RETRY_MS
        while (error or can_listen) and not self._power.is_cut():
            if not error:
                sleep_ms = _WATCH_MS
            if self._left_ms() < sleep_ms + _RETRY_MS:
                return
            self._sleep(sleep_ms)
            sleep_ms = min(sleep_ms * 2, _WATCH_MS) if error else _RETRY_MS
            if not streams or self._hears_module():
                error = self._put_to_sleep()

    # The microcontroller's sleep.

    def _sleep(self, ms: int) -> None:
        """Without a restart. A light sleep can end early, so the ticks decide."""
        gps = self._gps
        start = gps.clock.ticks_ms()
        sleep_ms = self._machine.lightsleep if self._machine else gps.clock.sleep_ms
        self._power.hold(True)
        slept = False
        try:
            while True:
                if self._watchdog:
                    self._watchdog.feed()
                left = ms - self._port.since(start)
                if left <= 0:
                    return
                slept = True
                sleep_ms(min(left, _WATCHDOG_MS if self._watchdog else _LONGEST_SLEEP_MS))
        finally:  # after a KeyboardInterrupt too, the module may have to be told to sleep
            # Light sleep on rp2 leaves the UART's clock at the CPU's rate, under the old divisor.
            if slept and self._machine and platform == "rp2":
                baudrate = setting(gps.uart, "baudrate")
                if baudrate and self._port.can_retune:
                    self._port.set_baudrate(baudrate)
                else:  # it may hide a machine.UART, and this gives that its 48 MHz back
                    self._machine.freq(self._machine.freq())
