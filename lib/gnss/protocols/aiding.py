"""What all families share of `set_motion` and `assist`. Loaded by those verbs."""

from .._calendar import to_date
from ..geo import to_position
from . import within

if False:
    from .._types import Place

MOTIONS = ("general", "stationary", "pedestrian", "automotive", "sea", "balloon")


def check(
    unix_time: int, position: "Place | None", accuracy_s: int, accuracy_m: int
) -> "tuple[tuple[int, int, int, int, int, int], tuple[int, int] | None]":
    """The arguments of `assist` as UTC, from the year to the second, and (lat_e7, lon_e7)."""
    # The range shuts out a clock that was never set, one that counts from 2000, and milliseconds.
    if not (isinstance(unix_time, int) and 1_577_836_800 <= unix_time < 4_102_444_800):
        raise ValueError("unix_time must be whole seconds since 1970, in the years 2020 to 2099")
    within("accuracy_s", accuracy_s, 0, 3600)
    within("accuracy_m", accuracy_m, 1, 6_000_000)
    day, second = divmod(unix_time, 86400)
    utc = to_date(day) + (second // 3600, second // 60 % 60, second % 60)
    return utc, None if position is None else to_position(position)


def degrees(e7: int) -> str:
    """With six decimals, as the manuals' examples have."""
    e6 = (abs(e7) + 5) // 10
    return "%s%d.%06d" % ("-" if e7 < 0 and e6 else "", e6 // 1_000_000, e6 % 1_000_000)
