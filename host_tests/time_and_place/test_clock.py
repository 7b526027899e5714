"""Calendar time, against CPython's datetime."""

from datetime import date, datetime, timedelta
from types import SimpleNamespace

import pytest
from gnss.clock import local_time, set_rtc, unix_time
from hypothesis import example, given
from hypothesis import strategies as st

moments = st.datetimes(datetime(2020, 1, 1), datetime(2200, 1, 1))


def fix_at(moment, **changes):
    time_ms = (moment - datetime(*moment.timetuple()[:3])) // timedelta(milliseconds=1)
    fields = {"valid": True, "date": moment.timetuple()[:3], "time_ms": time_ms}
    return SimpleNamespace(**{**fields, **changes})


def seconds(moment):
    return (moment - datetime(1970, 1, 1)) // timedelta(seconds=1)


class RTC:
    setting = None

    def datetime(self, setting):
        self.setting = setting


@given(moments, st.integers(-1439, 1439))
@example(datetime(2024, 12, 31, 23, 30), 345)
@example(datetime(2024, 3, 1, 0, 10), -210)
@example(datetime(2100, 2, 28, 23, 59, 59), 1)
def test_unix_and_local_time(moment, offset):
    assert unix_time(fix_at(moment)) == seconds(moment)
    assert (
        local_time(fix_at(moment), offset) == (moment + timedelta(minutes=offset)).timetuple()[:8]
    )


@pytest.mark.slow
def test_every_day_for_two_centuries():
    for day in range(200 * 365):
        moment = datetime(1970, 1, 1) + timedelta(days=day)
        assert unix_time(fix_at(moment), not_before=None) == day * 86400


@given(st.dates(date(2000, 1, 1), date(2060, 1, 1)), st.integers(0, 7167), st.integers(0, 2))
@example(date(2020, 1, 1), 0, 1)
@example(date(2020, 1, 1), 7167, 1)
def test_rollovers_are_undone_for_1024_weeks_from_not_before(first, days, rollovers):
    moment = datetime(first.year, first.month, first.day, 12) + timedelta(days=days)
    sent = fix_at(moment - timedelta(weeks=1024 * rollovers))
    assert unix_time(sent, first.timetuple()[:3]) == seconds(moment)


def test_all_three_correct_a_rollover_by_default():
    sent, rtc = fix_at(datetime(2025, 4, 7) - timedelta(weeks=1024)), RTC()
    assert unix_time(sent) == seconds(datetime(2025, 4, 7))
    assert set_rtc(sent, rtc) and rtc.setting[:3] == local_time(sent, 0)[:3] == (2025, 4, 7)


@pytest.mark.parametrize(
    "fault",
    [{"valid": False}, {"date": None}, {"time_ms": None}, {"date": (2025, 2, 29)}]
    + [{"date": (2025, 13, 1)}, {"date": (2000, 0, 0)}],
)
def test_an_untrustworthy_time_is_not_used(fault):
    fix, rtc = fix_at(datetime(2025, 1, 1), **fault), RTC()
    assert (unix_time(fix), local_time(fix, 60), set_rtc(fix, rtc, None)) == (None, None, False)
    assert rtc.setting is None


def test_a_leap_second_stays_on_its_date():
    fix = fix_at(datetime(2026, 12, 31), time_ms=86_400_200)
    assert unix_time(fix) == seconds(datetime(2026, 12, 31, 23, 59, 59))
    assert local_time(fix, 60) == (2027, 1, 1, 0, 59, 60, 4, 1)


@given(moments, st.integers(0, 100_000))
@example(datetime(2025, 12, 31, 23, 59, 59, 800_000), 300)
def test_the_rtc_gets_the_time_of_the_fix_plus_its_age(moment, age_ms):
    rtc, now = RTC(), moment + timedelta(milliseconds=age_ms)
    assert set_rtc(fix_at(moment), rtc, age_ms) is True
    fields = now.timetuple()
    assert rtc.setting == (*fields[:3], now.weekday(), *fields[3:6], now.microsecond // 1000 * 1000)


def test_bad_arguments_are_refused_even_without_a_fix():
    fix = fix_at(datetime(2025, 1, 1), valid=False)
    for offset in (5.5, 1440, -1440, None):
        with pytest.raises(ValueError, match="offset_minutes"):
            local_time(fix, offset)
    for not_before in (2020, "2020-01-01", (2020, 2, 30), (2020, 1), (2020.0, 1, 1)):
        with pytest.raises(ValueError, match="not_before"):
            unix_time(fix, not_before)
    with pytest.raises(ValueError, match="age_ms"):
        set_rtc(fix, RTC(), -1)


def test_the_rtc_of_an_emulated_rp2040_past_2038(pico):
    script = """
import time
from gnss.clock import set_rtc, unix_time
class Fix:
    valid, date, time_ms = True, (2040, 2, 29), 45_296_000
print(set_rtc(Fix), unix_time(Fix))
time.sleep_ms(2)
print(time.gmtime()[:5], time.gmtime()[6])
"""
    moment = datetime(2040, 2, 29, 12, 34, 56)
    with pico() as board:
        output = board.run(script)
    assert output == f"True {seconds(moment)}\n(2040, 2, 29, 12, 34) {moment.weekday()}\n"
