"""Sentences of a driver's or a user's own, decoded by the kernel without allocating."""

import sys
from array import array

from .fix import Values

if sys.implementation.name != "micropython":
    from ._cpython import const, micropython, ptr32

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from .parser import Parser

_LIST = const(108)
_ROW_SIZE = const(32)
_WRAP = const(0x3FFFFFFF)

# The letter of _schema.py's rule, and the unit of fix.py.
_KINDS = {
    "time": ("T", 10),
    "coordinate": ("Z", 11),
    "letter": ("_", 16),
    "angle": ("^", 6),
    "tilt": ("Q", 6),
}


@micropython.viper
def _copy_list(target: ptr32, memory: ptr32, count: int) -> int:
    index = 0
    while index - count:
        target[index] = memory[_LIST + index]
        index += 1
    return 0


class Sentence(Values):
    """Has `parser` decode the sentence `name`. Its attributes are the latest one's values.

    `fields` has (attribute, kind) for each field in turn, or None to ignore one. A kind is a
    number of decimals, "time", "coordinate", "letter", "angle" or "tilt". A name of three
    letters matches any talker.
    """

    def __init__(
        self,
        parser: "Parser",
        name: str,
        fields: "Sequence[tuple[str, Any] | None]",
        on_update: "Callable[[Sentence], object] | None" = None,
    ) -> None:
        super().__init__(array("i", [0] * (2 * len(fields))))
        if len(name) < 3 or not all("0" <= c <= "9" or "A" <= c <= "Z" for c in name):
            raise ValueError("name must be 3 or more capitals and digits")
        row = ("*" if len(name) == 3 else "=") + name + ","
        if row.encode() in parser._rows or name == "TXT":
            raise ValueError(name + " is decoded already")
        if not 0 < len(fields) <= _ROW_SIZE - 2 - len(row):
            raise ValueError("%s can have 1 to %d fields" % (name, _ROW_SIZE - 2 - len(row)))
        self._attributes = {}
        for slot, field in enumerate(fields):
            letter = "_"
            if field:
                if not isinstance(field, tuple) or field[0] in ("count", "copy", "on_update"):
                    raise ValueError("a field is None, or (a name of its own, a kind)")
                attribute, kind = field
                if kind not in _KINDS and kind not in range(10):
                    raise ValueError("a kind is 0 to 9 decimals, or one of " + ", ".join(_KINDS))
                letter, unit = _KINDS.get(kind, ("Z", kind))
                self._attributes[attribute] = unit << 6 | slot
            row += letter
        self.count = 0
        self.on_update = on_update
        row = "7" + chr(64 + len(fields)) + row + "_" * _ROW_SIZE
        parser._added[len(parser._rows) // _ROW_SIZE] = self
        parser._rows = parser._rows[:-1] + row[:_ROW_SIZE].encode() + b"\0"

    def _take(self, memory: "array[int]") -> None:
        _copy_list(self._memory, memory, len(self._memory))
        self._have = -1
        self.count = self.count + 1 & _WRAP
        if self.on_update:
            self.on_update(self)
