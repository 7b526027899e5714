"""A fixed ring of bytes that an interrupt fills. Loaded only for a program that drains."""

from struct import pack_into

from .. import const

if False:
    from .._types import Stream

_SPARE = const(64)


class Ring:
    """Only `fill` moves the head, and only the others the tail, so either may interrupt."""

    def __init__(self, room: int) -> None:
        self._room = room
        self._spare = bytearray(_SPARE)  # readinto can only fill a buffer from its start
        self._size = room + _SPARE  # all of the spare buffer is copied, however few bytes came
        self.buffer = bytearray(self._size + _SPARE)
        self._head = self._tail = 0
        self._lent = 0  # bytes before the tail that are still being parsed
        self._was_full = False

    def held(self) -> int:
        return (self._head - self._tail) % self._size

    def start(self) -> int:
        return self._tail

    def take(self, limit: int) -> int:
        """Says how many bytes from `start` on are the caller's, until `release`."""
        self._lent = min(limit, self.held(), self._size - self._tail)
        self._tail = (self._tail + self._lent) % self._size
        return self._lent

    def release(self) -> None:
        self._lent = 0

    def clear(self) -> None:
        self._tail = self._head

    def fill(self, stream: "Stream", waiting: int) -> bool:
        """True the first time that there is no room for what waits."""
        while waiting > 0:
            free = self._room - self.held() - self._lent
            was_full, self._was_full = self._was_full, not free
            if not free:
                return not was_full
            count = min(waiting, free, self._size - self._head, _SPARE)
            count = stream.readinto(self._spare, count) or 0
            pack_into("64s", self.buffer, self._head, self._spare)  # a slice would allocate
            self._head = (self._head + count) % self._size
            waiting -= count or waiting
        return False
