"""The offset from UTC under a POSIX TZ string, such as "CET-1CEST,M3.5.0,M10.5.0/3"."""

from .._calendar import to_date, to_day

if False:
    # When the clocks change: the form ("M", "J" or ""), its numbers, and the local time in seconds.
    Rule = tuple[str, list[int], int]

_LIMITS = {"M": ((1, 12), (1, 5), (0, 6)), "J": ((1, 365),), "": ((0, 365),)}


class Zone:
    """A string that is not well formed raises ValueError."""

    def __init__(self, text: str) -> None:
        names, *rules = text.strip().split(",")
        # POSIX counts offsets to the west, and these are to the east.
        offset, rest = _split_offset(names)
        self._standard = self._summer = -_seconds(offset, 24)
        if len(rules) != (2 if rest else 0):  # to guess the rules would give wrong times
            raise ValueError
        if rest:
            offset, rest = _split_offset(rest)
            if rest:
                raise ValueError
            self._summer = -_seconds(offset, 24) if offset else self._standard + 3600
        self._rules = [_rule(rule) for rule in rules]

    def offset(self, unix_time: int) -> int:
        """Seconds east of UTC at that moment."""
        if not self._rules:
            return self._standard
        start, end = self._rules
        this_year = to_date(unix_time // 86400)[0]
        changes = []
        # A rule's time can move its change into the year before or after.
        for year in range(this_year - 2, this_year + 2):
            changes.append((_local_moment(start, year) - self._standard, True))
            changes.append((_local_moment(end, year) - self._summer, False))
        # Summer time that starts just as it ends lasts all year.
        _, is_summer = max(change for change in changes if change[0] <= unix_time)
        return self._summer if is_summer else self._standard


def _split_offset(text: str) -> "tuple[str, str]":
    """Skips a name, such as "CET" or "<+03>". Gives the offset after it, and the rest."""
    if text.startswith("<"):
        start = text.index(">") + 1
    else:
        start = 0
        while text[start : start + 1].isalpha():
            start += 1
    if start < 3:
        raise ValueError
    rest = text[start:].lstrip("+-:0123456789")
    return text[start : len(text) - len(rest)], rest


def _number(text: str, low: int, high: int) -> int:
    if not (text.isdigit() and low <= int(text) <= high):
        raise ValueError
    return int(text)


def _seconds(text: str, most_hours: int) -> int:
    """From [+-]hh[:mm[:ss]]."""
    hours, *smaller = (text[1:] if text[:1] in "+-" else text).split(":")
    minutes, seconds = smaller + ["0"] * (2 - len(smaller))
    total = _number(hours, 0, most_hours) * 3600 + _number(minutes, 0, 59) * 60
    total += _number(seconds, 0, 59)
    return -total if text[0] == "-" else total


def _rule(text: str) -> "Rule":
    day, time = text.split("/") if "/" in text else (text, "2")
    form = day[0] if day[:1] in ("M", "J") else ""
    parts = day[len(form) :].split(".")
    if len(parts) != len(_LIMITS[form]):
        raise ValueError
    numbers = [_number(part, *limits) for part, limits in zip(parts, _LIMITS[form])]
    return form, numbers, _seconds(time, 167)


def _first_of(year: int, month: int) -> int:
    return to_day((year + month // 13, (month - 1) % 12 + 1, 1)) or 0


def _local_moment(rule: "Rule", year: int) -> int:
    """Seconds since 1970 on the local clock, when `rule` changes it in that year."""
    form, numbers, time = rule
    if form == "M":
        month, week, weekday = numbers
        day = _first_of(year, month)
        day += (weekday - day - 4) % 7 + 7 * (week - 1)  # day 0 was a Thursday, and Sunday is 0
        if day >= _first_of(year, month + 1):  # week 5 means the last
            day -= 7
    elif form == "J":  # from 1, never counting 29 February, so that 60 is always 1 March
        day = numbers[0] + (_first_of(year, 1) - 1 if numbers[0] < 60 else _first_of(year, 3) - 60)
    else:
        day = _first_of(year, 1) + numbers[0]
    return day * 86400 + time
