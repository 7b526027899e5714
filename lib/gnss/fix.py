"""One epoch's values, turned into units as they are read."""

from ._port import const
from ._schema import ATTRIBUTES

if False:
    from array import array
    from typing import Any

# Units, as _schema.py numbers them. Those below are a number of decimals.
_TIME_UNIT = const(10)
_E7_UNIT = const(11)
_E9_UNIT = const(12)
_DATE_UNIT = const(13)
_SPEED_UNIT = const(14)
_LETTER_UNIT = const(16)

_CODE_S = const(83 * 2 + 2)
_MODES = (78, 65, 68, 80, 82, 70, 69, 77, 83)  # "NADPRFEMS", in the order of GGA's qualities


class Values:
    """Gives decoded words the names and units of `_attributes`."""

    _attributes = ATTRIBUTES

    def __init__(self, memory: "array[int]") -> None:
        self._memory = memory
        self._base = 0  # where slot 0 is
        self._have = 0  # a bit for each slot that counts

    def __getattr__(self, name: str) -> "Any":
        spec = self._attributes.get(name)
        if spec is None:
            if name[0] == "_":
                raise AttributeError(name)
            from ._derived import derive

            return derive(self, name)
        words = self._memory
        unit = spec >> 6
        have = self._have >> (spec & 63)
        at = self._base + (spec & 63) * 2
        # A slot's stand-in follows it: ZDA's date, km/h for knots, the mode for the quality.
        if unit == _DATE_UNIT and have & 14 == 14 and words[at + 2] > 2:
            return (words[at + 6] >> 1) - 1, (words[at + 4] >> 1) - 1, (words[at + 2] >> 1) - 1
        stand_in = unit >= _SPEED_UNIT and not have & 1
        if stand_in:
            at += 2
            have >>= 1
        if not (have & 1 and words[at]):
            return None
        value = (words[at] >> 1) - 1
        fraction = words[at + 1]
        negative = words[at] & 1

        if unit < _TIME_UNIT:
            step = 10 ** (9 - unit)
            value = value * 10**unit + (fraction + step // 2) // step
        elif unit <= _E9_UNIT:
            upper = value // 100
            value %= 100
            if unit == _TIME_UNIT:
                return ((upper // 100 * 60 + upper % 100) * 60 + value) * 1000 + fraction // 10**6
            scale = 10**7 if unit == _E7_UNIT else 10**9
            value = (value * scale + fraction // (10**9 // scale) + 30) // 60 + upper * scale
            negative = words[at + 2] >= _CODE_S  # or "W"
        elif unit == _DATE_UNIT:
            year = (value + 20) % 100 + 1980
            return (year, value // 100 % 100, value // 10000) if value >= 100 else None
        elif unit == _SPEED_UNIT:
            # 18 km/h is 5000 mm/s and 18 knots 9260. Two steps keep the product a small integer.
            scale = 5000 if stand_in else 9260
            fraction = (fraction // 10**5 * scale + fraction % 10**5 * scale // 10**5) // 10**4
            value = (value * scale + fraction + 9) // 18
        elif stand_in:
            return _MODES.index(value) if value in _MODES else None
        elif unit == _LETTER_UNIT:
            return chr(value)
        return -value if negative else value


class Fix(Values):
    """What one epoch said; None where it said nothing. Reused for every epoch."""

    valid = False
    alt_ellipsoidal = False

    def __repr__(self) -> str:
        return self.text()
