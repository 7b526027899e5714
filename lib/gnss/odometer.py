"""Distance travelled, which does not grow while the receiver stands still.

A position wanders by metres, so a sum of the steps between fixes grows by kilometres a day. This
adds longer straight legs instead. A module measures its speed apart from its position, and far
better, so the legs can be short while the speed shows movement.
"""

from math import cos, radians, sin

from .errors import require
from .geo import distance, to_position

if False:
    from ._types import Place

_LEG_M = 10  # long enough that noise adds little, and short enough to follow a path
_FAST_LEG_M = 5
_MOVING_M_S = 0.3
_NOISE_M_S = 0.4  # what a speed may show at rest
_FAST_M_S = 3  # no noise shows this twice in a row
_SMOOTHING_MS = 12_000


class Odometer:
    """`wander_m` is further than the position strays while the receiver stands still."""

    def __init__(self, wander_m: float = 40) -> None:
        require(isinstance(wander_m, (int, float)) and wander_m > 0, "wander_m", wander_m)
        self.distance_mm = 0  # an integer, since a board's float would drop the legs of a long trip
        self._wander_m = wander_m
        self._counted_to: "tuple[int, int] | None" = None
        self._far: "tuple[int, int] | None" = None  # the last position, if it was beyond the wander
        self._north = self._east = 0.0  # the smoothed velocity
        self._time_ms: "int | None" = None
        self._course_mdeg = 0
        self._was_fast = False

    def update(self, fix: "Place") -> float:
        """Takes the next fix, and gives the metres so far. An invalid fix changes nothing."""
        if getattr(fix, "valid", True):
            self._follow(to_position(fix), self._leg_m(fix))
        return self.distance_mm / 1000

    def _follow(self, here: "tuple[int, int]", leg_m: float) -> None:
        start = self._counted_to = self._counted_to or here
        # One far position may be a reflected signal. A second shows that the first was true.
        if self._far and distance(start, here) >= self._wander_m:
            start = self._add_leg(start, self._far)
        gap_m = distance(start, here)
        self._far = here if gap_m >= self._wander_m else None
        if gap_m >= leg_m and not self._far:
            self._add_leg(start, here)

    def _add_leg(self, start: "tuple[int, int]", end: "tuple[int, int]") -> "tuple[int, int]":
        self.distance_mm += round(distance(start, end) * 1000)
        self._counted_to = end
        return end

    def _leg_m(self, fix: "Place") -> float:
        """The shortest leg that is sure to be movement."""
        speed = (getattr(fix, "speed_mm_s", None) or 0) / 1000
        was_fast, self._was_fast = self._was_fast, speed > _FAST_M_S
        is_moving = self._is_moving(fix, speed)
        if was_fast and self._was_fast:
            return _FAST_LEG_M
        return _LEG_M if is_moving else self._wander_m

    def _is_moving(self, fix: "Place", speed: float) -> bool:
        """Noise points every way, and so cancels in a smoothed velocity. Walking does not."""
        course_mdeg = getattr(fix, "course_mdeg", None)
        if course_mdeg is None or course_mdeg == self._course_mdeg:
            # At rest, modules leave the course out or hold it, and then nothing cancels.
            speed = max(speed - _NOISE_M_S, 0)
        else:
            self._course_mdeg = course_mdeg
        course = radians(self._course_mdeg / 1000)
        # The speed and the time are capped, so that no single fix can tip the balance.
        speed = min(speed, 1)
        before, now = self._time_ms, getattr(fix, "time_ms", None)
        self._time_ms = now
        step_ms = 1000 if before is None or now is None else min(abs(now - before), 1000)
        self._north += (speed * cos(course) - self._north) * step_ms / _SMOOTHING_MS
        self._east += (speed * sin(course) - self._east) * step_ms / _SMOOTHING_MS
        return self._north**2 + self._east**2 > _MOVING_M_S**2
