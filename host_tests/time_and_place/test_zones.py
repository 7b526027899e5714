"""Local time from a POSIX TZ string, against the C library and zoneinfo."""

import time
import zoneinfo
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import pytest
from gnss.clock import local_time

UNUSUAL = [
    "UTC0",
    "<+0545>-5:45",
    "AAA+3:25:45",
    "CET-1CEST,M3.5.0,M10.5.0/3",
    "AEST-10AEDT,M10.1.0,M4.1.0/3",
    "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
    "IST-1GMT0,M10.5.0,M3.5.0/1",  # its winter is the exception
    "<-02>2<-01>,M3.5.0/-1,M10.5.0/0",
    "IST-2IDT,M3.4.4/26,M10.5.0",
    "AAA3BBB,M2.5.6/-100:30,M11.5.3/+167",
    "AAA3BBB,M2.5.0,M12.2.1",
    "<+0330>-3:30<+0430>,J79/24,J263/24",
    "AAA-8BBB,J59,J60/12:30:15",
    "AAA5BBB,59,300/1",
    "AAA5BBB3,280,58",
]
YEARS = (2023, 2024, 2032, 2038, 2099)


def fix_at(seconds):
    date = datetime.fromtimestamp(seconds, UTC).timetuple()[:3]
    return SimpleNamespace(valid=True, date=date, time_ms=seconds % 86400 * 1000)


def moments(offset_at, years):
    """One in every four weeks, and the seconds on either side of each change of the offset."""
    for year in years:
        start = int(datetime(year, 1, 1, tzinfo=UTC).timestamp())
        for day in range(365):
            low, high = start + day * 86400, start + (day + 1) * 86400
            if day % 28 == 0:
                yield low
            if offset_at(low) != offset_at(high):
                while high - low > 1:
                    middle = (low + high) // 2
                    same = offset_at(middle) == offset_at(low)
                    low, high = (middle, high) if same else (low, middle)
                yield from (low, high)


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the C library's TZ cannot be set here")
@pytest.mark.parametrize("zone", UNUSUAL)
def test_against_the_c_library(zone):
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", zone)
            time.tzset()
            times = list(moments(lambda seconds: time.localtime(seconds).tm_gmtoff, YEARS))
            expected = [time.localtime(seconds)[:8] for seconds in times]
    finally:
        time.tzset()
    assert len(times) == len(YEARS) * (18 if "," in zone else 14)
    assert [local_time(fix_at(seconds), zone) for seconds in times] == expected


def test_every_rule_in_the_time_zone_database():
    rules = {}
    for folder in zoneinfo.TZPATH:
        for name in sorted(zoneinfo.available_timezones()):
            if (file := Path(folder, name)).is_file():
                rules[file.read_bytes().split(b"\n")[-2].decode()] = name  # its last line
    if not rules:
        pytest.skip("no time zone database")
    assert len(rules) > 50
    for rule, name in rules.items():
        zone = zoneinfo.ZoneInfo(name)

        def at(seconds, zone=zone):
            return datetime.fromtimestamp(seconds, zone)

        # Some zones list exceptions to their rule until the 2080s.
        for seconds in moments(lambda seconds: at(seconds).utcoffset(), (2091, 2092, 2096)):
            assert local_time(fix_at(seconds), rule) == at(seconds).timetuple()[:8], name


@pytest.mark.parametrize(
    "zone, utc, local",
    [
        # Summer time all year.
        ("EST5EDT,0/0,J365/25", "2026-01-01T04:59:59", (2026, 1, 1, 0, 59, 59)),
        ("EST5EDT,0/0,J365/25", "2026-01-01T05:00:00", (2026, 1, 1, 1, 0, 0)),
        # 48 hours before 1 January, and 72 hours after 31 December.
        ("AAA0BBB,J1/-48,J180", "2025-12-29T23:59:59", (2025, 12, 29, 23, 59, 59)),
        ("AAA0BBB,J1/-48,J180", "2025-12-30T00:00:00", (2025, 12, 30, 1, 0, 0)),
        ("AAA0BBB,J180,J365/72", "2026-01-02T22:59:59", (2026, 1, 2, 23, 59, 59)),
        ("AAA0BBB,J180,J365/72", "2026-01-02T23:00:00", (2026, 1, 2, 23, 0, 0)),
    ],
)
def test_a_change_near_the_new_year(zone, utc, local):
    seconds = int(datetime.fromisoformat(utc + "Z").timestamp())
    assert local_time(fix_at(seconds), zone)[:6] == local


BAD = (
    "|UTC|60|Europe/Berlin|+01:00|CET-1CEST|CET-1,M3.5.0,M10.5.0|CET-1CEST,M3.5.0|CET-25|CET--1"
    "|CET-1:60|CET-1:0:0:0|<+03-3|CET-1CEST-2X,J1,J2|CET-1CEST,M13.1.0,J2|CET-1CEST,M3.6.0,J2"
    "|CET-1CEST,M3.5.7,J2|CET-1CEST,M3.5,J2|CET-1CEST,J0,J2|CET-1CEST,366,J2|CET-1CEST,,"
    "|CET-1CEST,J1/168,J2|CET-1CEST,J1/,J2|CET-1CEST,J1/1/1,J2"
).split("|")


@pytest.mark.parametrize("zone", BAD)
def test_a_bad_string_is_refused_even_before_a_fix(zone):
    with pytest.raises(ValueError, match="POSIX TZ string with its rules, such as"):
        local_time(SimpleNamespace(valid=False), zone)


def test_micropython_agrees_and_loads_the_rules_on_first_use(micropython):
    dates = [(2040, month, 28) for month in range(1, 13)]
    script = f"""
import sys
from gnss.clock import local_time
class Fix:
    valid, date, time_ms = True, (2040, 1, 1), 3_600_000
local_time(Fix, 60)
assert "gnss.clock._zone" not in sys.modules
for zone in {UNUSUAL!r}:
    for Fix.date in {dates!r}:
        print(local_time(Fix, zone))
for zone in {BAD!r}:
    try:
        print(local_time(Fix, zone))
    except ValueError:
        pass
"""
    fixes = [SimpleNamespace(valid=True, date=date, time_ms=3_600_000) for date in dates]
    expected = [str(local_time(fix, zone)) for zone in UNUSUAL for fix in fixes]
    assert micropython(script).splitlines() == expected
