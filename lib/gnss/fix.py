"""One epoch's values, turned into units as they are read."""

from . import const

if False:
    from array import array
    from typing import Any

# A value's unit. Those below these are a number of decimals, times 32.
_AS_TIME = const(10 * 32)
_AS_E7 = const(11 * 32)
_AS_E9 = const(12 * 32)
_AS_DATE = const(13 * 32)
_AS_SPEED = const(14 * 32)
_AS_QUALITY = const(15 * 32)
_AS_LETTER = const(16 * 32)
_E3 = const(3 * 32)

# Each name's slot, plus its unit. A slot that is left out belongs with its neighbour.
_ATTRIBUTES = {
    "time_ms": 0 + _AS_TIME,
    "lat_e7": 1 + _AS_E7,  # then N or S
    "lat_e9": 1 + _AS_E9,
    "lon_e7": 3 + _AS_E7,  # then E or W
    "lon_e9": 3 + _AS_E9,
    "date": 5 + _AS_DATE,
    "station": 6,
    "variation_mdeg": 7 + _E3,
    "nav_status": 8 + _AS_LETTER,
    "quality": 10 + _AS_QUALITY,  # between the status and the mode
    "dimension": 12,
    "alt_mm": 13 + _E3,
    "course_mdeg": 14 + _E3,
    "speed_mm_s": 15 + _AS_SPEED,  # in knots, and then in km/h
    "geoid_mm": 17 + _E3,
    "sats_used": 18,
    "pdop_e3": 19 + _E3,
    "hdop_e3": 20 + _E3,
    "vdop_e3": 21 + _E3,
    "diff_age_ms": 22 + _E3,
    "rms_mm": 23 + _E3,
    "major_mm": 24 + _E3,
    "minor_mm": 25 + _E3,
    "major_mdeg": 26 + _E3,
    "lat_err_mm": 27 + _E3,
    "lon_err_mm": 28 + _E3,
    "alt_err_mm": 29 + _E3,
}


# _kernel/words.py says how a value lies in its two words.


def _decimal(words: "array[int]", at: int, scale: int) -> int:
    """`scale` is the count of decimals."""
    step = 10 ** (9 - scale)
    value = (abs(words[at]) - 1) * 10**scale + (words[at + 1] + step // 2) // step
    return -value if words[at] < 0 else value


def _time(words: "array[int]", at: int) -> int:
    clock = words[at] - 1
    seconds = clock // 10000 * 3600 + clock // 100 % 100 * 60 + clock % 100
    return seconds * 1000 + words[at + 1] // 10**6


def _coordinate(words: "array[int]", at: int, scale: int) -> int:
    whole = abs(words[at]) - 1
    minutes = whole % 100 * scale + words[at + 1] // (10**9 // scale)
    value = whole // 100 * scale + (minutes + 30) // 60
    return -value if words[at + 2] > 83 else value  # the next field is "S" or "W"


def _speed(words: "array[int]", at: int, scale: int) -> int:
    """`scale` is 18 of the unit in mm/s. Two steps keep the product a small integer."""
    fraction = (words[at + 1] // 10**5 * scale + words[at + 1] % 10**5 * scale // 10**5) // 10**4
    return ((words[at] - 1) * scale + fraction + 9) // 18


def _stand_in(words: "array[int]", at: int, unit: int) -> "int | None":
    """From the slot after an empty one: km/h for knots, the mode letter for the quality."""
    if unit == _AS_SPEED:
        return _speed(words, at, 5000)
    for quality in range(9):
        if b"NADPRFEMS"[quality] == words[at] - 1:  # in the order of GGA's qualities
            return quality
    return None


def _read(words: "array[int]", index: int, unit: int) -> object:
    """`words[0]` says where the values start: at a word with a bit for each slot that counts.

    `index` is that of the slot.
    """
    at = words[0]
    have = words[at] >> index
    at += 1 + 2 * index
    if not (have & 1 and words[at]):
        if have & 3 == 2 and _AS_SPEED <= unit <= _AS_QUALITY:
            return _stand_in(words, at + 2, unit)
        return None
    if unit < _AS_TIME:
        return _decimal(words, at, unit >> 5)
    if unit == _AS_TIME:
        return _time(words, at)
    if unit <= _AS_E9:
        return _coordinate(words, at, 10**7 if unit == _AS_E7 else 10**9)
    if unit == _AS_DATE:
        from ._derived import date

        return date(words[at] - 1, words[at + 1])
    if unit == _AS_SPEED:
        return _speed(words, at, 9260)
    return words[at] - 1 if unit == _AS_QUALITY else chr(words[at] - 1)


class Values:
    """Gives decoded words names and units."""

    def __init__(self, words: "array[int]", attributes: "dict[str, int]" = _ATTRIBUTES) -> None:
        self._words = words
        self._attributes = attributes

    def __getattr__(self, name: str) -> "Any":
        if name.startswith("_"):
            raise AttributeError(name)
        spec = self._attributes.get(name)
        if spec is None:
            from ._parsing.floats import as_float

            return as_float(self, self._attributes, name)
        return _read(self._words, spec % 32, spec & ~31)

    def copy(self) -> "Any":
        """One that keeps the present values."""
        from ._derived import copy

        return copy(self, Fix if isinstance(self, Fix) else Values, self._words, self._attributes)


class Fix(Values):
    """What one epoch said; None where it said nothing. Reused for every epoch."""

    valid = False
    alt_ellipsoidal = False

    def text(self, style: str = "full") -> str:
        from ._parsing.text import text

        return text(self, style)

    def __repr__(self) -> str:
        return self.text()
