"""The names for `from gnss import *`. Loaded only for that, since it loads every part."""

from . import _NAMES

__all__ = []
for _line in _NAMES.split("\n"):
    _module, *_names = _line.split()
    if _module != "_exports":
        try:
            __import__("gnss." + _module)
            __all__ += _names
        except ImportError:
            pass  # a part that was left out of this firmware
