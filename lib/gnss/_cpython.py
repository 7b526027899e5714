"""Stand-ins that let CPython run the library, viper kernel included. Never goes on a board."""

import time as _time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

_T = TypeVar("_T")

# Viper code only indexes its pointers, which bytes and arrays can do as they are.
if TYPE_CHECKING:

    class ptr8:
        def __init__(self, buffer: object) -> None: ...
        def __getitem__(self, index: int) -> int: ...
        def __setitem__(self, index: int, value: int) -> None: ...

    class ptr32(ptr8): ...

else:

    def ptr8(buffer: _T) -> _T:
        return buffer

    ptr32 = ptr8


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
