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
_MODES = const((78, 65, 68, 80, 82, 70, 69, 77, 83))  # "NADPRFEMS", as GGA numbers its qualities


def _decimal(words: "array[int]", at: int, places: int) -> int:
    step = 10 ** (9 - places)
    value = ((words[at] >> 1) - 1) * 10**places + (words[at + 1] + step // 2) // step
    return -value if words[at] & 1 else value


def _time(words: "array[int]", at: int) -> int:
    clock = (words[at] >> 1) - 1
    seconds = clock // 10000 * 3600 + clock // 100 % 100 * 60 + clock % 100
    return seconds * 1000 + words[at + 1] // 10**6


def _coordinate(words: "array[int]", at: int, scale: int) -> int:
    whole = (words[at] >> 1) - 1
    minutes = whole % 100 * scale + words[at + 1] // (10**9 // scale)
    value = whole // 100 * scale + (minutes + 30) // 60
    return -value if words[at + 2] >= _CODE_S else value  # or "W"


def _speed(words: "array[int]", at: int, scale: int) -> int:
    """`scale` is 18 of the unit in mm/s. Two steps keep the product a small integer."""
    fraction = (words[at + 1] // 10**5 * scale + words[at + 1] % 10**5 * scale // 10**5) // 10**4
    return (((words[at] >> 1) - 1) * scale + fraction + 9) // 18


def _date(words: "array[int]", at: int, have: int) -> "tuple[int, int, int] | None":
    if have & 14 == 14 and words[at + 2] > 2:  # ZDA's day, month and year follow RMC's date
        return (words[at + 6] >> 1) - 1, (words[at + 4] >> 1) - 1, (words[at + 2] >> 1) - 1
    date = (words[at] >> 1) - 1
    if not have & 1 or date < 100:
        return None
    return (date + 20) % 100 + 1980, date // 100 % 100, date // 10000


def _stand_in(words: "array[int]", at: int, unit: int) -> "int | None":
    """From the slot after an empty one: km/h for knots, the mode letter for the quality."""
    if unit == _SPEED_UNIT:
        return _speed(words, at, 5000)
    letter = (words[at] >> 1) - 1
    return _MODES.index(letter) if letter in _MODES else None


class Values:
    """Gives decoded words the names and units of `_attributes`."""

    _attributes = ATTRIBUTES

    def __init__(self, state: "array[int]") -> None:
        self._memory = state
        self._base = 0  # where slot 0 is
        self._have = 0  # a bit for each slot that counts

    def __getattr__(self, name: str) -> "Any":
        spec = self._attributes.get(name)
        if spec is not None:
            return self._read(self._base + (spec & 63) * 2, spec >> 6, self._have >> (spec & 63))
        if name[0] == "_":
            raise AttributeError(name)
        from ._derived import derive

        return derive(self, name)

    def _read(self, at: int, unit: int, have: int) -> "Any":
        words = self._memory
        if unit == _DATE_UNIT:
            return _date(words, at, have)
        if not (have & 1 and words[at]):
            return _stand_in(words, at + 2, unit) if have & 3 == 2 and unit >= _SPEED_UNIT else None
        if unit < _TIME_UNIT:
            return _decimal(words, at, unit)
        if unit == _TIME_UNIT:
            return _time(words, at)
        if unit <= _E9_UNIT:
            return _coordinate(words, at, 10**7 if unit == _E7_UNIT else 10**9)
        if unit == _SPEED_UNIT:
            return _speed(words, at, 9260)
        value = (words[at] >> 1) - 1
        return chr(value) if unit == _LETTER_UNIT else value


class Fix(Values):
    """What one epoch said; None where it said nothing. Reused for every epoch."""

    valid = False
    alt_ellipsoidal = False

    def __repr__(self) -> str:
        return self.text()
