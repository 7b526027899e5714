"""Dates and days since 1970, without `time`, whose epoch depends on the port."""

DAY_MS = 86_400_000

_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def _days_before(year: int) -> int:
    past = year - 1
    return past * 365 + past // 4 - past // 100 + past // 400 - 719_162


def _month_days(year: int, month: int) -> int:
    if month == 2:
        return _days_before(year + 1) - _days_before(year) - 337
    return _MONTH_DAYS[month - 1]


def to_unix_ms(year: int, month: int, day: int, hour: int, minute: int, second: int) -> int:
    if not (1 <= month <= 12 and 1 <= day <= _month_days(year, month)):
        raise ValueError("no such date")
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
        raise ValueError("no such time of day")
    days = _days_before(year) + sum(_month_days(year, m) for m in range(1, month)) + day - 1
    return days * DAY_MS + ((hour * 60 + minute) * 60 + second) * 1000


def to_date(days: int) -> "tuple[int, int, int]":
    year = 1970 + days // 365
    while _days_before(year) > days:
        year -= 1
    days -= _days_before(year)
    month = 1
    while days >= _month_days(year, month):
        days -= _month_days(year, month)
        month += 1
    return year, month, days + 1
