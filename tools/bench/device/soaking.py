"""Runs the L76K driver for simulated hours, and notes the free memory."""

import gc
from array import array

from gnss import L76K

from .voyage import Voyage

if False:
    from typing import Any

INTERVAL_MS = 200
SAMPLES = 10

_POLL_MS = 50
_TICKS = 1 << 30


class Module:
    """A UART and a clock, whose ticks wrap in the first minutes."""

    def __init__(self) -> None:
        self.waiting = b""
        self.now = _TICKS - 100_000

    def any(self) -> int:
        return len(self.waiting)

    def readinto(self, buffer: bytearray, count: int) -> int:
        buffer[:count], self.waiting = self.waiting[:count], self.waiting[count:]
        return count

    def ticks_ms(self) -> int:
        return self.now % _TICKS


def _run(gps: "Any", module: Module, first: int, count: int, use: "Any") -> int:
    """Returns how many of the epochs gave the right fix."""
    voyage = Voyage(INTERVAL_MS)
    right = 0
    truth: tuple = ()
    for number in range(first, first + count):
        previous = truth  # the first fixes come an epoch late, until the last sentence is learnt
        sentences, truth = voyage.epoch(number)
        if number % 100 == 50:
            sentences.insert(1, b"\xba\xce\x10\x00noise$GNRMC,torn$GNVTG,*00\r\n")
        module.waiting = b"".join(sentences)
        for _ in range(INTERVAL_MS // _POLL_MS):
            while True:
                if gps.poll():
                    fix = gps.fix
                    said = fix.time_ms, fix.date, fix.lat_e7, fix.lon_e7
                    right += said in (truth[:4], previous[:4])
                    if number % 25 == 0:
                        use(gps)
                if not module.waiting:
                    break
            module.now += _POLL_MS
    return right


def _look(gps: "Any") -> object:
    return gps.fix.copy(), str(gps.fix), gps.fix.latitude, list(gps.sky), gps.stats.frames


def measure(epochs: int, use: "Any" = _look) -> "dict[str, Any]":
    """`free` is in bytes, after each tenth of the epochs. Every 25th fix goes to `use`."""
    module = Module()
    gps = L76K(module, clock=module)
    free = array("i", [0] * SAMPLES)
    share = epochs // SAMPLES
    right = 0
    for sample in range(SAMPLES):
        right += _run(gps, module, sample * share, share, use)
        gc.collect()
        free[sample] = gc.mem_free()
    return {"free": list(free), "right": right, "bytes": gps.stats.bytes}
