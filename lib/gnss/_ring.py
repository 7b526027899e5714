"""A fixed ring of bytes between the UART and the parser.

`drain` may interrupt `take` at any point. Only `take` moves the tail, and `_reading` keeps the
two from reading the UART at once.
"""

import sys

if sys.implementation.name != "micropython":
    from ._cpython import micropython, ptr8

if False:
    from typing import Any


def uart_setting(uart: "Any", name: str) -> int:
    """A number from the UART's repr, which is all that machine.UART tells of itself; or 0."""
    parts = repr(uart).replace(")", ",").split(" %s=" % name)
    digits = parts[-1].split(",")[0]
    return int(digits) if len(parts) > 1 and digits.isdigit() else 0


@micropython.viper
def _copy(target: ptr8, at: int, source: ptr8, count: int) -> int:
    while count:
        count -= 1
        target[at + count] = source[count]
    return 0


class Ring:
    def __init__(self, uart: "Any", size: int) -> None:
        self._uart = uart
        self._uart_size = uart_setting(uart, "rxbuf")
        self._spare = bytearray(64)  # readinto can only fill a buffer from its start
        self._head = 0
        self._reading = False
        self.buffer = bytearray(size + 1)  # one place stays free, to tell full from empty
        self.start = self.end = 0  # the bytes last taken
        self.overruns = 0
        self.before_gap = 0  # bytes yet to take before those that the UART lost, plus 1; or 0

    def waiting(self) -> int:
        return (self._head - self.end) % len(self.buffer) + self._uart.any()

    def drain(self) -> None:
        """Moves what fits from the UART into the ring. The rest stays in the UART's buffer."""
        if self._reading:
            return
        self._reading = True
        try:
            size = len(self.buffer)
            waiting = self._check(self._uart.any())
            while waiting > 0:
                head = self._head
                room = min((self.start - head - 1) % size, size - head, 64)
                count = room and self._uart.readinto(self._spare, min(waiting, room))
                if not count:
                    # With no word of the UART's size, a full ring is the only sign of loss.
                    self.overruns += not (room or self._uart_size)
                    break
                _copy(self.buffer, head, self._spare, count)
                self._head = (head + count) % size
                waiting -= count
        finally:
            self._reading = False

    def take(self, limit: int) -> int:
        """Frees the bytes last taken, and takes up to `limit` more: buffer[start:end]."""
        self._reading = True
        try:
            size = len(self.buffer)
            start = self.end % size
            if start == self._head:  # empty, as it always is without interrupts: skip the copy
                self.start = self.end = self._head = start = 0
                waiting = self._uart.any()
                if not waiting:
                    return 0
                count = min(self._check(waiting), limit, size - 1)
                self._head = self._uart.readinto(self.buffer, count) or 0
            count = min((self._head if self._head >= start else size) - start, limit)
            if self.before_gap:
                count = min(count, self.before_gap - 1)
                self.before_gap -= count
            self.start = start
            self.end = start + count
            return count
        finally:
            self._reading = False

    def _check(self, waiting: int) -> int:
        """A full UART has dropped the bytes that came next."""
        if waiting >= self._uart_size > 0 and not self.before_gap:
            self.before_gap = (self._head - self.end) % len(self.buffer) + waiting + 1
            self.overruns += 1
        return waiting
