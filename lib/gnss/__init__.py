"""GNSS receivers for MicroPython. Each name is loaded on first use, to spare RAM."""

import gc
import sys

# For the whole library. Not a try/import: Blinka gives CPython `micropython`, but no ticks.
if sys.implementation.name != "micropython":
    from ._cpython import const, time
else:
    import time  # type: ignore[assignment]  # noqa: F401

    from micropython import const  # type: ignore[no-redef]  # noqa: F401

if False:
    from typing import Any

_WRAP = 0x3FFFFFFF  # counters and ticks stay small integers

# Each line is a module and its names. One string costs less RAM than a dictionary.
# tools/file_lists.py writes the drivers' lines.
_NAMES = """parser Parser
receiver Receiver
sentence Sentence
aio AsyncReceiver
_exports __all__
_detect detect
errors Error CommandError Timeout Unsupported
tracker Tracker
tracklog TrackLog DiskFull
modules.lc02h LC02H
modules.airoha Airoha
modules.l76k L76K L26K
modules.bc20 BC20
modules.mediatek MediaTek
modules.ublox UBlox"""


def _load(name: str) -> "Any":
    if "gnss." + name not in sys.modules:
        gc.collect()  # or what stays would lie scattered among the garbage of earlier imports
    return __import__(name, globals(), None, ("_",), 1)


def __getattr__(name: str) -> "Any":
    for line in _NAMES.split("\n"):
        words = line.split()
        if name in words[1:]:
            if words[0] not in ("errors", "tracklog"):
                _load("parser")  # first, while the heap has room in one piece for its machine code
            return getattr(_load(words[0]), name)
    try:  # MicroPython asks here for `from gnss import geo`, and takes no for an answer
        return _load(name)
    except ImportError:
        raise AttributeError(name)
