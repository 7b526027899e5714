"""The RAM that stays in use after a collection."""

from typing import NamedTuple

from . import peers
from .job import Job, Table
from .targets import DEVICE_CODE, Emulated, Esp32, Target

# These keep to the library's names and the firmware's, since any other would be charged too.
PARSER = "from gnss import Parser; value = Parser()"
TRACKER = (
    "from gnss import LC02H, Tracker, TrackLog; value = TrackLog('data.bin')"
    "; first = Tracker(LC02H(port), 15, value.append, settle_s=0, sleep={!r})"
)
_USE_PARSER = "; value.feed(data); value.flush(); assert value.fix.lat_e7 is not None"
_READ_DATA = "data = open('data', 'rb').read()"
OPEN_PORT = "from machine import UART; port = UART(0, {}, rxbuf=1024)"
_COMMAND = "; value.version(); value.set_sentences(gsv=1)"
_AWAIT_FIX = "; value.wait_fix(120_000)"

IDF_FREE = """
import esp32, gc
def idf_free():
    gc.collect()
    return sum(region[1] for region in esp32.idf_heap_info(esp32.HEAP_DATA))
"""

_MODULES = {  # each receiver's simulator and baud rate
    "Receiver": ("GX60x", 9600),
    "L76K": ("L76K", 9600),
    "LC02H": ("LC02H", 115200),
    "BC20": ("BC20", 115200),
    "UBlox": ("UBlox", 9600),
    "Airoha": ("Airoha", 115200),
    "MediaTek": ("MediaTek", 9600),
}

_METHOD = (
    "Growth of `gc.mem_alloc()` between two collections on a fresh interpreter. Ours have "
    "decoded a fix; the peers are only constructed. "
)


class Footprint(NamedTuple):
    kept: int
    us: int


def footprint(target: Target, code: str, *, before: str = "", free: int = 0) -> Footprint:
    """Run `before` and then `code` on a fresh interpreter, the latter with `free` bytes of heap."""
    script = (DEVICE_CODE / "resident.py").read_text()
    call = f"main({before.encode()!r}, {code.encode()!r}, {free})"
    return Footprint(*target.evaluate_fresh(script, call))


def outside_heap(target: Esp32, code: str, *, before: str = "") -> int:
    """What `code` takes of ESP-IDF's heap, where an ESP32 keeps machine code."""
    setup = f"{IDF_FREE}\n{before}\nat_first = idf_free()\n{code}"
    return target.evaluate_fresh(setup, "at_first - idf_free()")


def parser_in_use(target: Target) -> int:
    """The target must have the file "data", with a position in it."""
    return footprint(target, PARSER + _USE_PARSER, before=_READ_DATA).kept


def driver_in_use(target: Emulated, name: str) -> int:
    module, baudrate = _MODULES[name]
    target.simulate(module)
    code = f"from gnss import {name}; value = {name}(port)"
    code += _AWAIT_FIX if name == "Receiver" else _COMMAND + _AWAIT_FIX
    return footprint(target, code, before=OPEN_PORT.format(baudrate)).kept


def tracker_in_use(target: Emulated) -> int:
    """An LC02H, a Tracker and a TrackLog, after a slot with time for the module's own sleep."""
    target.simulate("LC02H", start=(2026, 1, 15, 12, 0, 1))
    code = TRACKER.format("idle") + "; first.run(1)"
    return footprint(target, code, before=OPEN_PORT.format(115200)).kept


def measure(kind: type[Target], job: Job) -> Table:
    if issubclass(kind, Esp32):
        return _measure_both_heaps(kind, job)
    method = _METHOD
    if issubclass(kind, Emulated):
        method += (
            "From .mpy. Before the fix, a driver has run `version()` and `set_sentences()` against "
            "a simulator on the host. The UART's own buffers are not counted."
        )
    else:
        method += "From .py, with 64-bit words. Native code is outside the heap, so not counted."
    table = Table(["What", "Resident bytes"], method)

    with kind.open({"data": job.warm_up}, job.peers) as target:
        table.add("`Parser` with its code", parser_in_use(target))
        table.add("`Parser`, state alone", _second_instance(target, "Parser", ""))
        for name in job.peers:
            peer = peers.KNOWN[name]
            table.add(name, footprint(target, peer.construction, before=peer.preloaded).kept)
        if isinstance(target, Emulated):
            _add_receivers(table, target)
    return table


def _measure_both_heaps(kind: type[Esp32], job: Job) -> Table:
    table = Table(
        ["What", "In MicroPython's heap", "Outside it", "Resident bytes"],
        _METHOD + "From .mpy. Machine code is outside that heap, so the growth of ESP-IDF's own "
        "heap is added.",
    )
    rows = [
        ("`Parser` with its code", PARSER + _USE_PARSER, _READ_DATA),
        ("`Parser`, state alone", "first = Parser()", PARSER),
    ]
    for name in job.peers:
        rows.append((name, peers.KNOWN[name].construction, peers.KNOWN[name].preloaded))
    with kind.open({"data": job.warm_up}, job.peers) as target:
        for label, code, before in rows:
            inside = footprint(target, code, before=before).kept
            outside = outside_heap(target, code, before=before)
            table.add(label, inside, outside, inside + outside)
    return table


def _add_receivers(table: Table, target: Emulated) -> None:
    for name, (_, baudrate) in _MODULES.items():
        table.add(f"`{name}` in use, with its code", driver_in_use(target, name))
        before = OPEN_PORT.format(baudrate)
        table.add(f"`{name}`, state alone", _second_instance(target, name, "port", before))
    table.add("`LC02H`, `Tracker` and `TrackLog`, after one slot", tracker_in_use(target))


def _second_instance(target: Target, name: str, arguments: str, before: str = "") -> int:
    construction = f"value = {name}({arguments})"
    first = f"{before}\nfrom gnss import {name}\nfirst = {construction}"
    return footprint(target, construction, before=first).kept
