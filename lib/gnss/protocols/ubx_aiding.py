"""The time and a rough position for a u-blox module: AID-INI before generation 8, then MGA-INI."""

from struct import pack

from .. import const
from ..errors import CommandError
from . import DONE, FOREIGN
from .ubx import packet

_GPS_EPOCH = const(315_964_800)
_LEAP_SECONDS = const(18)  # since 2017
_WEEK_S = const(604_800)

GET_OPTIONS = packet(0x0623)  # CFG-NAVX5, of generation 8
ACKNOWLEDGE = packet(0x068A, b"\0\1\0\0\x25\0\x11\x10\1")  # the key of generations 9 and 10


def acknowledge(payload: bytes) -> bytes:
    """Has MGA answered. It keeps the answer to GET_OPTIONS, whose layout varies with firmware."""
    return packet(0x0623, payload[:2] + b"\0\4\0\0\0\0" + payload[8:17] + b"\1" + payload[18:])


def old_start(
    unix_time: int, place: "tuple[int, int] | None", accuracy_s: int, accuracy_m: int
) -> bytes:
    week, second = divmod(unix_time - _GPS_EPOCH + _LEAP_SECONDS, _WEEK_S)
    where = pack("<iiiI", place[0], place[1], 0, accuracy_m * 100) if place else bytes(16)
    when = pack("<HHIiI", 0, week, second * 1000, 0, accuracy_s * 1000)
    flags = 0x63 if place else 0x02  # a time, and a position in degrees with no altitude
    return packet(0x0B01, where + when + bytes(12) + pack("<I", flags))


def time(utc: "tuple[int, ...]", accuracy_s: int) -> bytes:
    head = b"\x10\0\0\x80"  # the time is that of its arrival, and the leap seconds are unknown
    tail = bytes(5) + pack("<HHI", accuracy_s, 0, 0)
    return packet(0x1340, head + pack("<HBBBBB", *utc) + tail)


def position(place: "tuple[int, int]", accuracy_m: int) -> bytes:
    return packet(0x1340, pack("<IiiiI", 1, place[0], place[1], 0, accuracy_m * 100))


def reply(command: bytes, got: bytes, parts: "list[bytes]") -> int:
    """MGA-ACK names the command by its id and its first four bytes."""
    if got[:4] != b"\xb5\x62\x13\x60" or got[9:14] != command[3:4] + command[6:10]:
        return FOREIGN
    if not got[6]:
        raise CommandError("the module did not use the assistance", got[8])
    return DONE
