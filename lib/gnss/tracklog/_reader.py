"""Reads the points of a track log. A program that only appends never loads this."""

from .._calendar import to_date, to_seconds
from ..errors import require
from ._disk import FIELDS, HEADER, SLOT, is_place
from ._recognition import HEAD, READ_SIZE, is_record, refuse_foreign

if False:
    from collections.abc import Callable

    from .._types import Readable

_EXACT = ("lat_e9", "lon_e9", "alt_mm", "speed_mm_s", "course_mdeg", "hdop_e3")


class Point:
    """A stored fix, with the attributes of a Fix that the log keeps."""

    valid = True
    course_mdeg = hdop_e3 = None

    def __init__(self, record: bytes, number: "int | None" = None) -> None:
        self.number = number
        packed = int.from_bytes(record[:20], "little")
        values = []
        for bits, lowest in FIELDS:
            stored = packed & (1 << bits) - 1
            values.append(stored + lowest - 1 if stored else None)
            packed >>= bits
        day, self.time_ms, self.lat_e7, self.lon_e7 = values[:4]
        self.alt_mm, self.speed_mm_s, self.quality, self.sats_used = values[4:]
        self.date = None if day is None else to_date(day)
        self.unix_time = to_seconds(day, self.time_ms)

    def __getattr__(self, name: str) -> "float | None":
        """The values in other units are made when they are asked for."""
        if name in ("lat_e9", "lon_e9"):
            return getattr(self, name[:-1] + "7") * 100
        from .._parsing.floats import as_float

        return as_float(self, _EXACT, name)  # type: ignore[arg-type]

    def text(self, style: str = "full") -> str:
        from .._parsing.text import text

        return text(self, style)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        shown = self.unix_time, self.lat_e7, self.lon_e7, self.alt_mm
        return "Point(unix_time=%s, lat_e7=%s, lon_e7=%s, alt_mm=%s)" % shown


class Reader:
    """Iterates over the points in the bytes that `read(size)` gives, counting `damaged` slots."""

    def __init__(
        self,
        read: "Callable[[int], bytes]",
        name: str,
        from_start: bool = True,
        first_number: "int | None" = None,  # of the first slot, in a file known to be the log's
    ) -> None:
        self.damaged = 0
        self._read: "Callable[[int], bytes] | None" = read
        self._name = name
        self._buffer = b""
        self._start = 0
        self._passed = 0  # bytes before the buffer
        self._first_number = first_number
        if from_start:
            self._fill(HEAD)
            refuse_foreign(self._buffer, name)

    def __iter__(self) -> "Reader":
        return self

    def __next__(self) -> Point:
        skipped = 0
        while self._fill(SLOT):
            slot = self._buffer[self._start : self._start + SLOT]
            if slot == HEADER:
                self._start += SLOT
                skipped = 0
            elif is_record(slot):
                point = Point(slot)
                if self._first_number is not None:
                    point.number = self._first_number + (self._passed + self._start) // SLOT
                self._start += SLOT
                if is_place(point.lat_e7, point.lon_e7):
                    return point
                self.damaged += 1  # it checks, but `encode` did not make it
                skipped = 0
            else:
                if self._first_number is None:
                    refuse_foreign(slot, self._name, False)
                if skipped % SLOT == 0:
                    self.damaged += 1
                # By bytes, not slots: a file joined on after a torn record is out of step.
                self._start += 1
                skipped += 1
        raise StopIteration

    def last(self) -> "Point | None":
        newest = None
        for point in self:
            newest = point
        return newest

    def _fill(self, size: int) -> bool:
        """Buffer `size` bytes if the input has them. False once nothing is left."""
        while self._read and len(self._buffer) - self._start < size:
            more = self._read(READ_SIZE)
            if not more:
                self._read = None
            elif isinstance(more, str):
                raise ValueError('the stream must be binary, as in open(path, "rb")')
            else:
                self._buffer = self._buffer[self._start :] + more
                self._passed += self._start
                self._start = 0
        return self._start < len(self._buffer)


def read_points(stream: "Readable") -> Reader:
    require(hasattr(stream, "read"), "the stream", stream)
    return Reader(getattr(stream, "read1", stream.read), "the input")
