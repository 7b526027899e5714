"""A Fix and the counters as exact text."""

if False:
    from ..fix import Fix
    from ..parser import Stats


def stats(counters: "Stats") -> str:
    names = "bytes frames bad_checksums malformed skipped conflicts overruns"
    return " ".join("%s=%d" % (name, getattr(counters, name)) for name in names.split())


def _decimal(value: int, places: int) -> str:
    """`value` / 10 ** `places`, with every digit."""
    whole, fraction = divmod(abs(value), 10**places)
    return "%s%d.%s" % ("-" if value < 0 else "", whole, str(10**places + fraction)[1:])


def _dms(e9: int, sides: str) -> str:
    seconds, fraction = divmod((abs(e9) * 36 + 500) // 1000, 10_000)
    degrees, minutes = divmod(seconds // 60, 60)
    return "%d°%02d'%02d.%04d\"%s" % (degrees, minutes, seconds % 60, fraction, sides[e9 < 0])


def _iso8601(fix: "Fix") -> str:
    if fix.time_ms is None:
        return ""
    # A leap second belongs to the last minute of its day.
    minutes = min(fix.time_ms // 60_000, 1439)
    seconds, ms = divmod(fix.time_ms - minutes * 60_000, 1000)
    day = "%04d-%02d-%02dT" % fix.date if fix.date else ""
    return "%s%02d:%02d:%02d.%03dZ" % (day, minutes // 60, minutes % 60, seconds, ms)


def text(fix: "Fix", style: str) -> str:
    if style == "iso8601":
        return _iso8601(fix)
    if style == "full":
        parts = [text(fix, "degrees") or "no fix", _iso8601(fix)]
        if fix.alt_mm is not None:
            parts.insert(1, _decimal(fix.alt_mm, 3) + " m")
        return " ".join(parts).strip()
    if style not in ("degrees", "degrees9", "dms"):
        raise ValueError('style must be "full", "degrees", "degrees9", "dms" or "iso8601"')
    if not fix.valid:
        return ""
    if style == "dms":
        return _dms(fix.lat_e9, "NS") + " " + _dms(fix.lon_e9, "EW")
    if style == "degrees9":
        return _decimal(fix.lat_e9, 9) + ", " + _decimal(fix.lon_e9, 9)
    return _decimal(fix.lat_e7, 7) + ", " + _decimal(fix.lon_e7, 7)
