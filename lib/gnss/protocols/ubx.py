"""UBX packets, and the messages that every u-blox generation has.

`ubx_legacy` and `ubx_keys` build the settings, under the same names, for old and new modules.
"""

from struct import pack

from .. import const
from ..errors import CommandError
from . import DONE, FOREIGN, PART

_CFG_CLASS = const(6)

SENTENCES = tuple(["gga", "gll", "gsa", "gsv", "rmc", "vtg", "gst", "zda"])
SYSTEMS = tuple(["GPS", "GLONASS", "Galileo", "BeiDou", "QZSS"])
VERSION = b"\xb5\x62\x0a\x04\x00\x00\x0e\x34"


def packet(message: int, payload: "bytes | bytearray" = b"") -> bytes:
    """`message` is the class and the id, as in 0x0A04."""
    body = pack("<BBH", message >> 8, message & 255, len(payload)) + payload
    first = second = 0
    for byte in body:
        first = first + byte & 255
        second = second + first & 255
    return b"\xb5\x62" + body + bytes((first, second))


def reply(command: bytes, got: bytes, parts: "list[bytes]") -> int:
    """An acknowledgement names only the class and id, and follows the answer to a CFG query."""
    if got[0] != 0xB5:
        return FOREIGN
    if got[2:4] == command[2:4]:
        parts.append(got[6:-2])
        return PART if got[2] == _CFG_CLASS else DONE
    if got[2] != 5 or got[3] > 1 or got[6:-2] != command[2:4]:
        return FOREIGN
    if not got[3]:
        from ._names import name

        raise CommandError("the module refused " + name(command), None)
    return DONE


def version(payload: bytes) -> "tuple[str, int]":
    """MON-VER as the firmware's name and the generation, which the hardware's name tells."""
    if len(payload) < 40:
        raise ValueError("a short MON-VER")
    hardware = payload[30:34]
    if hardware == b"0019":
        generation = 9
    elif b"000A" <= hardware <= b"000F":
        generation = 10
    else:  # a chip that only imitates u-blox has the best chance with the oldest messages
        generation = 8 if hardware == b"0008" else 7 if hardware == b"0007" else 6
    return payload[:30].split(b"\0")[0].decode(), generation
