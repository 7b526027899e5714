"""Checks the description of an added sentence, and makes the kernel's row for it."""

from ._port import const

if False:
    from collections.abc import Sequence
    from typing import Any

_ROW_SIZE = const(32)
_NAME_CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

# The letter of _schema.py's rule, and the unit of fix.py.
_KINDS = {
    "time": ("T", 10),
    "coordinate": ("Z", 11),
    "letter": ("_", 16),
    "angle": ("^", 6),
    "tilt": ("Q", 6),
}


class _Attributes:
    """MicroPython keeps the name of an attribute only once, unlike a dictionary's key."""


def make_row(
    name: str, fields: "Sequence[tuple[str, Any] | None]", rows: bytes
) -> "tuple[bytes, dict[str, int]]":
    """The row, which must not be among `rows`, and how each attribute is read."""
    if len(name) < 3 or name.strip(_NAME_CHARACTERS):
        raise ValueError("name must be 3 or more capitals and digits")
    row = ("*" if len(name) == 3 else "=") + name + ","
    if row.encode() in rows or name == "TXT":
        raise ValueError(name + " is decoded already")
    if not 0 < len(fields) <= _ROW_SIZE - 2 - len(row):
        raise ValueError("%s can have 1 to %d fields" % (name, _ROW_SIZE - 2 - len(row)))
    attributes = _Attributes()
    for slot, field in enumerate(fields):
        letter = "_"
        if field:
            if not isinstance(field, tuple) or field[0] in ("count", "copy", "on_update"):
                raise ValueError("a field is None, or (a name of its own, a kind)")
            attribute, kind = field
            if kind not in _KINDS and kind not in range(10):
                raise ValueError("a kind is 0 to 9 decimals, or one of " + ", ".join(_KINDS))
            letter, unit = _KINDS.get(kind, ("Z", kind))
            setattr(attributes, str(attribute), unit << 6 | slot)
        row += letter
    row = "7" + chr(64 + len(fields)) + row + "_" * _ROW_SIZE
    return row[:_ROW_SIZE].encode(), attributes.__dict__
