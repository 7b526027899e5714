"""Sentences as text, and the checks of a builder's arguments: all that a family needs of both."""

from . import choice as choice
from . import fields as fields
from . import frame as frame
from . import within as within

if False:
    from collections.abc import Iterable, Sequence

    from .._types import T


def flag(name: str, value: object) -> int:
    return choice(name, value, (False, True))


def mask(name: str, values: "Iterable[object]", allowed: "Sequence[object]") -> int:
    """A bit for each of `values`, by its place in `allowed`."""
    bits = 0
    for value in values:
        bits |= 1 << choice(name, value, allowed)
    return bits


def unmask(bits: int, names: "Sequence[T | None]") -> "tuple[T, ...]":
    return tuple(name for place, name in enumerate(names) if name and bits >> place & 1)
