"""What a Fix has to allocate for: dates and copies. Loaded on first use."""

from array import array

from . import const

if False:
    from .fix import Values

_BLOCK = const(61)  # words of an epoch: more than any added sentence has


def date(day: int, year: int) -> "tuple[int, int, int] | None":
    """`day` is ddmmyy. Only ZDA gives the whole `year`."""
    if day < 100:
        return None
    return year or (day + 20) % 100 + 1980, day // 100 % 100, day // 10000


def copy(
    value: "Values", factory: "type[Values]", words: "array[int]", attributes: "dict[str, int]"
) -> "Values":
    # Another thread may publish an epoch, and start to write the next over the one being read.
    while True:
        at = words[0]
        block = words[at : at + _BLOCK]
        if at == words[0] and block == words[at : at + _BLOCK]:
            break
    kept = factory(array("i", [1]) + block, attributes)
    for name in value.__dict__:
        if name[0] != "_":
            setattr(kept, name, getattr(value, name))
    if hasattr(factory, "valid"):  # it must be this block's, and the original may have moved on
        kept.valid = kept.lat_e7 is not None  # type: ignore[attr-defined]
    return kept
