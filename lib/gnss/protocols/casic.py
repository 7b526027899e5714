"""The L76K's binary protocol. Builders give whole packets; decoders take a reply's payloads."""

import struct

from .._port import const
from ..errors import CommandError
from .nmea import choice, mask, unmask, within
from .pcas import BAUDRATES, INTERVALS, STARTS

if False:
    from typing import Any

_ACK = const(5)
_CFG = const(6)
_PRT = const(0)
_MSG = const(1)
_RST = const(2)
_RATE = const(4)
_NMEA = const(0x4E)

_SENTENCES = ("gga", "gll", "gsa", "gsv", "rmc", "vtg", None, None, "zda")
_PROTOCOLS = ("binary_in", "text_in", None, None, "binary_out", "text_out")
_PARITIES = ("even", "odd", None, None, "none", "none", None, None)
_STOP_BITS = (1, 1.5, 2, None)
_RESETS = ("hardware", "software", "gnss", None, "shutdown")
_DATA = "ephemeris almanac health ionosphere position drift oscillator utc rtc settings"


def packet(group: int, number: int, payload: bytes = b"") -> bytes:
    if len(payload) % 4:
        raise ValueError("a payload is a multiple of 4 bytes")
    body = struct.pack("<HBB", len(payload), group, number) + payload
    checksum = sum(struct.unpack("<%dI" % (len(body) // 4), body))
    return b"\xba\xce" + body + struct.pack("<I", checksum & 0xFFFFFFFF)


GET_PORTS = packet(_CFG, _PRT)
GET_RATES = packet(_CFG, _MSG)
GET_INTERVAL = packet(_CFG, _RATE)


def set_port(
    baudrate: int,
    protocols: "Any" = ("binary_in", "text_in", "binary_out", "text_out"),
    bits: int = 8,
    parity: str = "none",
    stop: float = 1,
    port: int = 0xFF,
) -> bytes:
    """Port 0xFF is the one that the command comes in on."""
    choice("the baud rate", baudrate, BAUDRATES)
    choice("the port", port, (0, 1, 0xFF))
    mode = within("bits", bits, 5, 8) - 5 << 6 | choice("parity", parity or 0, _PARITIES) << 9
    mode |= choice("stop", stop or 0, _STOP_BITS) << 12
    enabled = mask("a protocol", protocols, _PROTOCOLS)
    return packet(_CFG, _PRT, struct.pack("<BBHI", port, enabled, mode, baudrate))


def ports(payloads: "list[bytes]") -> "dict[int, dict[str, Any]]":
    found = {}
    for payload in payloads:
        port, enabled, mode, baudrate = _unpack("<BBHI", payload)
        found[port] = {
            "baudrate": baudrate,
            "protocols": unmask(enabled, _PROTOCOLS),
            "bits": 5 + (mode >> 6 & 3),
            "parity": _PARITIES[mode >> 9 & 7],
            "stop": _STOP_BITS[mode >> 12 & 3],
        }
    return found


def set_rate(message: "Any", rate: "int | str") -> bytes:
    """`message` is a sentence's name or (class, id). A rate of "once" asks for one output."""
    if isinstance(message, str):
        message = _NMEA, choice("a sentence", message, _SENTENCES)
    group, number = (within("a class or id", part, 0, 255) for part in message)
    rate = 0xFFFF if rate == "once" else within("the rate", rate, 0, 9)
    return packet(_CFG, _MSG, struct.pack("<BBH", group, number, rate))


def rates(payloads: "list[bytes]") -> "dict[Any, int]":
    """By the sentence's name, or by (class, id) for messages that the manual does not list."""
    found = {}
    for payload in payloads:
        group, number, rate = _unpack("<BBH", payload)
        name = group == _NMEA and number < len(_SENTENCES) and _SENTENCES[number]
        found[name or (group, number)] = rate
    return found


def set_interval(ms: int) -> bytes:
    ms = INTERVALS[choice("the interval", ms, INTERVALS)]
    return packet(_CFG, _RATE, struct.pack("<HH", ms, 0))


def interval(payloads: "list[bytes]") -> int:
    return _unpack("<HH", payloads[-1])[0]


def clear(data: "Any", reset: str = "software", start: str = "hot") -> bytes:
    bits = mask("the data", data, tuple(_DATA.split()))
    modes = choice("the reset", reset or 0, _RESETS), choice("the start", start, STARTS)
    return packet(_CFG, _RST, struct.pack("<HBB", bits, *modes))


def _unpack(layout: str, payload: bytes) -> "tuple[int, ...]":
    if len(payload) != struct.calcsize(layout):
        raise ValueError("wrong length")
    return struct.unpack(layout, payload)


def reply(command: bytes, frame: bytes) -> "bytes | bool | None":
    """A payload that answers the query `command`, True for its ACK, or None if foreign."""
    if frame[4:6] == command[4:6] and not command[2]:
        return frame[6:-4]
    if frame[2] != 4 or frame[4] != _ACK or frame[5] > 1 or frame[6:8] != command[4:6]:
        return None
    if not frame[5]:
        raise CommandError("CASIC %02X %02X: not acknowledged" % (command[4], command[5]), 0)
    return True
