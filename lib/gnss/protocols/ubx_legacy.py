"""Settings of u-blox generations 6 to 8: a message for each. Port 0 is I2C, and 1 the UART.

A builder that takes a `payload` changes one thing in the answer to the matching query.
"""

from struct import pack

from .ubx import SENTENCES, SYSTEMS, packet

_SENTENCE_IDS = b"\0\1\2\3\4\5\7\x08"
_SYSTEM_IDS = (0, 6, 2, 3, 5)

GET_INTERVAL = packet(0x0608)
GET_SYSTEMS = packet(0x063E)
GET_PORT = packet(0x0600)  # the one that asks


def set_interval(ms: int) -> bytes:
    return packet(0x0608, pack("<HHH", ms, 1, 1))


def interval(payload: bytes) -> int:
    """The time between measurements, times their number in an epoch."""
    return (payload[0] | payload[1] << 8) * payload[2]


def set_rate(name: str, rate: int, port: int) -> bytes:
    """This short form is for the port that it arrives on."""
    return packet(0x0601, bytes((0xF0, _SENTENCE_IDS[SENTENCES.index(name)], rate)))


def get_rate(name: str, port: int) -> bytes:
    return packet(0x0601, bytes((0xF0, _SENTENCE_IDS[SENTENCES.index(name)])))


def rate(payload: bytes, port: int) -> int:
    return payload[2 + port]


def systems(payload: bytes) -> "dict[str, int]":
    """Each system that the module has, and whether it is on."""
    return {
        SYSTEMS[_SYSTEM_IDS.index(payload[at])]: payload[at + 4] & 1
        for at in range(4, 4 + 8 * payload[3], 8)
        if payload[at] in _SYSTEM_IDS
    }


def set_systems(payload: bytes, wanted: "tuple[str, ...]", generation: int) -> bytes:
    from .ubx_extra import keeps_sbas

    blocks = bytearray(payload)
    for at in range(4, 4 + 8 * payload[3], 8):
        if blocks[at] in _SYSTEM_IDS:
            is_on = SYSTEMS[_SYSTEM_IDS.index(blocks[at])] in wanted
            blocks[at + 4] = blocks[at + 4] & 0xFE | is_on
        elif blocks[at] == 1:  # SBAS
            is_on = keeps_sbas(systems(payload), wanted, blocks[at + 4] & 1)
            blocks[at + 4] = blocks[at + 4] & 0xFE | is_on
    return packet(0x063E, blocks)


def set_motion(model: int) -> bytes:
    return packet(0x0624, pack("<HB", 1, model) + bytes(33))


def set_baudrate(payload: bytes, baudrate: int) -> bytes:
    return packet(0x0600, payload[:8] + pack("<I", baudrate) + payload[12:])


def allow_nmea(payload: bytes, port: int) -> bytes:
    return packet(0x0600, payload[:14] + bytes((payload[14] | 2,)) + payload[15:])
