"""Stands in for names that a receiver lacks: other modules' verbs, and an earlier release's."""

from .errors import Unsupported

if False:
    from collections.abc import Callable
    from typing import Any

    from ._types import Front, T
    from .receiver import Receiver

_COMMON_VERBS = (
    "version restart save set_baudrate set_constellations set_interval set_sentences"
    " get_constellations get_interval get_sentences set_motion assist"
)


def find(gps: "Receiver", name: str) -> "Any":
    def refuse(*args: object, **kwargs: object) -> None:
        raise Unsupported("%s has no %s" % (type(gps).__name__, name))

    if name in _COMMON_VERBS.split():
        return refuse
    # These were never documented, but looked public in the first releases.
    if name in ("busy", "catch_up", "perform"):
        return getattr(gps, "_" + name)
    if name == "stale":
        return gps.epochs > 0 and not gps._is_fresh()
    if name == "forget":
        return gps._discard
    if name == "is_recovering":
        return lambda: gps._job is not None
    if name == "take_over":
        return lambda baudrate: gps._port.set_baudrate(baudrate or gps._port.baudrate, False)
    if name == "defer":
        return lambda call, follow: _defer(gps, call, follow)
    if name == "watch":
        return lambda watcher: _watch(gps, watcher)
    raise AttributeError(name)


def _defer(gps: "Receiver", call: "Callable[[], T]", follow: "Front[Any]") -> "T":
    gps._front = follow
    try:
        return call()
    finally:
        gps._front = None


def _watch(gps: "Receiver", watcher: "Callable[[bool], None] | None") -> "tuple[object, ...]":
    gps._watcher = watcher
    return gps._port, gps._unparsed, gps._epoch_time
