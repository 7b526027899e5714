"""Builders and decoders for each protocol: pure functions, no I/O. This file has what all share."""

from ..errors import require

if False:
    from collections.abc import Sequence

# What a matcher says of a frame: it is no part of the reply, or one of more, or the last.
FOREIGN, PART, DONE = range(3)


def frame(body: str) -> bytes:
    """The whole sentence for `body`, which is what goes between "$" and "*"."""
    require(isinstance(body, str) and 0 < len(body) <= 250, "a sentence", body)
    checksum = 0
    for byte in body.encode():
        require(32 <= byte < 127 and byte not in (36, 42), "a sentence", body)
        checksum ^= byte
    return ("$%s*%02X\r\n" % (body, checksum)).encode()


def fields(sentence: bytes, most: int = 0) -> "list[str]":
    """The name and fields of a framed sentence. Each takes time; past `most` they stay joined."""
    return sentence[1 : sentence.rfind(b"*")].decode().split(",", most - 1)


def within(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, (int, bool)) or not low <= value <= high:
        raise ValueError("%s must be a whole number from %d to %d" % (name, low, high))
    return int(value)


def choice(name: str, value: object, allowed: "Sequence[object]") -> int:
    """The place of `value` in `allowed`, where None marks a gap."""
    if not isinstance(value, (int, bool, str)) or value not in allowed:
        names = ", ".join([str(each) for each in allowed if each is not None])
        raise ValueError("%s must be one of %s" % (name, names))
    return allowed.index(value)
