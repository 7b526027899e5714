"""A battery tracker's duty cycle: wake, get a good fix, hand it over, sleep until the next slot."""

from collections import namedtuple

from ._calendar import unix_time
from ._platform import const
from ._rest import Rest
from .errors import Error, Timeout, Unsupported
from .protocols.nmea import within
from .receiver import Receiver

if False:
    from collections.abc import Callable
    from typing import TypeVar

    from ._types import Steps, Watchdog
    from .fix import Fix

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
_COROUTINE_FLAG = const(0x80)
_ESTIMATED = (6, 7, 8)  # qualities: dead reckoning, manual input, simulation

Report = namedtuple("Report", ("fix", "time_to_fix_ms", "awake_ms", "sleep_ms", "error"))


def _check_function(name: str, function: object, example: str) -> None:
    if not callable(function):
        raise ValueError("%s must be a function, with no () after it, as in %s" % (name, example))
    # Calling one of these runs none of it. MicroPython tells by the type, CPython by a flag.
    flags = getattr(getattr(function, "__code__", None), "co_flags", 0)
    if type(function).__name__ == "generator" or flags & _COROUTINE_FLAG:
        raise ValueError("%s must be a plain function: write def, not async def" % name)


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
        if not isinstance(gps, Receiver):
            raise ValueError("gps must be a Receiver or a driver, as in L76K(uart)")
        if callable(interval_s):
            raise ValueError("the interval comes first, as in Tracker(gps, 300, log.append)")
        _check_function("on_fix", on_fix, "log.append")
        _check_function("setup", setup or print, "setup=configure")
        _check_function("on_report", on_report or print, "on_report=print")
        self._interval_ms = within("interval_s", interval_s, 15, _LONGEST_S) * 1000
        self._timeout_ms = within("timeout_s", timeout_s, 1, 3600) * 1000
        self._min_sats = within("min_sats", min_sats, 0, 64)
        self._settle_ms = within("settle_s", settle_s, 0, timeout_s - 1) * 1000
        self._max_backoff = within("max_backoff", max_backoff, 1, _LONGEST_S // interval_s)
        if within("still_interval_s", still_interval_s, 0, _LONGEST_S) % interval_s:
            raise ValueError("still_interval_s must be a multiple of interval_s")
        if not (isinstance(still_m, (int, float)) and still_m > 0):
            raise ValueError("still_m must be a number of metres above 0")
        if not (max_hdop is None or isinstance(max_hdop, (int, float)) and 0 < max_hdop < 1e30):
            raise ValueError("max_hdop must be a number above 0, or None for no limit")
        self._still_slots = still_interval_s // interval_s
        self._still_m = still_m
        self._max_hdop_e3 = max_hdop and round(max_hdop * 1000)
        self._gps = gps
        self._supply = gps.supply()
        self._on_fix = on_fix
        self._setup = setup
        self._on_report = on_report
        self._rest = Rest(gps, sleep, watchdog, state_file)
        self._since = self._rest.since
        # `_tells_sky`: the module lists its satellites, so an empty list means no sky.
        self._misses, self._tells_sky, self._anchor = self._rest.recall()
        self._may_run = False  # the module is not known to be asleep
        self._began = self._woke = gps.clock.ticks_ms()
        self._napped_ms = 0  # since the cycle began
        self._phase_ms = 0  # how far into its slot the cycle began
        self._slots = 0  # from that slot to the next one that is used
        self._was_cut = False  # by its power pin, if it has one, since the last search
        self._assistant = None
        if sleep != "deep" and self._supply.has("power") and hasattr(type(gps), "assist"):
            from ._assist import Assistant

            self._assistant = Assistant(gps, self._rest.has_crystal)

    def run(self, slots: "int | None" = None) -> None:
        """Tracks for ever, or for so many slots. In deep sleep, a slot ends with a restart."""
        if not (slots is None or isinstance(slots, (int, float)) and slots >= 0):
            raise ValueError("slots must be a count, as in run(3); run() tracks for ever")
        while slots is None or slots > 0:
            try:
                self._tell(self._cycle())
                self._watch()
            except BaseException:  # such as KeyboardInterrupt: the rest is in the report
                if self._may_run:
                    self._skip_begun_slots()
                    self._put_to_sleep()
                raise
            self._rest.sleep(self._left_ms(), (self._misses, self._tells_sky) + self._anchor)
            slots = slots and slots - 1

    def _cycle(self) -> Report:
        """One slot, up to the module's sleep."""
        gps = self._gps
        self._phase_ms = max(-self._left_ms(), 0) % self._interval_ms
        self._began = self._woke = gps.clock.ticks_ms()
        self._napped_ms = 0
        self._slots = 1
        self._may_run = True
        fix = time_to_fix_ms = None
        error: "Exception | None" = None
        try:
            self._start_module()
            fix = self._search()
            time_to_fix_ms = self._since(self._woke)
            self._plan(fix)
            if self._assistant:
                self._assistant.learn(fix)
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
        awake_ms = self._since(self._began) - self._napped_ms
        return Report(fix, time_to_fix_ms, awake_ms, max(self._left_ms(), 0), error or failure)

    def _tell(self, report: Report) -> None:
        try:
            if self._on_report:
                self._on_report(report)
            elif report.error:
                print("tracker:", repr(report.error))
        except Exception as error:
            print("tracker: on_report raised", repr(error))

    # The schedule.

    def _left_ms(self) -> int:
        """Until the next slot that is used; below 0 once it has begun."""
        return self._slots * self._interval_ms - self._phase_ms - self._since(self._began)

    def _skip_begun_slots(self) -> None:
        self._slots -= min(self._left_ms() // self._interval_ms, 0)

    def _plan(self, fix: "Fix") -> None:
        """Sets the schedule by the fix's time, so that the board's clock cannot make it drift."""
        self._misses = 0
        self._tells_sky = int(self._hears_satellites())
        now_ms = (unix_time(fix) or fix.time_ms // 1000) * 1000 + fix.time_ms % 1000
        # A board that woke a little early is still in time for the slot that it aimed at.
        early_ms = self._interval_ms // 10
        began_ms = now_ms - self._since(self._began)
        self._phase_ms = (began_ms + early_ms) % self._interval_ms - early_ms
        if self._still_slots:
            from .geo import distance

            if self._anchor and distance(self._anchor, fix) < self._still_m:
                self._slots = self._still_slots
            else:
                self._anchor = fix.lat_e7, fix.lon_e7

    # The search.

    def _search(self) -> "Fix":
        """A module that falls silent is revived once, and then searches afresh."""
        for again in False, True:
            if again:
                self._revive()
            if self._assistant:
                self._assistant.prompt(self._was_cut)
            self._was_cut = False
            if fix := self._gps.perform(self._await_good_fix(), False):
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
        while self._since(start) <= self._timeout_ms:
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
                    is_blind = self._since(start) > blind_ms and not fix.valid
                    if is_blind and not self._hears_satellites():
                        raise Timeout("no satellites heard in %d ms" % blind_ms)
            if gps.stats.sentences != sentences:
                heard = gps.clock.ticks_ms()
            elif self._since(heard) > _SILENCE_MS:
                return None
        raise Timeout("no fix passed the gate in %d ms: %s" % (self._timeout_ms, objection))

    def _objection(self, fix: "Fix") -> str:
        """Why the fix does not pass the gate; empty if it does."""
        is_whole = self._gps.is_whole()  # which learns from void epochs too
        if not fix.valid or fix.time_ms is None:
            return "there was no position"
        if not (is_whole and self._gps.is_fresh()):
            return "the epoch was old or incomplete"
        if self._gps.is_recovering():
            return "the module was getting its settings back"
        if (fix.quality or 0) in _ESTIMATED:
            return "the position was an estimate"
        if (fix.sats_used or 0) < self._min_sats:
            return "too few satellites for min_sats, or no GGA"
        limit = self._max_hdop_e3
        if limit is not None and (fix.hdop_e3 is None or fix.hdop_e3 > limit):
            return "HDOP above max_hdop, or no GGA or GSA"
        return ""

    def _hears_satellites(self) -> bool:
        return any(satellite.cn0 for satellite in self._gps.sky)

    # The module's power.

    def _start_module(self) -> None:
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
                    gps.forget()  # in case that turned GSV off
                return
            except Error as error:
                if last_try or isinstance(error, Timeout) and not awake:
                    raise
            gps.perform(self._pause(_START_MS), False)

    def _pause(self, ms: int) -> "Steps[None]":
        start = self._gps.clock.ticks_ms()
        while self._since(start) < ms:
            yield

    def _wake(self) -> None:
        gps = self._gps
        try:
            self._revive()
        except Timeout:
            if not self._supply.only_timer_wakes or self._supply.has("reset"):
                raise
            # The board's clock may be fast, and after a restart nobody knows how the timer stands.
            longest_ms = self._interval_ms * max(self._max_backoff, self._still_slots) // 10 * 11
            nap_ms = min(self._interval_ms // 10, _RETRY_MS)
            while not self._hears_module():
                if self._since(self._began) > longest_ms:
                    raise
                self._rest.nap(nap_ms)
                self._napped_ms += nap_ms
                self._woke = gps.clock.ticks_ms()
            self._revive()
        gps.forget()  # an epoch may be left from before the microcontroller slept

    def _revive(self) -> None:
        """Wakes the module, by a reset if need be."""
        gps = self._gps
        try:
            gps.wake()
        except Timeout:
            if not self._supply.has("reset") and not self._supply.has("power"):
                raise
            self._was_cut |= not self._supply.has("reset")
            gps.reset()

    def _hears_module(self) -> bool:
        gps = self._gps
        sentences = gps.stats.sentences
        gps.clock.sleep_ms(_HEAR_MS)
        try:
            gps.perform(gps.catch_up(), False)
        except Exception:
            pass  # a callback of the receiver's
        return gps.stats.sentences != sentences

    def _put_to_sleep(self) -> "Exception | None":
        """Tries every means. Gives the first error if the module confirmed none of them."""
        gps = self._gps
        timed = self._supply.only_timer_wakes
        error = None
        self._may_run = True
        for attempt in range(3):
            waking = attempt > 0  # only the acknowledgement may have been lost
            try:
                if waking:
                    self._revive()
                    waking = False
                seconds = self._left_ms() // 1000
                if timed and seconds < _SHORTEST_TIMER_S:
                    return None
                gps.sleep(seconds if timed else 0)
                self._was_cut |= not self._supply.keeps_power
            except Unsupported:
                pass  # it has no way to sleep: only the microcontroller does
            except Exception as caught:  # a callback of the receiver's can raise anything
                error = error or caught
                if waking and isinstance(caught, Timeout):
                    break
                continue
            self._may_run = False
            return None
        if self._supply.cut_off():
            self._was_cut = True
            self._may_run = False
        return error

    def _watch(self) -> None:
        """Between slots, looks after a module that would not sleep, or that no pin holds down."""
        # Such a module streams when it runs, so it is enough to listen.
        streams = self._supply.may_restart
        powered = self._supply.keeps_power or not self._supply.has("power")
        may_reboot = streams and powered and not self._rest.powers_down
        nap_ms = _RETRY_MS
        while self._may_run or may_reboot:
            if not self._may_run:
                nap_ms = _WATCH_MS
            if self._left_ms() < nap_ms + _RETRY_MS:
                return
            self._rest.nap(nap_ms)
            nap_ms = min(nap_ms * 2, _WATCH_MS) if self._may_run else _RETRY_MS
            if not streams or self._hears_module():
                self._put_to_sleep()
