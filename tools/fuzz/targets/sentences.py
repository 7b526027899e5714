"""Frames that get right checksums, to reach the fields, the epochs and the sky."""

from ._frames import seal
from ._parsing import check


def run(data: bytes) -> object:
    return check(seal(data[1:]), data[0]) if data else None
