"""What differs between MicroPython and CPython: `const` and the clock."""

import sys

if False:  # for type checkers; MicroPython compiles this away
    from typing import Any

    const: Any
    time: Any

# Not a try/import: Blinka gives CPython a `micropython` module without viper.
if sys.implementation.name == "micropython":
    import time  # noqa: F401

    from micropython import const  # noqa: F401
else:
    from ._cpython import const, time  # noqa: F401
