"""The bytes to measure on: a recording cut into epochs, and the worst that a line can carry."""

import re
from functools import reduce
from operator import xor

_POSITION = re.compile(
    rb"\$G.(?:GGA,(?P<gga>[\d.]+)|RMC,(?P<rmc>[\d.]+),A),"
    rb"(?P<degrees>\d\d)(?P<minutes>[\d.]+),(?P<hemisphere>[NS])"
)

WARM_UP_EPOCHS = 2
PREFIX_EPOCHS = 5


def split_epochs(log: bytes) -> list[bytes]:
    """Cut where a position with a new time starts. What precedes the first position is dropped.

    This owes nothing to the library, so it can be used to check it.
    """
    starts = []
    current_time = None
    for match in _POSITION.finditer(log):
        time = match["gga"] or match["rmc"]
        if time != current_time:
            starts.append(match.start())
            current_time = time
    return [log[start:end] for start, end in zip(starts, [*starts[1:], len(log)])]


def last_latitude(data: bytes) -> float:
    *_, match = _POSITION.finditer(data)
    latitude = int(match["degrees"]) + float(match["minutes"]) / 60
    return -latitude if match["hemisphere"] == b"S" else latitude


def sentence(body: str) -> bytes:
    return b"$%s*%02X\r\n" % (body.encode(), reduce(xor, body.encode()))


# Frames that a driver reads in bytecode.
TEXT = sentence("GPTXT,01,01,02," + "x" * 32)
PAIR_ACK = sentence("PAIR001,650,0")
PAIR_NOTICE = sentence("PAIR010,0,0,2044,369413")
UNASKED_LINE = b"+QIURC: " + b"x" * 95 + b"\r\n"


def repeat(pattern: bytes, size: int) -> bytes:
    return (pattern * (size // len(pattern) + 1))[:size]


def worst_inputs(size: int) -> dict[str, bytes]:
    full_sky = b"".join(
        sentence(
            f"{talker}GSV,8,{page + 1},32"
            + "".join(f",{page * 4 + slot + 1},1,1,1" for slot in range(4))
        )
        for talker in ("GP", "GB")
        for page in range(8)
    )
    bare_epochs = b"".join(sentence(f"GPGLL,,,,,0000{second:02},V") for second in range(60))
    return {
        "all `$`": repeat(b"$", size),
        "all commas": repeat(b",", size),
        "sentences of commas": repeat(sentence("GPGSV" + "," * 240), size),
        "binary sync words": repeat(b"\xba\xce", size),
        "binary headers": repeat(b"\xba\xce\xf0\x00\x01\x03", size),
        "a line that never ends": b"$GPGGA," + repeat(b"1", size - 7),
        "shortest sentences": repeat(sentence("GPXYZ"), size),
        "shortest epochs": repeat(bare_epochs, size),
        "densest sky": repeat(full_sky, size),
    }
