"""What differs between MicroPython and CPython: `const` and the clock."""

import sys

# Not a try/import: Blinka gives CPython a `micropython` module, but no ticks.
if sys.implementation.name != "micropython":
    from ._cpython import const, time
else:
    import time  # type: ignore[assignment]  # noqa: F401

    from micropython import const  # type: ignore[no-redef]

WRAP = const(0x3FFFFFFF)  # counters and ticks stay small integers
UNKNOWN_AGE = const(0x1FFFFFFF)  # in ms: six days, and half of the ticks' period
