"""Keeps the lines of a modem's AT port apart: results, late results and unsolicited lines."""

from .. import _WRAP
from ..protocols import at

if False:
    from collections.abc import Callable

    from .._types import Steps
    from . import Driver


class AtExchange:
    """A modem takes one command at a time, and ends each with a result that does not name it.

    The driver's exchange serves a command that somebody awaits. This class serves the rest.
    """

    def __init__(self, gps: "Driver", on_result: "Callable[[bool], None]") -> None:
        """`on_result` is told whether a posted command ended in OK."""
        self.posted_at = gps.clock.ticks_ms() - 1000 & _WRAP
        self._gps = gps
        self._on_result = on_result
        self._fence_reply = gps._fence[2:-3] + b":"  # "+NAME:" answers "AT+NAME?"
        self._is_pending = False  # the posted command has had no result yet
        self._stray_ok = False  # the next OK ends a spare reply to the fence
        self.fence_came_last = False  # and that reply came when no command was waiting

    def post(self, command: bytes) -> "Steps[None] | None":
        """Sends a command that nobody awaits. It allocates only for what the UART did not take."""
        gps = self._gps
        self.posted_at = gps.clock.ticks_ms()
        self._is_pending = True
        sent = gps.uart.write(command) or 0
        return gps._port.write(command[sent:], gps.timeout_ms) if sent < len(command) else None

    def is_busy(self) -> bool:
        """With a posted command, which is given up after the driver's timeout."""
        gps = self._gps
        if self._is_pending and gps._port.since(self.posted_at) >= gps.timeout_ms:
            if not (gps._more or gps._backlog()):  # else it is the program that is late
                self._is_pending = False
                gps._need_fence()
                self._on_result(False)
        return self._is_pending

    def take(self, line: bytearray, length: int) -> bool:
        """True for a result that belongs to no awaited command."""
        ok = length == 2 and line.startswith(b"OK")
        if ok and self._stray_ok:
            self._stray_ok = False
        elif self._is_pending and (ok or at.is_error(line, length)):
            self._is_pending = False
            self._on_result(ok)
            self._gps.flush()  # the reply is over, with any sentences in it
        else:
            return False
        return True

    def is_unsolicited(self, line: bytearray, length: int, is_waiting: bool) -> bool:
        """For a line that no command wanted, although one `is_waiting` for its reply, or not."""
        if line.find(self._fence_reply, 0, length) != 0:
            return at.is_unsolicited(line, length)
        self._stray_ok = True
        self.fence_came_last = not is_waiting
        return False
