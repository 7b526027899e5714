"""Finds the family of the module on an I2C bus. It listens, and sends no command."""

from .. import const, time
from .._stream.i2c import AirohaStream, BusStream, MediaTekStream, UBloxStream
from ..errors import Timeout
from ..receiver import Receiver

if False:
    from .._types import Bus, Clock, Steps

_FIRST_FRAME_MS = const(5500)  # for a module with 5 s between epochs
_PROBES = const(5)  # a module that is busy does not acknowledge its address
_PROBE_GAP_MS = const(10)
_AIROHA = const(0x50)


class _Listener(Receiver):
    def listen(self) -> "Steps[bool]":
        for _ in self._port.pause(_FIRST_FRAME_MS):
            if self.stats.checked:
                break
            yield
        yield from self._catch_up()  # which leaves no transfer half made
        return self.stats.checked > 0


def _answers(bus: "Bus", address: int, reading: bool = False) -> bool:
    """Reads one byte, or else writes none, as `scan` does."""
    try:
        if reading:
            bus.readfrom_into(address, bytearray(1))
        else:
            bus.writeto(address, b"")
    except OSError:
        return False
    return True


def _is_there(stream: BusStream, bus: "Bus", clock: "Clock") -> bool:
    for _ in range(_PROBES):
        if _answers(bus, stream.address):
            return True
        if isinstance(stream, AirohaStream):  # it may be waiting for an earlier program's transfer
            _answers(bus, _AIROHA + 4, True)
            _answers(bus, _AIROHA + 8)
        clock.sleep_ms(_PROBE_GAP_MS)
    return False


def find_family(
    bus: "Bus", address: "int | None", clock: "Clock | None"
) -> "tuple[str, BusStream]":
    families = [("UBlox", UBloxStream), ("MediaTek", MediaTekStream), ("Airoha", AirohaStream)]
    if address is not None:  # only a u-blox can be given another address
        families = [pair for pair in families if pair[1].usual_address == address] or families[:1]
    clock = clock or time
    reason = "no module answers on the I2C bus; check the wiring and the power"
    for family, kind in families:
        stream = kind(bus, address, clock)
        if not _is_there(stream, bus, clock):
            continue
        # A memory chip would store an Airoha's requests, and every memory chip can be read.
        if kind is AirohaStream and address is None and _answers(bus, _AIROHA, True):
            raise Timeout("0x50 may be a memory chip; if it is the module, give address=0x50")
        listener = _Listener(stream, clock=clock, sky_size=1)
        if listener._perform(listener.listen()):
            return family, stream
        reason = "the device at 0x%02x sends no sentences" % stream.address
    raise Timeout(reason)
