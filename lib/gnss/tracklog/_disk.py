"""What a track log has on the disk: records, numbered files and the mark.

docs/track-log.md is the specification of these, which are version 1.
"""

import os
from binascii import crc32

from .. import const
from ..errors import require

if False:
    from collections.abc import Iterable

    from .._types import DirEntry, FixOrPoint

SLOT = const(24)  # the size of the header and of each record
# Three copies: one damaged byte can neither hide a log nor pass for another version.
HEADER = b"GNSSTRK\x01" * 3

# (bits, lowest value) of day, time_ms, lat_e7, lon_e7, alt_mm, speed_mm_s, quality, sats_used.
# A field holds value - lowest + 1, and 0 for None.
FIELDS = (
    (16, 0),
    (27, 0),
    (31, -900_000_000),
    (32, -1_800_000_000),
    (26, -2_000_000),
    (19, 0),
    (4, 0),
    (5, 0),
)

PER_FILE = const(1_000_000_000)  # a point's number is its file's times this, plus its slot
_START = const(b"GNSSMARK 1 ")
_LONGEST_LINE = const(128)
_UNREADABLE = const((5, 84))  # what FAT and littlefs say of a broken file
_ENOENT = const(2)
_FOLDER_BIT = const(0x4000)


# Records.


def encode(fix: "FixOrPoint", day: "int | None") -> bytes:
    lat_e7, lon_e7 = fix.lat_e7, fix.lon_e7
    is_valid = fix.valid and isinstance(lat_e7, int) and isinstance(lon_e7, int)
    require(is_valid, "a logged fix", fix)
    require(is_place(lat_e7, lon_e7), "a position", (lat_e7, lon_e7))
    sats = fix.sats_used and min(fix.sats_used, 30)
    values = (day, fix.time_ms, lat_e7, lon_e7, fix.alt_mm, fix.speed_mm_s, fix.quality, sats)
    packed = shift = 0
    for value, (bits, lowest) in zip(values, FIELDS):
        # What does not fit is stored as unknown: the position is still worth having.
        if value is not None and 0 < value - lowest + 1 < 1 << bits:
            packed |= value - lowest + 1 << shift
        shift += bits
    body = packed.to_bytes(20, "little")
    return body + checksum(body)


def is_place(lat_e7: "int | None", lon_e7: "int | None") -> bool:
    if lat_e7 is None or lon_e7 is None:
        return False
    return abs(lat_e7) <= 900_000_000 and abs(lon_e7) <= 1_800_000_000


def checksum(body: bytes) -> bytes:
    # Covering the version keeps the records of any other format from passing for ours.
    return crc32(HEADER[:8] + body).to_bytes(4, "little")


# Files.


def numbered(path: str, number: int) -> str:
    return "%s.%06d" % (path, number)


def numbered_files(path: str) -> "list[tuple[int, int]]":
    """(number, size) of each, oldest first."""
    cut = max(path.rfind("/"), path.rfind(getattr(os, "sep", "/"))) + 1
    folder, base = path[:cut] or ".", path[cut:]
    if cut > 1 and path[cut - 2] != ":":  # FAT wants no final slash, but a root needs its own
        folder = folder[:-1]
    if cut and size_of(folder, -1) < 0:
        raise OSError(_ENOENT, "there is no folder %s: mount it, or call os.mkdir first" % folder)
    # ilistdir streams the names, and on a board gives sizes without a search for each.
    ilistdir = getattr(os, "ilistdir", None)
    entries: "Iterable[DirEntry]" = ilistdir(folder) if ilistdir else zip(os.listdir(folder))
    files = []
    for entry in entries:
        digits = entry[0][len(base) + 1 :]
        if digits and not digits.strip("0123456789") and entry[0] == numbered(base, int(digits)):
            size = entry[3] if len(entry) > 3 else size_of(numbered(path, int(digits)))
            files.append((int(digits), size))
    return sorted(files)


def size_of(path: str, default: int = 0) -> int:
    try:
        return os.stat(path)[6]
    except OSError as error:
        if error.errno != _ENOENT:
            raise
        return default


def is_folder(path: str) -> bool:
    return size_of(path, -1) >= 0 and os.stat(path)[0] & _FOLDER_BIT != 0


def read(path: str, start: int, size: int) -> bytes:
    try:
        with open(path, "rb") as file:
            file.seek(start)
            return file.read(size)
    except OSError as error:
        if error.errno != _ENOENT:
            raise
        return b""


# The mark: what a log must remember when its files are gone.


def _line(body: bytes) -> bytes:
    return body + (" %d\n" % crc32(body)).encode()


def _read(name: str) -> "bytes | None":
    """A mark file's line. None if the file may be someone else's, or the disk has broken it."""
    if is_folder(name):
        return None
    try:
        data = read(name, 0, _LONGEST_LINE)
    except OSError as error:
        if error.errno in _UNREADABLE and size_of(name):
            return None
        raise
    return data[: data.find(b"\n") + 1] if _START.startswith(data[: len(_START)]) else None


class Mark:
    """Kept in two files. A save replaces the older, so a power cut leaves the newer whole."""

    def __init__(self, path: str) -> None:
        copies: "list[tuple[list[int], str]]" = []
        suffix = 0
        while len(copies) < 2:
            suffix += 1
            name = "%s.mark%d" % (path, suffix)
            if (line := _read(name)) is not None:
                body = line[: line.rfind(b" ")]
                words = body.decode().split()[2:] if line == _line(body) else ()
                copies.append(([int(word) for word in words], name))
        copies.sort()
        self.names = [name for _, name in copies]
        # `file` is the number of the newest file, and `sent` that of the last point dealt with.
        self.count, self.file, self.sent, self.dropped = copies[1][0] or (0, 0, 0, 0)

    def save(self) -> None:
        values = "%d %d %d %d" % (self.count + 1, self.file, self.sent, self.dropped)
        # In place, so that FAT has no cluster to free and allocate, which a cut could break.
        with open(self.names[0], "r+b" if size_of(self.names[0]) else "wb") as file:
            file.write(_line(_START + values.encode()))
        self.count += 1
        self.names.reverse()

    def drop(self, file: int, slots: int) -> None:
        """Move past a file of so many slots, its header included, and count what was unsent."""
        header = file * PER_FILE
        last = header + slots - 1
        self.dropped += max(last - max(self.sent, header), 0)
        self.sent = max(self.sent, last)
