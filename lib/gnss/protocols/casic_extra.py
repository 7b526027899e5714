"""CASIC's port and reset commands, which few programs need. Loaded on first use."""

import struct

from .. import const
from .casic import CFG, PRT, packet, unpack
from .nmea import choice, mask, unmask, within
from .pcas import BAUDRATES, STARTS

if False:
    from collections.abc import Iterable, Sequence

_RST = const(2)

_PROTOCOLS = ("binary_in", "text_in", None, None, "binary_out", "text_out")
_PARITIES = ("even", "odd", None, None, "none", "none", None, None)
_STOP_BITS = (1, 1.5, 2, None)
_RESETS = ("hardware", "software", "gnss", None, "shutdown")
_DATA = "ephemeris almanac health ionosphere position drift oscillator utc rtc settings"


def set_port(
    baudrate: int,
    protocols: "Iterable[str]" = ("binary_in", "text_in", "binary_out", "text_out"),
    bits: int = 8,
    parity: str = "none",
    stop: float = 1,
    port: int = 0xFF,
) -> bytes:
    """Port 0xFF is the one that the command comes in on."""
    choice("the baud rate", baudrate, BAUDRATES)
    choice("the port", port, (0, 1, 0xFF))
    mode = within("bits", bits, 5, 8) - 5 << 6 | choice("parity", parity, _PARITIES) << 9
    mode |= (1 if stop == 1.5 else choice("stop", stop, _STOP_BITS)) << 12
    enabled = mask("a protocol", protocols, _PROTOCOLS)
    return packet(CFG, PRT, struct.pack("<BBHI", port, enabled, mode, baudrate))


def ports(payloads: "list[bytes]") -> "dict[int, dict[str, object]]":
    found = {}
    for payload in payloads:
        port, enabled, mode, baudrate = unpack("<BBHI", payload)
        found[port] = {
            "baudrate": baudrate,
            "protocols": unmask(enabled, _PROTOCOLS),
            "bits": 5 + (mode >> 6 & 3),
            "parity": _PARITIES[mode >> 9 & 7],
            "stop": _STOP_BITS[mode >> 12 & 3],
        }
    return found


def clear(data: "Iterable[str]", reset: str = "software", start: str = "hot") -> bytes:
    bits = mask("the data", data, tuple(_DATA.split()))
    modes = choice("the reset", reset, _RESETS), choice("the start", start, STARTS)
    return packet(CFG, _RST, struct.pack("<HBB", bits, *modes))


def start_that_clears(data: "Sequence[str]", start: str) -> str:
    """An L76K is reported to ignore the mask of `clear`, so a start helps it if one can."""
    if start == "factory" or "settings" in data:
        return "factory"
    return "cold" if "ephemeris" in data or "almanac" in data else start


def clearing_start(data: "tuple[str, ...]", kind: str, start: str) -> "tuple[str, bytes]":
    """The start that clears `data`, and its command."""
    clear(data, kind, start)  # which checks the arguments
    start = start_that_clears(data, start)
    return start, clear(data, kind, start)


def check_protocols(protocols: "tuple[str, ...]") -> None:
    set_port(9600, protocols)
    needed = ("binary_in", "text_in", "binary_out")
    if not all(name in protocols for name in needed):
        raise ValueError("this driver's commands need " + ", ".join(needed))


def port_zero(payloads: "list[bytes]") -> "dict[str, object]":
    """The module also reports a second port that the L76K does not have."""
    found = ports(payloads)
    if 0 not in found:
        raise ValueError("no port 0")
    return found[0]
