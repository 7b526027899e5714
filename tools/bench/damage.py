"""What gets through the checks when a million frames are damaged."""

import ast

from rig import unix

from .job import Job, Table, WrongResult
from .targets import DEVICE_CODE, Target

FRAMES = 1_000_000
QUICK_FRAMES = 10_000
SEED = 1
HEAP = "256K"  # MicroPython allocates more slowly in a large one

_ROWS = {
    "damaged": "Frames damaged",
    "epochs": "Epochs sent",
    "valid_fixes": "Valid fixes",
    "undecoded": "Undamaged sentences not decoded",
    "whole_epochs": "Undamaged epochs",
    "whole_epochs_spoilt": "... with no complete, right fix",
    "conflicts": "`stats.conflicts`",
    "wrong_positions": "Valid fixes with a wrong position",
    "far_positions": "... by more than 10 m",
    "wrong_times": "Valid fixes with a wrong time or date",
    "other_wrong": "Valid fixes with another wrong value",
    "mixed": "Valid fixes that mix two epochs",
    "mixed_places": "... in their time and position",
    "repeated": "Second valid fixes for one time",
}


def tallies(frames: int, rmc_only: bool, seed: int = SEED) -> list[dict[str, int]]:
    """With the cross-check and, where there are sentences to compare, without it."""
    script = f"from device import damaging\nprint(damaging.measure({frames}, {rmc_only}, {seed}))"
    return ast.literal_eval(unix.run(script, heap=HEAP, path=[DEVICE_CODE.parent], timeout=3600))


def measure(kind: type[Target], job: Job) -> Table:
    frames = QUICK_FRAMES if job.quick else FRAMES
    columns = tallies(frames, rmc_only=False) + tallies(frames, rmc_only=True)
    if any(column["undecoded"] for column in columns):
        raise WrongResult(f"undamaged sentences were not decoded: {columns}")
    table = Table(
        ["", "L76K's sentences", "Without the cross-check", "RMC alone"],
        "A generated voyage at 1 Hz goes to `Parser.feed`, which is told of no loss or pause. One "
        "frame in three is damaged, in one of five equally likely ways: 1 to 4 bits flipped, 1 to "
        "4 bytes dropped, 1 or 2 doubled, the line cut short, or an overrun of 1 to 2048 bytes, "
        "which counts as one frame. Each valid fix is compared with the generator's own numbers.",
    )
    for name, label in _ROWS.items():
        table.add(label, *(column[name] for column in columns))
    rates = (column["wrong_positions"] * 1e6 / column["damaged"] for column in columns)
    table.add("Wrong positions per million damaged frames", *(f"{rate:.0f}" for rate in rates))
    return table
