"""The time and place that `assist` is given. Loaded by that verb."""

from ..errors import Timeout, Unsupported
from ..protocols.aiding import check

if False:
    from collections.abc import Callable

    from .._types import Place, Steps
    from . import Driver


class Hint:
    """Checks the arguments, and keeps the time running while the module is kept waiting."""

    def __init__(
        self,
        gps: "Driver",
        unix_time: int,
        position: "Place | None",
        accuracy_s: int,
        accuracy_m: int,
        says_accuracy: bool = False,
    ) -> None:
        """Unless its command `says_accuracy`, a module needs 3 s, and has no use for over 30 km."""
        self.place = check(unix_time, position, accuracy_s, accuracy_m)[1]
        if not says_accuracy:
            if accuracy_s > 3:
                raise Unsupported("this module needs the time within 3 s")
            if accuracy_m > 30_000:
                self.place = None
        self._gps = gps
        self._unix_time = unix_time
        self._given_at = gps.clock.ticks_ms()

    def unix_time(self) -> int:
        return self._unix_time + (self._gps._port.since(self._given_at) + 500) // 1000

    def utc(self) -> "tuple[int, int, int, int, int, int]":
        return check(self.unix_time(), None, 0, 1)[0]

    def tell(self, build: "Callable[[], bytes]") -> "Steps[None]":
        """A second try builds its command afresh, since a mere repeat would be late."""
        for is_last in False, True:
            try:
                yield from self._gps._sync_replies()
                yield from self._gps._ask(build(), None, 1)
                return
            except Timeout:
                if is_last:
                    raise
