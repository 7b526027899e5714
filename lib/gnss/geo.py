"""Distance and direction on a spherical Earth.

A 32-bit float holds a longitude to a metre or so. Coordinates are therefore subtracted as
integers, and only their differences become floats.
"""

from math import atan2, sin, sqrt

if False:
    from ._types import Place

_RADIUS_M = 6371008.8
_RADIANS_PER_E7 = 1.7453292519943295e-9
METRES_PER_E7 = _RADIUS_M * _RADIANS_PER_E7  # along a meridian


def distance(a: "Place", b: "Place") -> float:
    """Metres along the great circle between two fixes, points or (lat_e7, lon_e7) pairs."""
    lat_a, lon_a = to_position(a)
    lat_b, lon_b = to_position(b)
    north = sin((lat_b - lat_a) * _RADIANS_PER_E7 / 2)
    east = sin(wrap(lon_b - lon_a) * _RADIANS_PER_E7 / 2)
    haversine = min(north * north + cos_lat(lat_a) * cos_lat(lat_b) * east * east, 1.0)
    return 2 * _RADIUS_M * atan2(sqrt(haversine), sqrt(1 - haversine))


def bearing(a: "Place", b: "Place") -> float:
    """The direction in which to leave `a` for `b`: degrees from true north, 0 to under 360."""
    lat_a, lon_a = to_position(a)
    lat_b, lon_b = to_position(b)
    turn = wrap(lon_b - lon_a) * _RADIANS_PER_E7
    cos_b = cos_lat(lat_b)
    # The textbook form subtracts two nearly equal products; this one does not.
    north = sin((lat_b - lat_a) * _RADIANS_PER_E7)
    north += 2 * sin(lat_a * _RADIANS_PER_E7) * cos_b * sin(turn / 2) ** 2
    return (atan2(sin(turn) * cos_b, north) * 57.29577951308232 + 360) % 360


def compass(degrees: "float | None") -> "str | None":
    """The nearest of the 16 compass points: "N", "NNE", "NE" and so on."""
    if degrees is None:  # a fix at rest may have no course
        return None
    if not isinstance(degrees, (int, float)) or degrees - degrees != 0:  # NaN or infinite
        raise ValueError("degrees must be a finite number")
    start = int(degrees % 360 / 22.5 + 0.5) % 16 * 3
    return "N  NNENE ENEE  ESESE SSES  SSWSW WSWW  WNWNW NNW"[start : start + 3].strip()


def to_position(place: "Place") -> "tuple[int, int]":
    try:
        if hasattr(place, "lat_e7") and hasattr(place, "lon_e7"):
            lat, lon = place.lat_e7, place.lon_e7
        else:
            lat, lon = place
    except (AttributeError, TypeError, ValueError):  # MicroPython raises the first for a receiver
        lat = lon = None
    if not isinstance(lat, int) or not isinstance(lon, int):
        raise ValueError("a position is a valid fix or (lat_e7, lon_e7): integers, degrees x 1e7")
    if abs(lat) > 900_000_000 or abs(lon) > 1_800_000_000:
        raise ValueError("a position must be within 90 degrees of latitude and 180 of longitude")
    return lat, lon


def wrap(lon_e7: int) -> int:
    """A difference of longitudes, the short way round."""
    if abs(lon_e7) < 1_000_000_000:  # the usual case needs no big integer
        return lon_e7
    return (lon_e7 + 1_800_000_000) % 3_600_000_000 - 1_800_000_000


def cos_lat(lat_e7: int) -> float:
    # As the sine of the angle to the pole, it keeps its digits where it gets small.
    return sin((900_000_000 - abs(lat_e7)) * _RADIANS_PER_E7)
