"""Builders and decoders for each protocol: pure functions, no I/O."""

from .._port import const

_PACKED = const(0)

if _PACKED:  # there a driver has its own copies, and so leaves these unloaded

    def __getattr__(name: str) -> object:
        try:
            return __import__(name, globals(), None, (name,), 1)
        except ImportError:
            raise AttributeError(name)
