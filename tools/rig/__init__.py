"""Runs the library on real MicroPython: the unix port, and stock firmware on emulated chips."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ROOT / "lib"
# Recordings and manuals, which are not part of the repository. A folder beside it will do too.
_BESIDE = ROOT.parent / "shared"
_USUAL = _BESIDE if (_BESIDE / "captures").is_dir() else Path.home() / ".cache/gnss-data"
SHARED = Path(os.environ.get("GNSS_DATA") or _USUAL)


class Unavailable(Exception):
    """This machine lacks the interpreter or the firmware image; the message says how to get it."""


class ScriptError(Exception):
    """The script failed; the message holds its last output and MicroPython's traceback."""

    def __init__(self, output: str, traceback: str) -> None:
        super().__init__(f"{output[-2000:]}{traceback}")
        self.output = output
        self.traceback = traceback
