"""A track log. The first byte sizes the reads; 20 bytes after _MARK get a right check."""

from binascii import crc32

from gnss import Error
from gnss.tracklog import is_track_log, read_points

from ._possible import within

if False:
    from typing import Any

_MAGIC = b"GNSSTRK\x01"
_MARK = b"\nR"


def _record(body: bytes) -> bytes:
    body += bytes(20 - len(body))
    return body + crc32(_MAGIC + body).to_bytes(4, "little")


# Latitude and longitude are 0 and the rest is unknown, by the table in docs/track-log.md.
_LAST_RECORD = _record((900_000_001 << 43 | 1_800_000_001 << 74).to_bytes(20, "little"))


class Pipe:
    def __init__(self, data: bytes, most: int) -> None:
        self._data, self._most = data, most

    def read(self, size: int) -> bytes:
        size = min(size, self._most)
        chunk, self._data = self._data[:size], self._data[size:]
        return chunk


def _read_point(point: "Any") -> "list[Any]":
    assert point.lat_e7 is not None and point.lon_e7 is not None, "a point with no position"
    within("lat_e7", point.lat_e7, -900_000_000, 900_000_000)
    within("lon_e7", point.lon_e7, -1_800_000_000, 1_800_000_000)
    rest = point.date, point.time_ms, point.speed_mm_s, point.quality, point.sats_used
    return [point.lat_e7, point.lon_e7, repr(point), rest]


def _read(data: bytes, most: int) -> "list[Any]":
    points = []
    try:
        reader = read_points(Pipe(data, most))
        for point in reader:
            points.append(_read_point(point))
    except Error as refusal:
        return [points, str(refusal)]
    assert is_track_log(data)
    assert points and points[-1][:2] == [0, 0], "what came before cost a good record"
    return [points, reader.damaged]


def run(data: bytes) -> object:
    if not data:
        return None
    head, *marked = data[1:].split(_MARK)
    log = head + b"".join(_record(part[:20]) + part[20:] for part in marked) + _LAST_RECORD
    whole = _read(log, len(log))
    assert _read(log, data[0] + 1) == whole, "the size of the reads matters"
    return whole
