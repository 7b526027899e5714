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
_PACKED = const(0)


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
        from ._row import make_row

        if _PACKED:  # it loads quickly, so it need not stay in RAM
            del sys.modules["gnss._row"], sys.modules["gnss"]._row
        super().__init__(array("i", [0] * (2 * len(fields))))
        row, self._attributes = make_row(name, fields, parser._rows)
        self.count = 0
        self.on_update = on_update
        parser._added[len(parser._rows) // _ROW_SIZE] = self
        parser._rows = parser._rows[:-1] + row + b"\0"

    def _take(self, memory: "array[int]") -> None:
        _copy_list(self._memory, memory, len(self._memory))
        self._have = -1
        self.count = self.count + 1 & _WRAP
        if self.on_update:
            self.on_update(self)
