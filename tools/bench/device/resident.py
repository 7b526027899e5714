# Runs as the whole script of a fresh interpreter. Every name in it is one that the firmware
# already holds: a new one would take RAM before the baseline, and be free to the code measured.
# For the same reason the code comes as bytes, which are not interned.

import gc
import time


def main(init: bytes, code: bytes, size: int) -> list:
    """Run `init`, then `code` with `size` bytes free (0: all). Return its bytes kept and us."""
    context: dict = {}
    exec(init, context)
    gc.collect()
    buffer = bytearray(gc.mem_free() - size if size else 0)
    data = gc.mem_alloc()
    start = time.ticks_us()
    exec(code, context)
    end = time.ticks_us()
    gc.collect()
    data = gc.mem_alloc() - data
    del buffer
    return [data, time.ticks_diff(end, start)]
