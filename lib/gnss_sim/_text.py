"""Checksummed sentences and decimal fields, in both directions."""


def _checksum(body: bytes) -> int:
    total = 0
    for byte in body:
        total ^= byte
    return total


def sentence(body: str) -> bytes:
    return ("$%s*%02X\r\n" % (body, _checksum(body.encode()))).encode()


def printable(data: bytes) -> str:
    """The bytes as text, with `?` for each that is not printable ASCII."""
    return "".join(chr(byte) if 32 <= byte < 127 else "?" for byte in data)


def split_sentence(line: bytes) -> "tuple[str, list[str], bool | None]":
    """(name, fields, whether the checksum fits) of a `$` line; None where it has no checksum."""
    body, star, claimed = line[1:].partition(b"*")
    fields = printable(body).split(",")
    intact = printable(claimed).upper() == "%02X" % _checksum(body) if star else None
    return fields[0], fields[1:], intact


def decimal(value: int, scale: int, places: int, width: int = 1) -> str:
    """Format value / 10**scale, rounded to `places`, with at least `width` whole digits."""
    unit = 10**scale
    rounded = (abs(value) * 10**places + unit // 2) // unit
    digits = str(rounded)
    digits = "0" * (width + places - len(digits)) + digits
    if places:
        digits = digits[:-places] + "." + digits[-places:]
    return "-" + digits if value < 0 and rounded else digits


def parse_int(field: str, low: int, high: int) -> int:
    if not (field[1:] if low < 0 and field.startswith("-") else field).isdigit():
        raise ValueError(field)
    return within(int(field), low, high)


def parse_decimal(field: str, scale: int, low: int, high: int) -> int:
    """An unsigned decimal field times 10**scale."""
    whole, _, fraction = field.partition(".")
    if not (whole + fraction).isdigit():
        raise ValueError(field)
    return within(int(whole + (fraction + "0" * scale)[:scale]), low, high)


def within(value: int, low: int, high: int) -> int:
    require(low <= value <= high)
    return value


def require(condition: object) -> None:
    """Reject a command's arguments; each family turns the ValueError into its own refusal."""
    if not condition:
        raise ValueError("bad argument")
