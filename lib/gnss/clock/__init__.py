"""Calendar time from a fix: Unix time, local time and the board's real-time clock."""

from .. import const
from .._calendar import NOT_BEFORE, to_date, to_day
from .._calendar import unix_time as unix_time
from ..errors import require

if False:
    from .._types import Date, FixOrPoint, RealTimeClock

_UNKNOWN_AGE = const(0x1FFFFFFF)  # a receiver's `age_ms`, if it cannot tell


def local_time(
    fix: "FixOrPoint", offset_minutes: "int | str", not_before: "Date | None" = NOT_BEFORE
) -> "tuple[int, ...] | None":
    """(year, month, day, hour, minute, second, weekday, yearday), as `time.localtime` gives.

    In place of the minutes east of UTC, a POSIX TZ string gives daylight saving time too.
    """
    seconds = unix_time(fix, not_before)
    offset = _offset(offset_minutes, seconds or 0)  # a wrong one is refused even before a fix
    if seconds is None or fix.time_ms is None:
        return None
    fields = _split(seconds + offset)
    return fields if fix.time_ms < 86_400_000 else fields[:5] + (60,) + fields[6:]


def set_rtc(
    fix: "FixOrPoint",
    rtc: "RealTimeClock | None" = None,
    age_ms: "int | None" = 0,
    not_before: "Date | None" = NOT_BEFORE,
) -> bool:
    """Set the clock to the fix's UTC plus `age_ms`. False if the fix has no trustworthy time."""
    require(rtc is None or hasattr(rtc, "datetime"), "rtc", rtc)
    if age_ms is not None and (not isinstance(age_ms, int) or age_ms < 0):
        raise ValueError("age_ms must be an integer, 0 or more")
    seconds = unix_time(fix, not_before)
    if seconds is None or fix.time_ms is None or age_ms == _UNKNOWN_AGE:
        return False
    if rtc is None:
        from machine import RTC

        rtc = RTC()
    later, ms = divmod(fix.time_ms % 1000 + (age_ms or 0), 1000)
    year, month, day, hour, minute, second, weekday, _ = _split(seconds + later)
    # Calendar fields mean the same under any epoch. ESP32 takes microseconds; rp2 ignores them.
    rtc.datetime((year, month, day, weekday, hour, minute, second, ms * 1000))
    return True


def _offset(zone: "int | str", seconds: int) -> int:
    """Seconds east of UTC, at that Unix time."""
    if isinstance(zone, str):
        from ._zone import Zone

        try:
            return Zone(zone).offset(seconds)
        except ValueError:
            pass  # the check below has the words
    require(isinstance(zone, int) and -1440 < zone < 1440, "offset_minutes", zone)
    return int(zone) * 60


def _split(seconds: int) -> "tuple[int, ...]":
    day, second = divmod(seconds, 86400)
    date = to_date(day)
    yearday = day - (to_day((date[0], 1, 1)) or 0) + 1
    return date + (second // 3600, second // 60 % 60, second % 60, (day + 3) % 7, yearday)
