"""Fixes and track log points as plain rows, for the output formats."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from gnss._parsing.text import _iso8601

from ._messages import printable


class Attitude(NamedTuple):
    """Degrees."""

    heading: Decimal | None = None
    pitch: Decimal | None = None
    roll: Decimal | None = None


class Row(NamedTuple):
    """Degrees, metres and metres a second. None where the epoch did not say."""

    time: str | None
    valid: bool
    latitude: Decimal | None
    longitude: Decimal | None
    altitude: Decimal | None
    speed: Decimal | None
    course: Decimal | None
    sats_used: int | None
    hdop: Decimal | None
    quality: int | None
    text: str | None
    attitude: Attitude | None = None


def _scaled(value: int | None, places: int) -> Decimal | None:
    return None if value is None else Decimal(value).scaleb(-places)


def to_attitude(sentence: Any) -> Attitude:
    heading = sentence.heading_udeg if sentence.quality else None  # quality 0 is "no heading"
    return Attitude(
        *(_scaled(udeg, 6) for udeg in (heading, sentence.pitch_udeg, sentence.roll_udeg))
    )


def to_row(fix: Any, texts: Iterable[str] = (), decimals: int = 9) -> Row:
    if decimals == 9:
        latitude, longitude = _scaled(fix.lat_e9, 9), _scaled(fix.lon_e9, 9)
    else:
        latitude, longitude = _scaled(fix.lat_e7, 7), _scaled(fix.lon_e7, 7)
    return Row(
        time=_iso8601(fix) or None,
        valid=bool(fix.valid),
        latitude=latitude,
        longitude=longitude,
        altitude=_scaled(fix.alt_mm, 3),
        speed=_scaled(fix.speed_mm_s, 3),
        course=_scaled(fix.course_mdeg, 3),
        sats_used=fix.sats_used,
        hdop=_scaled(fix.hdop_e3, 3),
        quality=fix.quality,
        text=printable("; ".join(texts)) or None,
    )
