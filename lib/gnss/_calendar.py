"""Dates as days since 1970. `time` will not do: its epoch and range differ between ports."""

from . import const
from .errors import require

if False:
    from ._types import Date, FixOrPoint

NOT_BEFORE = (2020, 1, 1)

_ROLLOVER_DAYS = const(7168)  # 1024 weeks
# Both conversions count from 1 March of year 0, so that a leap day ends its year.
_DAYS_TO_1970 = const(719468)


def _days_to_march(year: int) -> int:
    return year * 365 + year // 4 - year // 100 + year // 400


def to_date(day: int) -> "tuple[int, int, int]":
    day += _DAYS_TO_1970
    year = day * 400 // 146097 + 1
    while _days_to_march(year) > day:
        year -= 1
    day -= _days_to_march(year)
    month = (5 * day + 2) // 153
    return year + month // 10, (month + 2) % 12 + 1, day - (153 * month + 2) // 5 + 1


def to_day(date: "Date | None") -> "int | None":
    """None unless `date` is a (year, month, day) that exists."""
    try:
        year, month, day = date or ()
        days = _days_to_march(year - (month < 3)) + (153 * ((month + 9) % 12) + 2) // 5 + day
    except (TypeError, ValueError):
        return None
    days -= _DAYS_TO_1970 + 1
    return days if isinstance(days, int) and to_date(days) == (year, month, day) else None


def first_day(not_before: "Date | None") -> "int | None":
    """Check a user's `not_before` and give it as a day."""
    day = to_day(not_before)
    if day is None and not_before is not None:
        raise ValueError("not_before must be a (year, month, day) or None")
    return day


def true_day(date: "Date | None", first: "int | None") -> "int | None":
    """The day of `date`, moved on by whole GPS week rollovers until it is not before `first`."""
    day = to_day(date)
    if day is None or first is None or day >= first:
        return day
    return first + (day - first) % _ROLLOVER_DAYS


def to_seconds(day: "int | None", time_ms: "int | None") -> "int | None":
    """Unix time. A leap second repeats 23:59:59, which keeps it on its own date."""
    if day is None or time_ms is None:
        return None
    return day * 86400 + min(time_ms // 1000, 86399)


def unix_time(fix: "FixOrPoint", not_before: "Date | None" = NOT_BEFORE) -> "int | None":
    """Seconds since 1970 on every port, or None unless the fix is valid and dated.

    A date earlier than `not_before` is taken for a 1024-week rollover and moved on.
    """
    require(hasattr(fix, "valid"), "fix", fix)
    first = first_day(not_before)
    # Before a fix, modules send dates such as 1980-01-06 or 2080-01-05.
    if not fix.valid:
        return None
    return to_seconds(true_day(fix.date, first), fix.time_ms)
