"""How a sentence is described to the kernel: a row, with a rule for each field."""

from .. import const

# A rule says how to read a field. It is the sum of a slot, the forms allowed, a width and a limit.
NO_SLOT = const(31)  # the value is kept by its place in the sentence
MINUS = const(1 << 5)
POINT = const(1 << 6)
LETTERS = const(1 << 7)
WIDE = const(1 << 8)  # exactly so many digits before the point: a lost pair keeps the checksum
OR_NONE = const(1 << 11)  # breaking the rule means "unknown", not "malformed"
MAX = const(1 << 12)

# Rules for fields that are kept by their place.
CLOCK = const(NO_SLOT + POINT + 6 * WIDE + 235961 * MAX)  # hhmmss.sss
ANY_LETTER = const(NO_SLOT + LETTERS + OR_NONE + 127 * MAX)  # and anything else is ignored


def row(name: bytes, role: int, needed: int, rules: "list[int]") -> "list[int]":
    """A name of three letters matches any talker. Fewer than `needed` fields are malformed."""
    return [4 + len(name) + len(rules), role, needed, len(name)] + list(name) + rules
