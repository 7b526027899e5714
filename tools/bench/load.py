"""What importing costs: the time, and the free heap that it needs."""

from rig import ScriptError
from rig.mpy import Library

from .job import Job, Table
from .ram import IDF_FREE, OPEN_PORT, PARSER, TRACKER, footprint
from .targets import Emulated, Esp32, Target

_RESOLUTION = 1.02
_LABELS: dict[Library, str] = {
    "mpy": ".mpy",
    "bytecode": ".mpy, with no native kernel",
    "py": ".py",
}


def least_free_heap(target: Target, code: str, too_little: int, before: str = "") -> int:
    """Bisect for the free heap with which `code` just runs."""
    enough = 2 * too_little
    while not _fits(target, code, before, enough):
        too_little, enough = enough, 2 * enough
    while enough > too_little * _RESOLUTION:
        middle = (too_little + enough) // 2
        if _fits(target, code, before, middle):
            enough = middle
        else:
            too_little = middle
    return enough


def tracker_start(target: Target) -> tuple[int, int, int]:
    """The ms, the peak and the resident bytes of what a tracker does at each wake."""
    code, before = TRACKER.format("deep"), OPEN_PORT.format(115200)
    kept, us = footprint(target, code, before=before)
    return round(us / 1000), least_free_heap(target, code, kept, before), kept


def measure(kind: type[Target], job: Job) -> Table:
    if issubclass(kind, Esp32):
        return _measure_idf_heap(kind)
    table = Table(
        ["What", "Time, ms", "Peak bytes", "Resident bytes"],
        "Importing and constructing, on a fresh interpreter. The peak is the least free heap with "
        "which that succeeds, found to 2 % by bisection.",
    )
    with Emulated.open({}, {}) as target:
        table.add("`LC02H`, `Tracker` for deep sleep, and `TrackLog`", *tracker_start(target))
    for library, label in _LABELS.items():
        with Emulated.open({}, {}, library) as target:
            kept, us = footprint(target, PARSER)
            peak = least_free_heap(target, PARSER, kept)
            table.add(f"`Parser`, from {label}", round(us / 1000), peak, kept)
    return table


def _measure_idf_heap(kind: type[Esp32]) -> Table:
    table = Table(
        ["After", "Free bytes in ESP-IDF's heap"],
        "MicroPython's heap grows into ESP-IDF's, which Wi-Fi and TLS need too.",
    )
    port = "from machine import UART; port = UART(1, 115200, tx=4, rx=5, rxbuf=1024)"
    steps = {"Opening the UART": "", "Constructing a tracker": TRACKER.format("deep")}
    with kind.open({}, {}) as target:
        for label, code in steps.items():
            table.add(label, target.evaluate_fresh(f"{IDF_FREE}\n{port}\n{code}", "idf_free()"))
    return table


def _fits(target: Target, code: str, before: str, free: int) -> bool:
    try:
        footprint(target, code, before=before, free=free)
    except ScriptError as error:
        if "MemoryError" not in error.traceback:
            raise
        return False
    return True
