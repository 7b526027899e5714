"""Finds binary packets, from a byte that may be the first of one to the next good frame.

Each kind follows two headers at once, the oldest and the newest. So a false one neither hides nor
delays what follows it.
"""

from array import array

from . import casic, rtcm, ubx
from . import words as w
from .ascii import DELETE


def may_start(byte: int) -> bool:
    if byte <= DELETE:  # so a sentence pays for one comparison
        return False
    return byte == casic.CASIC_START or byte == ubx.UBX_START or byte == rtcm.RTCM_START


def take(memory: "array[int]", line: bytearray, byte: int) -> bool:
    """True if the byte completes a packet that we keep, which is then at the start of `line`."""
    memory[w.WATCHING] = 1
    memory[w.NEWEST_BYTE] = memory[w.NEWEST_BYTE] + 1 & w.MAX_FRAME - 1
    line[w.HISTORY + memory[w.NEWEST_BYTE]] = byte
    size = casic.take(memory, line) or ubx.take(memory, line)
    corrections = 0 if size else rtcm.take(memory, line)
    if corrections:
        w.count(memory, w.RTCM, 1)
        w.count(memory, w.FRAMED, corrections)
    if corrections or size > w.MAX_FRAME:  # it is not kept, but shows that the line works
        w.count(memory, w.CHECKED, 1)
        stop_watching(memory)
        memory[w.PHASE] = w.BETWEEN_FRAMES
        memory[w.SIZE] = 0
        return False
    for at in range(0, size):
        line[at] = w.earlier(memory, line, size - 1 - at)
    memory[w.SIZE] = size or memory[w.SIZE]
    return size != 0


def stop_watching(memory: "array[int]") -> None:
    memory[w.WATCHING] = 0
    memory[w.OLDEST_CASIC] = memory[w.NEWEST_CASIC] = 0
    memory[w.OLDEST_UBX] = memory[w.NEWEST_UBX] = 0
    memory[w.OLDEST_RTCM] = memory[w.NEWEST_RTCM] = 0
