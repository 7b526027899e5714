"""GNSS receivers for MicroPython. Each name is loaded on first use, to spare RAM."""

if False:
    from typing import Any

# One string costs less RAM than a dictionary.
_NAMES = (
    " parser:Parser receiver:Receiver sentence:Sentence aio:AsyncReceiver _detect:detect"
    " errors:Error errors:CommandError errors:Timeout errors:Unsupported"
    " modules.lc02h:LC02H modules.l76k:L76K modules.l76k:L26K modules.bc20:BC20"
    " tracker:Tracker tracklog:TrackLog tracklog:DiskFull "
)


def __getattr__(name: str) -> "Any":
    end = _NAMES.find(":%s " % name)
    if end >= 0:
        module = _NAMES[_NAMES.rfind(" ", 0, end) + 1 : end]
        return getattr(__import__("gnss." + module, None, None, (name,)), name)
    try:  # MicroPython asks here for `from gnss import geo`, and takes no for an answer
        return __import__("gnss." + name, None, None, (name,))
    except ImportError:
        raise AttributeError(name)
