"""Rows from a track log, and the names of its files."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from gnss.errors import Error
from gnss.tracklog import is_track_log, read_points
from gnss.tracklog._disk import HEADER

from ._chunks import ChunkFile, Chunks
from ._messages import counted
from ._rows import Row, to_row

RECOGNISED_IN = 65536  # bytes, which is more than a ruined sector or a long preamble


def split_number(name: str) -> tuple[str, float]:
    """The log that a file would belong to, and its place there. The newest has no number."""
    found = re.fullmatch(r"(.+)\.([0-9]{6,})", name)
    return (found[1], int(found[2])) if found else (name, math.inf)


def log_of_mark(name: str) -> str | None:
    """A log has files that say how far it has been sent, and hold no points."""
    found = re.fullmatch(r"(.+)\.mark[12]", name)
    return found[1] if found else None


def holds_points(head: bytes) -> bool:
    """Whether this is a track log, even one whose start is ruined."""
    if is_track_log(head):
        return True
    try:
        return any(read_points(ChunkFile([HEADER, head])))
    except Error:  # at a later version's header
        return True


class Track:
    """Every record that checks, in each of the named files."""

    def __init__(self, files: Iterable[tuple[str, Chunks]]) -> None:
        self._files = files
        self._points = self._damaged = 0
        self._damaged_files: list[str] = []
        self._file_count = 0
        self._refusals: list[str] = []

    def __iter__(self) -> Iterator[Row]:
        for name, chunks in self._files:
            self._file_count += 1
            # After a header of ours, the reader does not give up at a ruined one.
            reader = read_points(ChunkFile(chain([HEADER], chunks)))
            try:
                for point in reader:
                    self._points += 1
                    yield to_row(point, decimals=7)
            except Error as error:
                self._refusals.append(str(error).replace("the input", name) + ".")
            self._damaged += reader.damaged
            if reader.damaged:
                self._damaged_files.append(name)

    def has_frames(self) -> bool:
        return self._points > 0

    def complaint(self) -> str | None:
        if self._refusals:
            return "was not read to the end: " + " ".join(self._refusals)
        return None if self._points else f"has no frames: it is a track log with {self.summary()}."

    def summary(self) -> str:
        text = f"{counted(self._points, 'point')}, {self._damaged} damaged"
        if self._damaged and self._file_count > 1:
            text += f" (in {', '.join(self._damaged_files)})"
        return text
