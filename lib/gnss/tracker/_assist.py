"""What a tracker can tell a module that it switched off. Loaded only if that module can use it.

It is kept in RAM alone: after a restart or a deep sleep nobody knows how much time has passed.
"""

from .. import _WRAP, const
from .._calendar import unix_time
from ..errors import Error

if False:
    from ..fix import Fix
    from ..receiver import Receiver

# The most that the board's clock is taken to gain or lose, in millionths.
_UNTRIED_PPM = const(100_000)  # until two fixes have timed it
_OSCILLATOR_PPM = const(50_000)  # an RC oscillator also drifts with the temperature
_CRYSTAL_PPM = const(200)

_LEAST_TOP_SPEED = const(100)  # m/s: a fast train, or a balloon in the jet stream
_FIX_ERROR_M = const(100)
_FARTHEST_M = const(1_000_000)  # beyond this it is not even a rough position


class Assistant:
    def __init__(self, gps: "Receiver", has_crystal: bool) -> None:
        """An ESP32 has no crystal in light sleep, only an RC oscillator."""
        self._gps = gps
        self._least_ppm = _CRYSTAL_PPM if has_crystal else _OSCILLATOR_PPM
        self._ppm = _UNTRIED_PPM
        self._position: "tuple[int, int] | None" = None  # of the latest fix, while that is of use
        self._fix_ms = 0  # its time since 1970
        self._fixed_at = 0  # and in ticks
        self._cuts = 0  # of the power, as of the last search
        self._top_speed = 0
        self._height_m = 0  # a module is told sea level, so this counts as an error

    def learn(self, fix: "Fix") -> None:
        """Takes a fix that has only just come."""
        seconds = unix_time(fix)
        if seconds is None:
            self._position = None
            return
        fix_ms = seconds * 1000 + fix.time_ms % 1000
        if self._position:
            counted_ms = max(self._age_ms(), 1)
            seen_ppm = abs(fix_ms - self._fix_ms - counted_ms) * 1_000_000 // counted_ms
            self._ppm = max(2 * seen_ppm, self._least_ppm)
        self._position = fix.lat_e7, fix.lon_e7
        self._fix_ms, self._fixed_at = fix_ms, self._gps.clock.ticks_ms()
        self._top_speed = max(2 * (fix.speed_mm_s or 0) // 1000, _LEAST_TOP_SPEED)
        self._height_m = abs(fix.alt_mm or 0) // 1000

    def assist(self) -> None:
        """Before every search, so that an old fix is dropped long before the ticks wrap."""
        cuts = self._gps.supply().cuts
        was_cut, self._cuts = cuts != self._cuts, cuts
        if self._position and self._estimate()[2] > _FARTHEST_M:
            self._position = None
        if not (was_cut and self._position):
            return
        gps = self._gps
        try:
            gps._perform(gps._catch_up())  # a recovery ends first, or the time would grow stale
            now, accuracy_s, accuracy_m = self._estimate()
            gps.assist(now, self._position, accuracy_s=accuracy_s, accuracy_m=accuracy_m)
        except (Error, ValueError, MemoryError):
            pass  # the search only takes longer

    def _estimate(self) -> "tuple[int, int, int]":
        """The Unix time, and the most that it and the position can be out, in s and m."""
        age_ms = self._age_ms()
        drift_ms = age_ms * self._ppm // 1_000_000
        # A fix comes up to a second after its time, and the fraction is dropped: hence 1 s more.
        now = (self._fix_ms + age_ms) // 1000 + 1
        accuracy_m = _FIX_ERROR_M + self._height_m + (age_ms + drift_ms) * self._top_speed // 1000
        return now, 2 + (drift_ms + 500) // 1000, accuracy_m

    def _age_ms(self) -> int:
        return self._gps.clock.ticks_ms() - self._fixed_at & _WRAP
