"""The BC20's NAVPOS, NAVVEL, NAVTIME, NAVACC and CWOUT. Loaded on first use."""

from .. import const
from ..sentence import Sentence

if False:
    from array import array
    from collections.abc import Callable

    from ..parser import Parser

_LARGEST_UINT = 4_294_967_295
_MOST_HEX_DIGITS = const(8)
_NO_UINT = const(-1)

_UINT = "uint"
_SOLUTION = (("week_ms", _UINT), ("systems", _UINT), ("quality", _UINT))

# The fields of each output, as gnss.Sentence takes them, but for the kind _UINT.
_FIELDS_OF: "dict[str, tuple[tuple[str, int | str], ...]]" = {
    "navpos": _SOLUTION
    + (("x_mm", 3), ("y_mm", 3), ("z_mm", 3), ("lat_e9", 9), ("lon_e9", 9), ("height_um", 6)),
    "navvel": _SOLUTION + (("x_mm_s", 3), ("y_mm_s", 3), ("z_mm_s", 3), ("drift_mm_s", 3)),
    "navtime": (
        ("gps_week", _UINT),
        ("gps_ns", 9),
        ("gps_quality", _UINT),
        ("glonass_year", _UINT),
        ("glonass_day", _UINT),
        ("glonass_ns", 9),
        ("glonass_quality", _UINT),
        ("beidou_week", _UINT),
        ("beidou_ns", 9),
        ("beidou_quality", _UINT),
        ("beidou_offset_ns", 9),
        ("glonass_offset_ns", 9),
    ),
    "navacc": (
        ("time_ms", "time"),
        ("status", "letter"),
        ("position_mm", _UINT),
        ("speed_mm_s", _UINT),
        ("course_mdeg", _UINT),
    ),
    "cwout": (("level", _UINT), ("strength", _UINT)),
}


class Output(Sentence):
    """A UINT can have 10 digits or be hexadecimal, so it is read here and not by the kernel.

    `line` is the parser's buffer, which starts with the sentence. `reject` counts it as malformed.
    """

    def __init__(
        self, parser: "Parser", name: str, line: bytearray, reject: "Callable[[], None]"
    ) -> None:
        fields = _FIELDS_OF[name]
        super().__init__(
            parser, name.upper(), [None if kind == _UINT else (key, kind) for key, kind in fields]
        )
        self._line = line
        self._reject = reject
        self._names = [key if kind == _UINT else "" for key, kind in fields]
        self._uints: "list[int | None]" = [None] * len(fields)
        for key in self._names:
            if key:
                self._attributes[key] = 0  # so that it has a float as well
        self._show(False)  # now, since adding an attribute allocates

    def _take(self, data: "array[int] | None", first: int) -> None:
        if data and not self._read_uints():
            self._reject()
        else:
            self._show(data is not None)
            super()._take(data, first)

    def _read_uints(self) -> bool:
        """The kernel has seen to it that no field is missing."""
        at = 0
        for place in range(len(self._names)):
            at = self._line.find(b",", at) + 1
            if self._names[place]:
                self._uints[place] = _read_uint(self._line, at)
        return _NO_UINT not in self._uints

    def _show(self, known: bool) -> None:
        for place in range(len(self._names)):
            if self._names[place]:
                setattr(self, self._names[place], self._uints[place] if known else None)


def _read_uint(line: bytearray, at: int) -> "int | None":
    """None if the field is empty. Only a value from 2 ** 30 on allocates."""
    while line[at] == 32:
        at += 1
    if _ends_field(line[at]):
        return None
    if line[at] | 32 != 104:  # "h" or "H"
        return _read_digits(line, at, 10)
    for count in range(1, _MOST_HEX_DIGITS + 1):
        if _ends_field(line[at + 1 + count]):
            return _read_digits(line, at + 1, 16)
    return _NO_UINT


def _read_digits(line: bytearray, at: int, base: int) -> int:
    value = 0
    while True:
        digit = _digit(line[at])
        value = value * base + digit
        if digit >= base or value > _LARGEST_UINT:
            return _NO_UINT
        at += 1
        if _ends_field(line[at]):
            return value


def _digit(byte: int) -> int:
    """16 or more if it is none."""
    if 48 <= byte <= 57:  # "0" to "9"
        return byte - 48
    return (byte | 32) - 87 if byte | 32 >= 97 else 16  # from "a" or "A" on


def _ends_field(byte: int) -> bool:
    return byte == 44 or byte == 42  # "," or "*"
