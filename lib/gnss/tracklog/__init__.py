"""A bounded, append-only track on flash that survives power cuts.

Points go to the file `path`. When that has its share of `max_bytes` it is renamed to
`path.000001`, `path.000002` and so on, and the lowest number is deleted to make room.
`path.mark1` and `path.mark2` say how far the points have been sent.
"""

import os

from .. import const
from .._calendar import NOT_BEFORE, first_day, true_day
from ..errors import Error, require
from ._disk import (
    HEADER,
    PER_FILE,
    SLOT,
    Mark,
    encode,
    is_folder,
    numbered,
    numbered_files,
    read,
    size_of,
)

if False:
    from collections.abc import Iterator

    from .._types import Date, FixOrPoint, Path, Readable
    from ._reader import Point, Reader

_ENOSPC = const(28)
_FILES = const(8)  # a full log drops about one part in this many at a time
_MIN_BYTES = const(240)


class DiskFull(Error):
    """The point or the mark was not stored. What was stored earlier is intact."""


class TrackLog:
    """Opens or starts the log at `path`. No file stays open, so there is nothing to close."""

    def __init__(
        self, path: "Path", max_bytes: int = 262_144, not_before: "Date | None" = NOT_BEFORE
    ) -> None:
        require(isinstance(max_bytes, int) and max_bytes >= _MIN_BYTES, "max_bytes", max_bytes)
        self.damaged = 0  # slots that the latest iteration skipped
        self._first_day = first_day(not_before)
        self._store = _Store(_as_str(path), max_bytes)
        self._store.owns_path()

    def append(self, fix: "FixOrPoint") -> None:
        """Store a valid fix. It is on flash when this returns."""
        require(hasattr(fix, "lat_e7"), "a logged fix", fix)
        record = encode(fix, true_day(fix.date, self._first_day))
        try:
            self._store.append(record)
        except OSError as error:
            raise self._explained(error)

    def __iter__(self) -> "Iterator[Point]":
        """The points, oldest first."""
        from ._query import points

        return points(self, self._store, False)

    def last(self) -> "Point | None":
        """The newest point, or None."""
        from ._query import last

        return last(self._store)

    def unsent(self, limit: "int | None" = None) -> "Iterator[Point]":
        """The points after the mark, oldest first: all, or at most `limit`."""
        from ._query import points

        require(limit is None or isinstance(limit, int) and limit >= 0, "limit", limit)
        return points(self, self._store, True, -1 if limit is None else limit)

    def mark_sent(self, point: "Point") -> None:
        """Note that `point` and all before it have been delivered."""
        from ._query import mark_sent

        try:
            mark_sent(self._store, point)
        except OSError as error:
            raise self._explained(error)

    def count_unsent(self) -> int:
        count = 0
        for _ in self.unsent():
            count += 1
        return count

    def count_dropped(self) -> int:
        """How many points were deleted to make room before they were sent."""
        return Mark(self._store.path).dropped

    def _explained(self, error: OSError) -> Exception:
        if error.errno != _ENOSPC:
            return error
        path = self._store.path
        return DiskFull("no room on the disk for %s: free some or lower max_bytes" % path)


class _Store:
    """Decides which file is the newest, starts the next one and drops the oldest.

    The disk is the only state: what is kept here is read again by each `survey`.
    """

    def __init__(self, path: str, max_bytes: int) -> None:
        self.path = path
        self.max_bytes = max_bytes
        self.newest = path  # the file that is appended to
        self.number = 0  # that file's
        self.size = -1  # that file's, after our latest write
        self._free_run = 0  # the size up to which it can grow with no look at the others

    def is_ours(self, path: str) -> bool:
        """Whether the log may write to this file or delete it. A missing or empty one will do."""
        if is_folder(path):
            return False
        if HEADER.startswith(read(path, 0, SLOT)):
            return True
        from ._recognition import is_ours

        return is_ours(path)

    def owns_path(self) -> bool:
        """False if `path` is ruined or foreign. Raises unless a log is known to have been there."""
        if self.is_ours(self.path):
            return True
        from ._recognition import owns_path

        return owns_path(self.path)

    def survey(self) -> "tuple[Mark, list[tuple[int, int]]]":
        """Sets `newest` and `number`. Gives the mark, and (number, size) of the other files."""
        path = self.path
        mark = Mark(path)
        others = numbered_files(path)
        number = mark.file or 1
        for taken, _ in others:
            # A foreign file with a higher number must not change the numbers of stored points.
            if taken == number or taken > number and (not mark.file or self._may_drop(taken)):
                number = taken + 1
        newest = path
        if not self.owns_path():  # it is left alone, and the points go to numbered files
            if others and others[-1][0] == mark.file and self._may_drop(mark.file):
                number = others.pop()[0]
            newest = numbered(path, number)
        if (newest, number) != (self.newest, self.number):
            self.size = -1
        self.newest, self.number = newest, number
        return mark, others

    def append(self, data: bytes) -> None:
        size, max_bytes = size_of(self.newest), self.max_bytes
        if size == self.size and size + SLOT <= self._free_run:
            return self._write(size, data)
        self._free_run = 0
        mark, others = self.survey()
        highest = others[-1][0] if others else 0
        saved, mark.file = mark.file, self.number
        size = size_of(self.newest)
        share = max(max_bytes // _FILES, 2 * SLOT)
        if _total(others) + _grown(size) + SLOT > max_bytes:
            others = [file for file in others if self._may_drop(file[0])]
        # Over the limit already if it was lowered, which must also be a way out of a full disk.
        self._drop_surplus(mark, others, size, max_bytes)
        # If the file has lost its end, its next slot may count as sent.
        cut_short = mark.sent >= self.number * PER_FILE + size // SLOT
        if size and (_grown(size) > share or cut_short):
            if self.newest == self.path:
                os.rename(self.path, numbered(self.path, self.number))
            others.append((self.number, size))
            highest = max(highest, self.number)
            size = 0
        if not size:  # a number is never used twice, even if its file was erased
            self.number = max(saved, highest) + 1
            if self.newest != self.path:
                self.newest = numbered(self.path, self.number)
        if saved != self.number:
            mark.file = self.number
            mark.save()
            mark.save()  # to both copies, so that the loss of one renumbers nothing
        self._write(size, data)
        # Only now, so that a failed write costs nothing.
        self._drop_surplus(mark, others, self.size, max_bytes)
        self._free_run = min(share, max_bytes - _total(others))

    def _write(self, size: int, data: bytes) -> None:
        # Fill out a torn slot, lest the new record's first bytes happen to complete it.
        lead = HEADER[size:] if size < SLOT else bytes(-size % SLOT)
        with open(self.newest, "ab") as file:
            file.write(lead + data)
        self.size = _grown(size)

    def _may_drop(self, number: int) -> bool:
        try:
            return self.is_ours(numbered(self.path, number))
        except OSError:
            return False  # a file that cannot be read must not stop the logging

    def _drop_surplus(
        self, mark: Mark, others: "list[tuple[int, int]]", size: int, max_bytes: int
    ) -> None:
        """Deletes the oldest of `others` that must go. `size` is that of the newest file."""
        total = size + _total(others)
        # A big file from before max_bytes was lowered may hold all the recent points.
        while others and total > max_bytes and total - others[0][1] >= max_bytes // 2:
            number, size = others.pop(0)
            total -= size
            sent = mark.sent
            mark.drop(number, size // SLOT)
            try:
                if mark.sent != sent:
                    mark.save()  # first, so that a power cut cannot lose the count
            except OSError:  # on a full disk, the file has to make room for the mark
                os.remove(numbered(self.path, number))
                mark.save()
            else:
                os.remove(numbered(self.path, number))


def _total(others: "list[tuple[int, int]]") -> int:
    total = 0
    for _, size in others:
        total += size
    return total


def _grown(size: int) -> int:
    """The size of a file after one more point."""
    return max(size + -size % SLOT, SLOT) + SLOT


def is_track_log(head: bytes) -> bool:
    """Whether a file that starts with `head` (96 bytes, or all it has) is a log of any version."""
    from ._recognition import is_track_log

    return is_track_log(head)


def read_points(stream: "Readable") -> "Reader":
    """Iterate over a binary stream of one log file, or several joined. Has a `damaged` count."""
    from ._reader import read_points

    return read_points(stream)


def log_files(path: "Path") -> "list[str]":
    """The paths of the files that hold the points of the log at `path`, oldest first."""
    from ._query import log_files

    return log_files(_as_str(path))


def _as_str(path: object) -> str:
    if hasattr(path, "__fspath__"):
        path = path.__fspath__()
    is_file = isinstance(path, str) and path[-1:] not in ("", "/") and not is_folder(path)
    require(is_file, "path", path)
    return str(path)


def __getattr__(name: str) -> object:
    """Point and Reader are loaded on first use."""
    if name not in ("Point", "Reader"):
        raise AttributeError(name)
    from ._reader import Point, Reader

    return Point if name == "Point" else Reader
