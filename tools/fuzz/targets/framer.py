"""Raw bytes on the line. The first byte sets the knobs of `check`."""

from ._parsing import check


def run(data: bytes) -> object:
    return check(data[1:], data[0]) if data else None
