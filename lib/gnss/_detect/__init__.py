"""Finds a module's baud rate and family, by listening and by queries that change nothing."""

from .. import const
from .._catalogue import FAMILIES
from .._stream import setting
from .._stream.baud import ALL_BAUDRATES, nearest
from ..errors import Timeout, require
from ..receiver import Receiver

if False:
    from collections.abc import Sequence
    from typing import Any

    from .._types import Bus, Steps, Stream

_LISTEN_MS = const(1300)  # longer than the pause between epochs
_ASK_EVERY_MS = const(650)
_ANSWER_MS = const(8000)  # an L76K on a full line can take about 6 s, at 9600 baud
_FRAME_MS = const(250)  # for a sentence at 4800 baud
_REST_MS = const(100)  # for the rest of the answer

_MODEM_QUERY = b"AT+QGNSSC?\r\n"
_UBX_VERSION = b"\xb5\x62\x0a\x04"  # how MON-VER begins
_QUERIES = b"".join([family[1] for family in FAMILIES])


class _Listener(Receiver):
    """Looks for the answers in the raw bytes, since a modem's is no sentence."""

    family: "str | None" = None
    _tail = b""
    _first_byte_at = 0

    def listen(self, baudrate: int) -> "str | None":
        self._port.tap = self._look_for_answers
        return self._perform(self._listen(baudrate))

    def _look_for_answers(self, data: bytearray) -> None:
        if not self._tail:
            self._first_byte_at = self.clock.ticks_ms()
        self._tail = self._tail[-16:] + data
        for family in FAMILIES:
            for answer in family[2:]:
                if answer in self._tail:
                    self.family = self.family or family[0].split()[0]
        for rest in self._tail.split(_UBX_VERSION)[1:]:
            if len(rest) > 1 and (rest[0] or rest[1]):  # with no length, it is the query's echo
                self.family = self.family or "UBlox"

    def _listen(self, baudrate: int) -> "Steps[str | None]":
        yield from self._catch_up()  # that may be from another rate, and proves nothing
        self.family, self._tail = None, b""
        port, stats = self._port, self.stats
        frames, sentences, count = stats.frames, stats.sentences, stats.bytes
        start = self.clock.ticks_ms()
        # Many bytes at a wrong rate make a u-blox stop listening, and only a modem must be asked
        # before it speaks. So the other queries wait for a frame, or for a line that stays silent.
        while stats.frames == frames and not self.family:
            if port.since(start) < _LISTEN_MS:
                yield from self._ask(_MODEM_QUERY, frames)
                continue
            if stats.bytes == count:
                yield from self._ask(_QUERIES, frames)
            if self._tail:  # a module that has just had power may be in its first sentence
                yield from port.pause(_FRAME_MS - port.since(self._first_byte_at))
            if stats.frames == frames and not self.family:
                return None
        start, count = self.clock.ticks_ms(), stats.bytes
        limit_ms = _ANSWER_MS
        while not self.family and port.since(start) < limit_ms:
            yield from self._ask(_QUERIES)
            # A byte has 10 bits, so this is 90 % of what the line can carry.
            full = (stats.bytes - count) * 11_000 > port.since(start) * baudrate
            limit_ms = _ANSWER_MS * (2 if full and 0 < baudrate < 9600 else 1)
        yield from port.pause(_REST_MS)
        only_ubx = stats.ubx and stats.sentences == sentences
        return self.family or ("UBlox" if only_ubx else "Receiver")

    def _ask(self, queries: bytes, frames: "int | None" = None) -> "Steps[None]":
        """Waits a while for an answer, or for the count of `frames` to change."""
        yield from self._port.write(queries, self.timeout_ms)
        for _ in self._port.pause(_ASK_EVERY_MS):
            if self.family or frames not in (None, self.stats.frames):
                return
            yield


def _driver(family: str) -> "Any":
    """None if it was left out of this firmware."""
    try:
        return getattr(__import__("gnss"), family)
    except ImportError:
        return None


def detect(
    uart: "Stream | Bus", baudrates: "Sequence[int]" = ALL_BAUDRATES, **options: "Any"
) -> Receiver:
    """The driver for the module on `uart`, which is left at the module's baud rate.

    `options` go to the driver. The UART's present rate is tried first. `uart` may be an I2C bus.
    """
    if hasattr(uart, "readfrom_into"):
        from .i2c import find_family

        name, stream = find_family(uart, options.get("address"), options.get("clock"))  # type: ignore[arg-type]
        if driver := _driver(name):
            return driver(uart, **options)
        options.pop("address", None)
        return Receiver(stream, **options)
    address = options.pop("address", None)
    require(address is None, "a UART's address", address)
    if not isinstance(baudrates, (tuple, list)) or not all(
        isinstance(rate, int) and rate > 0 for rate in baudrates
    ):
        raise ValueError("baudrates must be a tuple or list of whole numbers above 0")
    clock = {"clock": options["clock"]} if "clock" in options else {}
    listener = _Listener(uart, sky_size=1, **clock)
    began = nearest(setting(uart, "baudrate"))
    rates = [began] + [rate for rate in baudrates if rate != began]
    port = listener._port
    if not port.can_retune:
        rates = [began]
    elif not began:
        rates = rates[1:]
    for rate in rates:
        if rate != began:
            port.set_baudrate(rate)
        family = listener.listen(rate)
        if family:
            if not (driver := _driver(family)):
                options.pop("on_line", None)  # a BC20's
            gps = (driver or Receiver)(uart, **options)
            if rate:  # which the UART may not tell
                gps._port.set_baudrate(rate, False)
            if hasattr(type(gps), "_fence"):
                gps._need_fence()  # answers to the queries may still come
            return gps
    if began and len(rates) > 1:
        port.set_baudrate(began)
    if listener.stats.bytes:
        raise Timeout("bytes came, but no frames at any baud rate tried")
    raise Timeout("no bytes came; check the wiring and the power")
