"""Checks the arguments of a `Sentence`, and turns its fields into the kernel's rules."""

from .. import const
from ..errors import require
from ..fix import _ATTRIBUTES
from .rules import ANY_LETTER, CLOCK, MAX, MINUS, NO_SLOT, POINT

if False:
    from array import array

    from .._types import Fields

_ROOM = const(28)  # for the name's characters and the fields together
_NAME_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
_OWN_NAMES = ("count", "copy", "on_update")


def _rule_and_unit(kind: "int | str") -> "tuple[int, int]":
    number = NO_SLOT + MINUS + POINT
    if kind == "time":
        return CLOCK, _ATTRIBUTES["time_ms"] & ~NO_SLOT
    if kind == "coordinate":
        return number, _ATTRIBUTES["lat_e7"] & ~NO_SLOT
    if kind == "letter":
        return ANY_LETTER, _ATTRIBUTES["nav_status"] & ~NO_SLOT
    if kind in ("angle", "tilt"):
        return number + (360 if kind == "angle" else 90) * MAX, 6 * 32
    if isinstance(kind, int) and 0 <= kind <= 9:
        return number, kind * 32
    raise ValueError("a kind is 0 to 9 decimals, or one of time, coordinate, letter, angle, tilt")


def _has_row(rows: "array[int]", name: bytes) -> bool:
    """A row starts with its size, and has its name from its fourth word on."""
    at = 0
    while at < len(rows):
        if list(rows[at + 3 : at + 4 + len(name)]) == [len(name)] + list(name):
            return True
        at += rows[at]
    return False


def rules(rows: "array[int]", name: str, fields: "Fields") -> "tuple[list[int], dict[str, int]]":
    """A rule for each field, and the slot and unit of each attribute. `rows` are those so far."""
    is_text = isinstance(name, str)
    require(is_text and len(name) >= 3 and not name.strip(_NAME_CHARACTERS), "name", name)
    require(not (fields is None or isinstance(fields, (int, str))), "fields", fields)
    if _has_row(rows, name.encode()):
        raise ValueError(name + " is decoded already")
    if not 0 < len(fields) <= _ROOM - len(name):
        raise ValueError("%s can have 1 to %d fields" % (name, _ROOM - len(name)))
    found, attributes = [], {}
    for slot, field in enumerate(fields):
        if field:
            is_pair = isinstance(field, tuple) and len(field) == 2
            require(is_pair and field[0] not in _OWN_NAMES, "a field", field)
        attribute, kind = field or (None, "letter")
        rule, unit = _rule_and_unit(kind)
        found.append(rule)
        if field:
            attributes[str(attribute)] = unit + slot
    return found, attributes
