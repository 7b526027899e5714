"""The RAM that stays in use after a collection."""

import importlib
from typing import NamedTuple

from . import peers
from .job import Job, Table
from .targets import DEVICE_CODE, Emulated, Target

# These keep to the library's names and the firmware's, since any other would be charged too.
PARSER = "from gnss import Parser; value = Parser()"
_USE_PARSER = "; value.feed(data); value.flush(); assert value.fix.lat_e7 is not None"
_USE_DRIVER = "; value.version(); value.set_sentences(gsv=1); value.wait_fix(120_000)"

_DRIVER_BAUDRATES = {"L76K": 9600, "LC02H": 115200, "BC20": 115200}


class Footprint(NamedTuple):
    kept: int
    us: int


def footprint(target: Target, code: str, *, before: str = "", free: int = 0) -> Footprint:
    """Run `before` and then `code` on a fresh interpreter, the latter with `free` bytes of heap."""
    script = (DEVICE_CODE / "resident.py").read_text()
    call = f"main({before.encode()!r}, {code.encode()!r}, {free})"
    return Footprint(*target.evaluate_fresh(script, call))


def measure(kind: type[Target], job: Job) -> Table:
    method = (
        "Growth of `gc.mem_alloc()` between two collections on a fresh interpreter. Ours have "
        "decoded a fix; the peers are only constructed. "
    )
    if issubclass(kind, Emulated):
        method += (
            "From .mpy. A driver has also run `version()` and `set_sentences()` against a "
            "simulator on the host. The UART's own buffers are not counted."
        )
    else:
        method += "From .py, with 64-bit words. Native code is outside the heap, so not counted."
    table = Table(["What", "Resident bytes"], method)

    with kind.open({"data": job.warm_up}, job.peers) as target:
        read_data = "data = open('data', 'rb').read()"
        in_use = footprint(target, PARSER + _USE_PARSER, before=read_data)
        table.add("`Parser` with its code", in_use.kept)
        table.add("`Parser`, state alone", _second_instance(target, "Parser", ""))
        for name in job.peers:
            peer = peers.KNOWN[name]
            table.add(name, footprint(target, peer.construction, before=peer.preloaded).kept)
        if isinstance(target, Emulated):
            _add_receivers(table, target)
    return table


def _add_receivers(table: Table, target: Emulated) -> None:
    construction = "from gnss import {0}; value = {0}(port)"
    open_port = "from machine import UART; port = UART(0, {}, rxbuf=1024)"
    before = open_port.format(9600)
    receiver = footprint(target, construction.format("Receiver") + "; value.poll()", before=before)
    table.add("`Receiver` with its code", receiver.kept)
    table.add("`Receiver`, state alone", _second_instance(target, "Receiver", "port", before))
    simulators = importlib.import_module("gnss_sim")
    for name, baudrate in _DRIVER_BAUDRATES.items():
        before = open_port.format(baudrate)
        target.pico.attach(getattr(simulators, f"Sim{name}")(target.pico.clock, cold_start_ms=0))
        in_use = footprint(target, construction.format(name) + _USE_DRIVER, before=before)
        table.add(f"`{name}` in use, with its code", in_use.kept)
        table.add(f"`{name}`, state alone", _second_instance(target, name, "port", before))


def _second_instance(target: Target, name: str, arguments: str, before: str = "") -> int:
    construction = f"value = {name}({arguments})"
    first = f"{before}\nfrom gnss import {name}\nfirst = {construction}"
    return footprint(target, construction, before=first).kept
