"""A Fix's exact values as floats, in degrees, metres and the usual units of speed."""

if False:
    from ..fix import Values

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
