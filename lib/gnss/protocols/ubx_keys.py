"""Settings of u-blox generations 9 and 10: keys with values. The names are `ubx_legacy`'s."""

from struct import pack

from .. import const
from .ubx import SENTENCES, SYSTEMS, packet

# A key is a group, which also tells the value's size, and an item. Apart, they stay small integers.
_TIMING = const(0x3021)
_OUTPUT = const(0x2091)
_SIGNAL = const(0x1031)
_UART = const(0x4052)
_SBAS = const(0x20)
_BEIDOU_B1I = const(0x0D)
_BEIDOU_B1C = const(0x0F)

_SENTENCE_ITEMS = b"\xba\xc9\xbf\xc4\xab\xb0\xd3\xd8"  # on I2C; each next one is the UART's
_SYSTEM_ITEMS = (0x1F, 0x25, 0x21, 0x22, 0x24)


def set_values(*values: "tuple[int, int, int]") -> bytes:
    """CFG-VALSET in RAM, of each (group, item, value)."""
    payload = b"\0\1\0\0"
    for group, item, value in values:
        payload += pack("<HH" + "BBHI"[(group >> 12) - 1], item, group, value)
    return packet(0x068A, payload)


def _get(group: int, *items: int) -> bytes:
    return packet(0x068B, bytes(4) + b"".join([pack("<HH", item, group) for item in items]))


def values(payload: bytes, group: int) -> "dict[int, int]":
    """The items of one group in the answer to CFG-VALGET. Those that we read have 1 or 2 bytes."""
    found, at = {}, 4
    while at < len(payload):
        size = (1, 1, 2, 4, 8)[(payload[at + 3] >> 4) - 1]
        if payload[at + 2] | payload[at + 3] << 8 == group:
            high = payload[at + 5] << 8 if size > 1 else 0
            found[payload[at] | payload[at + 1] << 8] = payload[at + 4] | high
        at += 4 + size
    return found


GET_INTERVAL = _get(_TIMING, 1, 2)
GET_SYSTEMS = _get(_SIGNAL, 0xFFFF)  # all that it has, since one unknown key spoils a command
GET_PORT = _get(_UART, 1)


def set_interval(ms: int) -> bytes:
    return set_values((_TIMING, 1, ms), (_TIMING, 2, 1))


def interval(payload: bytes) -> int:
    ms, count = values(payload, _TIMING).values()
    return ms * count


def set_rate(name: str, rate: int, port: int) -> bytes:
    return set_values((_OUTPUT, _SENTENCE_ITEMS[SENTENCES.index(name)] + port, rate))


def get_rate(name: str, port: int) -> bytes:
    return _get(_OUTPUT, _SENTENCE_ITEMS[SENTENCES.index(name)] + port)


def rate(payload: bytes, port: int) -> int:
    return payload[8]


def systems(payload: bytes) -> "dict[str, int]":
    found = values(payload, _SIGNAL)
    return {name: found[item] for name, item in zip(SYSTEMS, _SYSTEM_ITEMS) if item in found}


def set_systems(payload: bytes, wanted: "tuple[str, ...]", generation: int) -> bytes:
    from .ubx_extra import keeps_sbas

    found = values(payload, _SIGNAL)
    changes = [(item, name in wanted) for name, item in zip(SYSTEMS, _SYSTEM_ITEMS)]
    sbas = keeps_sbas(systems(payload), wanted, found.get(_SBAS, 0))
    if sbas != found.get(_SBAS, 0):
        changes.append((_SBAS, sbas))
    if generation == 10 and "BeiDou" in wanted and "GLONASS" in systems(payload):
        crowded = "GLONASS" in wanted  # which it cannot receive beside BeiDou's usual signal
        changes += [(_BEIDOU_B1I, not crowded), (_BEIDOU_B1C, crowded)]
    return set_values(*[(_SIGNAL, item, is_on) for item, is_on in changes if item in found])


def set_motion(model: int) -> bytes:
    return set_values((0x2011, 0x21, model))


def set_baudrate(payload: bytes, baudrate: int) -> bytes:
    return set_values((_UART, 1, baudrate))


def allow_nmea(payload: bytes, port: int) -> bytes:
    return set_values((0x1074 if port else 0x1072, 2, 1))
