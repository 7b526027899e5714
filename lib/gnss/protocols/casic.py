"""The L76K's binary protocol. Builders give whole packets; decoders take a reply's payloads."""

import struct

from .. import const
from ..errors import CommandError, require
from . import DONE, FOREIGN, PART, choice, within
from .pcas import INTERVALS

if False:
    from .._types import Message

_ACK = const(5)
CFG = const(6)
PRT = const(0)
_MSG = const(1)
_RATE = const(4)
_NMEA = const(0x4E)
_TEXT_OUT = const(0x20)

_SENTENCES = tuple(["gga", "gll", "gsa", "gsv", "rmc", "vtg", None, None, "zda"])


def packet(group: int, number: int, payload: bytes = b"") -> bytes:
    if len(payload) % 4:
        raise ValueError("a payload is a multiple of 4 bytes")
    body = struct.pack("<HBB", len(payload), group, number) + payload
    checksum = sum(struct.unpack("<%dI" % (len(body) // 4), body))
    return b"\xba\xce" + body + struct.pack("<I", checksum & 0xFFFFFFFF)


GET_PORTS = packet(CFG, PRT)
GET_RATES = packet(CFG, _MSG)
GET_INTERVAL = packet(CFG, _RATE)


def set_rate(message: "Message", rate: "int | str") -> bytes:
    """`message` is a sentence's name or (class, id). A rate of "once" asks for one output."""
    if isinstance(message, str):
        message = _NMEA, choice("a sentence", message, _SENTENCES)
    require(isinstance(message, (tuple, list)) and len(message) == 2, "a message", message)
    group, number = (within("a class or id", part, 0, 255) for part in message)
    rate = 0xFFFF if rate == "once" else within("the rate", rate, 0, 9)
    return packet(CFG, _MSG, struct.pack("<BBH", group, number, rate))


def rates(payloads: "list[bytes]") -> "dict[Message, int]":
    """By the sentence's name, or by (class, id) for messages that the manual does not list."""
    found = {}
    for payload in payloads:
        group, number, rate = unpack("<BBH", payload)
        name = group == _NMEA and number < len(_SENTENCES) and _SENTENCES[number]
        found[name or (group, number)] = rate
    return found


def set_interval(ms: int) -> bytes:
    ms = INTERVALS[choice("the interval", ms, INTERVALS)]
    return packet(CFG, _RATE, struct.pack("<HH", ms, 0))


def interval(payloads: "list[bytes]") -> int:
    return unpack("<HH", payloads[-1])[0]


def sends_text(payloads: "list[bytes]") -> bool:
    """From the reply to GET_PORTS: whether port 0 may send sentences."""
    return any(payload[0] == 0 and payload[1] & _TEXT_OUT for payload in payloads)


def unpack(layout: str, payload: bytes) -> "tuple[int, ...]":
    if len(payload) != struct.calcsize(layout):
        raise ValueError("wrong length")
    return struct.unpack(layout, payload)


def reply(command: bytes, frame: bytes, payloads: "list[bytes]") -> int:
    """Says how far `frame` takes the reply to `command`, and adds its payload if it has one."""
    is_query = not command[2]
    message = command[4:6]
    if frame.startswith(message, 4):
        payloads.append(frame[6:-4])
        return PART if is_query else FOREIGN
    if frame[2] != 4 or frame[4] != _ACK or frame[5] > 1 or not frame.startswith(message, 6):
        return FOREIGN
    if not frame[5]:  # a NACK has no code
        from ._names import name

        raise CommandError(name(command) + ": not acknowledged", None)
    # A query and a setting get the same ACK, but only a query's follows payloads.
    if bool(payloads) == is_query:
        return DONE
    payloads.clear()
    return FOREIGN
