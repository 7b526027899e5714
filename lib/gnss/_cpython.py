"""Stand-ins that let CPython run the library, viper kernel included. Never goes on a board."""

import time as _time
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

# The kernel only indexes its pointers, which bytes and arrays can do as they are.
ptr8: TypeAlias = Any
ptr16: TypeAlias = Any
ptr32: TypeAlias = Any


def const(value: _T) -> _T:
    return value


class micropython:
    @staticmethod
    def viper(function: Callable[..., _T]) -> Callable[..., _T]:
        return function


class time:
    """The part of MicroPython's `time` that the library uses."""

    gmtime = staticmethod(_time.gmtime)

    @staticmethod
    def time() -> int:
        return int(_time.time())

    @staticmethod
    def ticks_ms() -> int:
        return _time.monotonic_ns() // 1_000_000 & 0x3FFFFFFF

    @staticmethod
    def sleep_ms(ms: int) -> None:
        _time.sleep(ms / 1000)
