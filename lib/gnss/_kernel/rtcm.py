"""RTCM 3 frames: D3, six zero bits, a length of ten, the payload, and a CRC of 24 bits.

The CRC is kept as the bytes pass. Over a whole good frame, with its own three bytes, it comes to 0.
"""

from array import array

from . import words as w

RTCM_START = 0xD3

_HEADER_BYTES = 3
_CRC_BYTES = 3
_POLYNOMIAL = 0x1864CFB  # CRC-24Q

# The words of a claim. The first is its frame's size << 11, plus the count of bytes yet to come.
_PROGRESS, _CRC = range(2)
_LEFT = 0x7FF


def take(memory: "array[int]", line: bytearray) -> int:
    """The size of the good frame that ends at the history's newest byte, or 0."""
    for claim in range(w.OLDEST_RTCM, w.NEWEST_RTCM + 1, 2):
        if memory[claim + _PROGRESS]:
            memory[claim + _PROGRESS] -= 1
            _add(memory, claim, w.earlier(memory, line, 0))
            if not memory[claim + _PROGRESS] & _LEFT:
                size = memory[claim + _PROGRESS] >> 11
                memory[claim + _PROGRESS] = 0
                if not memory[claim + _CRC]:
                    return size
                # Any other header is most likely a part of some payload.
                if claim == w.OLDEST_RTCM and not memory[w.OLDEST_UBX] | memory[w.OLDEST_CASIC]:
                    w.count(memory, w.BAD_CHECKSUMS, 1)
    if w.earlier(memory, line, 2) == RTCM_START and w.earlier(memory, line, 1) < 4:
        left = (w.earlier(memory, line, 1) << 8 | w.earlier(memory, line, 0)) + _CRC_BYTES
        claim = w.NEWEST_RTCM if memory[w.OLDEST_RTCM] else w.OLDEST_RTCM
        memory[claim + _PROGRESS] = left + _HEADER_BYTES << 11 | left
        memory[claim + _CRC] = 0
        for back in range(2, -1, -1):
            _add(memory, claim, w.earlier(memory, line, back))
    return 0


def _add(memory: "array[int]", claim: int, byte: int) -> None:
    crc = memory[claim + _CRC] ^ byte << 16
    for _ in range(0, 8):
        crc <<= 1
        if crc >> 24:
            crc ^= _POLYNOMIAL
    memory[claim + _CRC] = crc
