"""Keeps both ends of the line at one baud rate. Loaded when that changes, or is in doubt."""

from .. import const
from .._stream.baud import BAUDRATES, nearest
from ..errors import CommandError, Error, Timeout, Unsupported

if False:
    from .._types import Steps
    from . import Driver

_REPLY_MS = const(1200)  # longer than the pause between epochs
_BEFORE_ALL = const(-2)  # the level of the baud rate among the settings


class Link:
    def __init__(self, gps: "Driver") -> None:
        self.doubt = 0  # the rate of a change that was interrupted, and may have been made
        self._gps = gps
        self._port = gps._port
        self._first = nearest(self._port.baudrate)

    def find(self, *likely: int) -> "Steps[None]":
        """Sets the UART to the module's rate. If there is none it ends where it began."""
        gps, port = self._gps, self._port
        began = nearest(port.baudrate)
        others = (
            likely
            + (self.doubt or began, self._first, gps._usual_baudrate)
            + gps._baudrates
            + BAUDRATES
        )
        tried = []
        found = False
        try:
            for baudrate in (began,) + (others if port.can_retune else ()):
                if baudrate not in tried:
                    tried.append(baudrate)
                    yield from self._switch(baudrate)
                    for _ in range(2):  # noise from the wrong rate can spoil the first command
                        yield from gps._ready()
                        if found := (yield from gps._probe_life(_REPLY_MS)):
                            self.doubt = 0
                            return
            raise Timeout("the module answers at no baud rate")
        finally:
            if not found and port.baudrate != began:
                port.set_baudrate(began)

    def follow(self) -> "Steps[bool]":
        """For a command that got no reply. True if the module was found at another rate."""
        before = self._port.baudrate
        yield from self.find()
        if nearest(before) == self._port.baudrate:
            return False
        self._gps._settings.invalidate()  # it may have restarted
        return True

    def change(self, baudrate: int) -> "Steps[None]":
        """Refuses at once, and not at its first step, if the UART cannot follow."""
        if not self._port.can_retune:
            raise Unsupported("this UART cannot change its baud rate")
        return self._change(baudrate)

    def too_slow(self, ms: int, needs: str) -> Exception:
        """The error for an interval that the line cannot carry."""
        if self._port.can_retune:
            return ValueError("%d ms needs %s: set_baudrate(115200) first" % (ms, needs))
        return Unsupported("%d ms needs %s, and this UART cannot change its rate" % (ms, needs))

    def _change(self, baudrate: int) -> "Steps[None]":
        port = self._port
        old = nearest(port.baudrate)
        try:
            yield from self._gps._order_baudrate(baudrate)
            yield from self._switch(baudrate)
            yield from self.find(old)
        except Error:
            if nearest(port.baudrate) == baudrate:
                yield from self._switch(old)
            raise
        except BaseException:  # Ctrl-C, or a cancelled task
            self.doubt = baudrate
            self._gps._need_fence()
            raise
        if port.baudrate != baudrate:
            raise CommandError("the module stayed at %d baud" % port.baudrate, None)
        self._gps._settings.remember(self, lambda: self._restore(baudrate), _BEFORE_ALL)

    def _restore(self, baudrate: int) -> "Steps[None]":
        yield from self.find()
        if self._port.baudrate != baudrate:
            yield from self._change(baudrate)

    def _switch(self, baudrate: int) -> "Steps[None]":
        is_other = baudrate != nearest(self._port.baudrate)
        if is_other:
            yield from self._gps._catch_up()
        self._port.set_baudrate(baudrate, is_other)
        if is_other:
            self._gps._request("cut")
