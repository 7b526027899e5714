"""Sentences of a driver's or a user's own, decoded by the kernel without allocating."""

from array import array

from . import _WRAP, const
from .errors import require
from .fix import Values

if False:
    from collections.abc import Callable, Sequence

    from ._types import Fields
    from .parser import Parser

_ADDED = const(3)  # a row's role, from _kernel/words.py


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
        fields: "Fields",
        on_update: "Callable[[Sentence], object] | None" = None,
    ) -> None:
        from ._parsing.description import rules

        require(hasattr(parser, "_added"), "parser", parser)
        require(not on_update or callable(on_update), "callback", on_update)
        self._set_up(parser, name, *rules(parser._rows, name, fields))
        self.on_update = on_update

    def _set_up(
        self, parser: "Parser", name: str, rules: "Sequence[int]", attributes: "dict[str, int]"
    ) -> None:
        """Adds a row to the parser's, in the form that `row` in _parsing/rules.py gives."""
        count = len(rules)
        super().__init__(array("i", [1] + [0] * (1 + 2 * count)), attributes)
        self.count = 0
        self.on_update = None
        row = [4 + len(name) + count, _ADDED, count, len(name)] + list(name.encode()) + list(rules)
        parser._added[len(parser._rows)] = self._take
        parser._rows = parser._rows + array("i", row)

    def _take(self, data: "array[int] | None", first: int) -> None:
        """Copies the values that the kernel has just decoded; with None, forgets its own."""
        words = self._words
        words[1] = 0  # nothing counts until all is there
        if data:
            for at in range(2, len(words)):
                words[at] = data[first - 2 + at]
            words[1] = -1
            self.count = self.count + 1 & _WRAP
            if self.on_update:
                self.on_update(self)
