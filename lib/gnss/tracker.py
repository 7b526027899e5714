"""A battery tracker's duty cycle: wake, get a good fix, hand it over, sleep until the next slot."""

from collections import namedtuple

from ._port import const
from ._power import drive
from ._rest import Rest
from .clock import unix_time
from .errors import Error, Timeout, Unsupported
from .protocols.nmea import within

if False:
    from collections.abc import Callable
    from typing import Any

    from .fix import Fix

_WRAP = const(0x3FFFFFFF)
_LONGEST_S = const(5 * 86400)  # well inside the period of the ticks
_SHORTEST_SLEEP_MS = const(12_000)  # the LC02H's timer starts at 10 s
_SHORTEST_SEARCH_MS = const(15_000)
_FULL_SEARCH_EVERY = const(8)
_RETRY_MS = const(30_000)
_SILENCE_MS = const(10_000)
_WAIT_MS = const(10)
_ESTIMATED = (6, 7, 8)  # qualities: dead reckoning, manual input, simulation

Report = namedtuple("Report", ("fix", "time_to_fix_ms", "awake_ms", "sleep_ms", "error"))


class Tracker:
    """Calls `on_fix` once in each slot. Slots start at multiples of `interval_s` in UTC."""

    def __init__(
        self,
        gps: "Any",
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
        watchdog: "Any" = None,
        setup: "Callable[[Any], object] | None" = None,
        on_report: "Callable[[Report], object] | None" = None,
        state_file: str = "tracker.state",
    ) -> None:
        self._interval_ms = within("interval_s", interval_s, 15, _LONGEST_S) * 1000
        self._timeout_ms = within("timeout_s", timeout_s, 1, 3600) * 1000
        self._min_sats = within("min_sats", min_sats, 0, 64)
        self._settle_ms = within("settle_s", settle_s, 0, timeout_s - 1) * 1000
        self._max_backoff = within("max_backoff", max_backoff, 1, _LONGEST_S // interval_s)
        if within("still_interval_s", still_interval_s, 0, _LONGEST_S) % interval_s:
            raise ValueError("still_interval_s must be a multiple of interval_s")
        if still_m <= 0 or max_hdop is not None and max_hdop <= 0:
            raise ValueError("still_m and max_hdop must be above 0")
        self._still_slots = still_interval_s // interval_s
        self._still_m = still_m
        self._max_hdop_e3 = max_hdop and round(max_hdop * 1000)
        self._gps = gps
        self._on_fix = on_fix
        self._setup = setup
        self._on_report = on_report
        self._rest = Rest(gps, sleep, watchdog, state_file)
        self._misses, self._anchor = self._rest.recall()
        self._began = self._next_slot = gps._clock.ticks_ms()
        self._woke = self._began
        self._phase_ms = 0  # how far into its slot the cycle began
        self._slots = 1  # from that slot to the next one that is used

    def run(self, slots: "int | None" = None) -> None:
        """Tracks for ever, or for so many slots. In deep sleep, a slot ends with a restart."""
        while slots is None or slots > 0:
            report = self.cycle()
            try:
                if self._on_report:
                    self._on_report(report)
                elif report.error:
                    print("tracker:", repr(report.error))
            except Exception as error:
                print("tracker: on_report raised", repr(error))
            self._rest.sleep(self._remaining_ms(), self._misses, self._anchor)
            slots = slots and slots - 1

    def cycle(self) -> Report:
        """One slot, up to the module's sleep. What fails is in the report, not raised."""
        gps = self._gps
        self._began = self._woke = gps._clock.ticks_ms()
        late_ms = gps._since(self._next_slot)
        self._phase_ms = late_ms % self._interval_ms if late_ms < _WRAP // 2 else 0
        self._slots = 1
        fix = time_to_fix_ms = None
        error: "Exception | None" = None
        try:
            self._wake()
            if self._setup:
                self._setup(gps)
                self._setup = None
            fix = self._search()
            time_to_fix_ms = gps._since(self._woke)
            self._plan(fix)
            self._on_fix(fix)
        except Exception as caught:
            error = caught
            if not fix:
                # Past 16, only the place in the round of full searches matters.
                self._misses += 1
                if self._misses == 16 + _FULL_SEARCH_EVERY:
                    self._misses = 16
                self._slots = min(1 << self._misses - 1, self._max_backoff)
        finally:
            error = self._put_to_sleep() or error
        sleep_ms = self._remaining_ms()
        self._next_slot = gps._clock.ticks_ms() + sleep_ms & _WRAP
        return Report(fix, time_to_fix_ms, gps._since(self._woke), sleep_ms, error)

    def _remaining_ms(self, at_least: int = 0) -> int:
        """Until the next slot that is used, skipping any that is nearer than `at_least`."""
        while True:
            ms = self._slots * self._interval_ms - self._phase_ms - self._gps._since(self._began)
            if ms >= at_least:
                return ms
            self._slots += 1

    def _wake(self) -> None:
        gps = self._gps
        was_asleep = gps.asleep
        # Only its own timer can wake an LC02H with no pin, and after a restart we don't know when.
        pinless = gps._pins["wake"] is None and gps._pins["reset"] is None
        longest_ms = self._interval_ms * max(self._max_backoff, self._still_slots) + _RETRY_MS
        while True:
            try:
                self._revive()
                break
            except Error:
                waiting = pinless and hasattr(gps, "_has_timer")
                if not waiting or gps._since(self._began) > longest_ms:
                    raise
            self._rest.nap(_RETRY_MS)
            self._woke = gps._clock.ticks_ms()
        if not was_asleep:
            gps._cut()  # an epoch may be left from before the microcontroller slept

    def _revive(self) -> None:
        """Wakes the module, by a reset if need be."""
        gps = self._gps
        try:
            gps.wake()
        except Timeout:
            if gps._pins["reset"] is None and gps._pins["power"] is None:
                raise
            gps.reset()

    def _search(self) -> "Fix":
        """The first fix that has passed the gate for the settling time."""
        gps = self._gps
        start = heard = gps._clock.ticks_ms()
        # After misses, give up sooner unless satellites are heard: no slot with sky is lost.
        blind_ms = max(self._timeout_ms >> self._misses % _FULL_SEARCH_EVERY, _SHORTEST_SEARCH_MS)
        good_since = None
        revived = False
        while True:
            fixes = gps._fixes
            if gps._idle():
                gps._clock.sleep_ms(_WAIT_MS)
            if gps._fixes != fixes:
                heard = gps._clock.ticks_ms()
                if not self._passes(gps.fix):
                    good_since = None
                else:
                    if good_since is None:
                        good_since = gps.fix.time_ms
                    if (gps.fix.time_ms - good_since) % 86_400_000 >= self._settle_ms:
                        return gps.fix.copy()
                if gps._since(start) > blind_ms and not any(s.cn0 for s in gps.sky):
                    raise Timeout("no satellites heard in %d ms" % blind_ms)
            elif gps._since(heard) > _SILENCE_MS:
                if revived:
                    raise Timeout("the module stopped sending")
                revived = True
                self._revive()
                heard = gps._clock.ticks_ms()
            if gps._since(start) > self._timeout_ms:
                raise Timeout("no fix passed the gate in %d ms" % self._timeout_ms)

    def _passes(self, fix: "Fix") -> bool:
        if not fix.valid or fix.time_ms is None or self._gps._stale:
            return False
        if self._max_hdop_e3 and (fix.hdop_e3 is None or fix.hdop_e3 > self._max_hdop_e3):
            return False
        return (fix.sats_used or 0) >= self._min_sats and (fix.quality or 0) not in _ESTIMATED

    def _plan(self, fix: "Fix") -> None:
        """Sets the schedule by the fix's time, so that the board's clock cannot make it drift."""
        self._misses = 0
        now_ms = (unix_time(fix) or fix.time_ms // 1000) * 1000 + fix.time_ms % 1000
        # A board that woke a little early is still in time for the slot that it aimed at.
        early_ms = self._interval_ms // 10
        began_ms = now_ms - self._gps._since(self._began)
        self._phase_ms = (began_ms + early_ms) % self._interval_ms - early_ms
        if self._still_slots:
            from .geo import distance

            if self._anchor and distance(self._anchor, fix) < self._still_m:
                self._slots = self._still_slots
            else:
                self._anchor = fix.lat_e7, fix.lon_e7

    def _put_to_sleep(self) -> "Exception | None":
        """Tries every means, and while time remains tries again. Gives the last error, if any."""
        gps = self._gps
        timed = hasattr(gps, "_has_timer") and gps._pins["wake"] is None
        failures = 0
        while True:
            try:
                if not gps.asleep:
                    gps.sleep(self._remaining_ms(_SHORTEST_SLEEP_MS) // 1000 if timed else 0)
                return None
            except Unsupported:
                return None  # it has no way to sleep: only the microcontroller does
            except Exception as error:  # a callback of the receiver's can raise anything
                failures += 1
                if failures > 2:
                    if drive(gps, "power", 0) or self._remaining_ms() < 2 * _RETRY_MS:
                        return error
                    self._rest.nap(_RETRY_MS)
            try:
                self._revive()
            except Exception:
                pass  # the next try to sleep will tell
