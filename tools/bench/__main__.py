"""Measures the library beside its peers, and prints Markdown tables."""

import argparse
import sys
import textwrap
from collections.abc import Callable
from pathlib import Path

import rig

from . import damage, line, load, peers, ram, recovery, soak, speed, worst
from .inputs import PREFIX_EPOCHS, WARM_UP_EPOCHS, split_epochs
from .job import Job, Table, WrongResult
from .targets import Emulated, EmulatedBytecode, Esp32C3, Esp32S3, Target, Unix

DEFAULT_LOG = rig.SHARED / "captures/quectel-l76k-nmea.log"

TARGETS: dict[str, type[Target]] = {
    "unix": Unix,
    "rp2040": Emulated,
    "esp32s3": Esp32S3,
    "esp32c3": Esp32C3,
    "bytecode": EmulatedBytecode,
}
DEFAULT_TARGETS = ["unix", "rp2040", "esp32s3", "esp32c3"]
SECTIONS: dict[str, tuple[Callable[[type[Target], Job], Table], list[str]]] = {
    "speed": (speed.measure, list(TARGETS)),
    "ram": (ram.measure, list(TARGETS)),
    "line": (line.measure, ["rp2040", "bytecode"]),
    "recovery": (recovery.measure, ["rp2040", "bytecode"]),
    "worst": (worst.measure, list(TARGETS)),
    "load": (load.measure, ["rp2040", "esp32c3"]),
    "damage": (damage.measure, ["unix"]),
    "soak": (soak.measure, ["unix"]),
}
ONLY_IF_NAMED = ("damage", "soak")  # they take minutes


def main(argv: list[str] | None = None) -> int:
    parser = _argument_parser()
    options = parser.parse_args(argv)
    try:
        job = _make_job(options)
    except (OSError, ValueError) as problem:
        parser.error(str(problem))
    print(f"Input: {options.log.name}, {len(job.epochs)} epochs")
    places = options.on or DEFAULT_TARGETS
    failed = False
    for section in options.sections or [name for name in SECTIONS if name not in ONLY_IF_NAMED]:
        measure, target_names = SECTIONS[section]
        for kind in (TARGETS[name] for name in target_names if name in places):
            print(f"\n## {section}: {kind.title}\n", flush=True)
            try:
                kind.find()
                table = measure(kind, job)
            except rig.Unavailable as reason:
                print(f"Skipped: {reason}")
            except (rig.ScriptError, WrongResult) as problem:
                print(f"Failed: {problem}")
                failed = True
            else:
                print(table.markdown(), textwrap.fill(table.method, 100), sep="\n\n", flush=True)
    return int(failed)


def _argument_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    add = parser.add_argument
    sections = f"of {', '.join(SECTIONS)}; default: all but {' and '.join(ONLY_IF_NAMED)}"
    add("sections", nargs="*", metavar="SECTION", help=sections)
    add("--log", type=Path, default=DEFAULT_LOG, help="a recording of a receiver")
    add("--peer", type=Path, action="append", default=[], help="micropyGPS.py or as_GPS.py")
    add("--no-peers", action="store_true", help="leave out every peer, adafruit_gps too")
    add("--quick", action="store_true", help="`speed` does not emulate the whole recording")
    places = "may be repeated; default: all but `bytecode`, which is rp2040 with no native kernel"
    add("--on", choices=TARGETS, action="append", help=places)
    add("--period-ms", type=int, default=Job.period_ms, help="how often a board polls")
    return parser


def _make_job(options: argparse.Namespace) -> Job:
    for section in options.sections:
        if section not in SECTIONS:
            raise ValueError(f"no section {section!r}: choose from {', '.join(SECTIONS)}")
    if not 1 <= options.period_ms <= 200:
        raise ValueError("--period-ms must be from 1 to 200")
    if not options.log.is_file():
        raise ValueError(f"no recording at {options.log}: give one with LOG=file, or --log")
    epochs = split_epochs(options.log.read_bytes())
    needed = WARM_UP_EPOCHS + PREFIX_EPOCHS
    if len(epochs) < needed:
        raise ValueError(f"{options.log} has {len(epochs)} epochs with a position, not {needed}")
    sources = {} if options.no_peers else peers.find(options.peer)
    return Job(epochs, sources, options.period_ms, options.quick)


if __name__ == "__main__":
    sys.exit(main())
