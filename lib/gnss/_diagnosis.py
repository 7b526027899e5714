"""The words for what went wrong. Loaded when it does."""

from ._port import const
from .errors import Unsupported

if False:
    from typing import Any

    from .receiver import Receiver

_SENTENCE = const(1)
_PACKET = const(2)


def unsupported(receiver: "Receiver", name: str) -> "Any":
    """Stands in for a verb or attribute that other modules have."""

    def refuse(*args: "Any", **kwargs: "Any") -> None:
        raise Unsupported("%s has no %s" % (type(receiver).__name__, name))

    if name == "antenna":
        refuse()
    return refuse


def no_fix(receiver: "Receiver", bytes_before: int, frames_before: int) -> str:
    memory = receiver._memory
    if receiver.asleep:
        return "the module is asleep; call wake()"
    if receiver.stats.bytes == bytes_before:
        return "no bytes came; check the wiring (module TX to board RX) and the power"
    if memory[_SENTENCE] + memory[_PACKET] == frames_before:
        return "bytes came but no frames; check the baud rate (now %d)" % receiver._baudrate
    heard = sum(1 for satellite in receiver.sky if satellite.cn0)
    return "frames came but no position; check the antenna and the sky view (%s)" % (
        "%d satellites seen, %d with a signal" % (len(receiver.sky), heard)
    )
