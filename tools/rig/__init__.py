"""Runs the library on real MicroPython: the unix port, and stock firmware on an emulated RP2040."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ROOT / "lib"
SHARED = ROOT.parent / "shared"


class Unavailable(Exception):
    """This machine lacks the interpreter or the firmware image; the message says how to get it."""


class ScriptError(Exception):
    """The script failed; the message holds its last output and MicroPython's traceback."""

    def __init__(self, output: str, traceback: str) -> None:
        super().__init__(f"{output[-2000:]}{traceback}")
        self.output = output
        self.traceback = traceback
