"""Types for the type checker. This file never goes on a board."""

from array import array
from collections.abc import Callable, Generator, Sequence
from os import PathLike
from typing import Any, Protocol, TypeVar

T = TypeVar("T")
Bytes = bytes | bytearray | memoryview
Date = Sequence[int]  # year, month, day
Message = str | tuple[int, int]  # a sentence's name, or CASIC's (class, id)
Fields = Sequence[tuple[str, int | str] | None]  # of a Sentence
Path = str | PathLike[str]
# What os.ilistdir gives: a name, and on most ports a type, an inode and a size.
DirEntry = tuple[str] | tuple[str, int, int] | tuple[str, int, int, int]

# Whatever waits is a generator that yields while it does, and returns a T.
Steps = Generator[None, None, T]

# The parts of a reply are in the form that suits each protocol.
Parts = list[Any]
Matcher = Callable[[bytes, bytes, Parts], int]
Decoder = Callable[[Parts], T]

# A setting is a command, or a function that gives the steps.
Setting = bytes | Callable[[], Steps[object]]

# A verb as a front runs it: a generator of pauses in ms, and whether it must run alone.
Pauses = Generator[int, None, T]
Front = Callable[[Pauses[T], bool], T]

class Kernel(Protocol):
    ROWS: array[int]
    def run(self, memory: array[int], line: bytearray, rows: array[int], data: Any) -> int: ...

class Stream(Protocol):
    def any(self) -> int: ...
    def readinto(self, buffer: bytearray, count: int, /) -> int | None: ...
    def write(self, data: bytes, /) -> int | None: ...

class Counters(Protocol):
    overruns: int

class Bus(Protocol):
    def readfrom_into(self, address: int, buffer: bytearray | memoryview, /) -> None: ...
    def writeto(self, address: int, data: Bytes, /) -> int: ...

class Pin(Protocol):
    def value(self, level: int, /) -> object: ...

class PulsePin(Protocol):
    IRQ_RISING: int
    def irq(
        self, handler: Callable[[object], None] | None, trigger: int = ..., hard: bool = ...
    ) -> object: ...

class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...

class RealTimeClock(Protocol):
    def datetime(self, fields: tuple[int, ...], /) -> object: ...

class Clock(Protocol):
    def ticks_ms(self) -> int: ...
    def sleep_ms(self, ms: int, /) -> None: ...

class Watchdog(Protocol):
    def feed(self) -> None: ...

class Located(Protocol):
    lat_e7: int | None
    lon_e7: int | None

Place = Located | Sequence[int]  # or (lat_e7, lon_e7)

class FixOrPoint(Located, Protocol):
    """What a Fix and a track log's Point both have."""

    valid: bool
    date: tuple[int, int, int] | None
    time_ms: int | None
    alt_mm: int | None
    speed_mm_s: int | None
    quality: int | None
    sats_used: int | None
