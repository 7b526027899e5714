"""What a Fix has to allocate for: dates, floats and copies. Loaded on first use."""

from array import array

if False:
    from .fix import Values

_BLOCK = 61  # words of an epoch: more than any added sentence has
_SHORT_NAMES = {"latitude": "lat", "longitude": "lon", "altitude": "alt"}
_SCALES = (("_e9", 9), ("_udeg", 6), ("_um", 6), ("_mm", 3), ("_mm_s", 3), ("_mdeg", 3), ("_e3", 3))
_MM_S_PER_UNIT = {"speed_kmh": 1000 / 3.6, "speed_mph": 447.04, "speed_knots": 1852 / 3.6}


def as_float(values: "Values", attributes: "dict[str, int]", name: str) -> "float | None":
    """A name without its unit is the same value in degrees, metres or metres a second."""
    for suffix, places in _SCALES:
        exact = _SHORT_NAMES.get(name, name) + suffix
        if exact in attributes:
            value = getattr(values, exact)
            return None if value is None else value / 10**places
    if name in _MM_S_PER_UNIT and "speed_mm_s" in attributes:
        speed = values.speed_mm_s
        return None if speed is None else speed / _MM_S_PER_UNIT[name]
    raise AttributeError(name)


def date(ddmmyy: int, year: int) -> "tuple[int, int, int] | None":
    """Only ZDA gives the whole `year`."""
    if ddmmyy < 100:
        return None
    return year or (ddmmyy + 20) % 100 + 1980, ddmmyy // 100 % 100, ddmmyy // 10000


def copy(
    values: "Values", kind: "type[Values]", words: "array[int]", attributes: "dict[str, int]"
) -> "Values":
    # Another thread may publish an epoch, and start to write the next over the one being read.
    while True:
        at = words[0]
        block = words[at : at + _BLOCK]
        if at == words[0] and block == words[at : at + _BLOCK]:
            break
    kept = kind(array("i", [1]) + block, attributes)
    for name in values.__dict__:
        if name[0] != "_":
            setattr(kept, name, getattr(values, name))
    if hasattr(kind, "valid"):  # it must be this block's, and the original may have moved on
        kept.valid = kept.lat_e7 is not None  # type: ignore[attr-defined]
    return kept
