"""Makes a module on an I2C bus look like a UART. Loaded only for a bus.

`any` does the work: one short step on the bus if one is due, and no wait unless an Airoha shares
its bus. Nothing here slices, since that allocates.
"""

from .. import _WRAP, const, time
from ..errors import require

if False:
    from .._types import Bus, Clock

_IDLE_MS = const(20)  # between looks at a module that had nothing
_AFTER_ERROR_MS = const(100)
_GAP = const(0)  # no sentence has this byte, so it spoils the one that an error interrupted
_CR = const(13)
_LF = const(10)

_LONGEST_UBX = const(4096)  # a longer packet's header is taken to be false

_REFILL_MS = const(3)  # a MediaTek needs 2, and the ticks may be about to step
_DIGEST_MS = const(11)  # and 10 after a write

_TURN_MS = const(10)  # an Airoha's time to get ready for each transfer
_NACKS = const(20)  # so many in a row are an error
_DOUBTFUL_NACKS = const(3)  # of a transfer: then the request may have been dropped
_SHARED = const(3)  # so many dropped requests in a row mean that the bus is always in other use
_NO_ACK = (5, 19)  # EIO or ENODEV, by port
_OLD_COUNT_MS = const(1000)
# An Airoha's requests, each the low half of its command word.
_FREE_SPACE = const(0x0004)
_COUNT = const(0x0008)
_WRITE = const(0x1000)
_READ = const(0x2000)


class BusStream:
    usual_address: int
    _chunk = 64  # the most bytes in one read: 1.5 ms at 400 kHz
    _baudrate = 115200  # of a UART that carries about as much

    def __init__(self, bus: "Bus", address: "int | None", clock: "Clock | None") -> None:
        if address is None:
            address = self.usual_address
        require(not isinstance(bus, type), "uart", bus)
        require(isinstance(address, int) and 0x08 <= address <= 0x77, "address", address)
        require(clock is None or hasattr(clock, "ticks_ms"), "clock", clock)
        self.errors = 0
        self.address = address
        self._bus = bus
        self._clock = clock or time
        self._buffer = bytearray(self._chunk)
        # A read fills all that it is given, so there is a view for each size of read.
        whole = memoryview(self._buffer)
        self._views = [whole[: n if n < 8 else (n - 7) * 8] for n in range(8 + self._chunk // 8)]
        self._start = self._end = 0  # of the bytes in the buffer that are yet to be handed over
        self._more = 0  # bytes that the module is thought to have; 1 stands for "perhaps some"
        self._last = _LF  # the latest byte kept
        self._broken = False  # bytes may have been lost after that one
        self._busy = False  # `drain` may interrupt a step
        self.empty_at = -1  # all that is yet to be handed over came after it; -1 until known
        self._emptied_at = -1  # the same for what is still in the module
        self._rest(0)

    def __repr__(self) -> str:
        # A driver takes the line's speed from here, and from that the quiet that ends an epoch.
        return "BusStream(address=0x%02x, baudrate=%d)" % (self.address, self._baudrate)

    def any(self) -> int:
        if self._start == self._end:
            self._advance()
        return self._end - self._start + self._more

    def readinto(self, buffer: bytearray, count: int) -> "int | None":
        source, start = self._buffer, self._start
        count = min(count, self._end - start)
        if count and self._broken:
            self._broken = False
            buffer[0] = _GAP
            return 1
        for index in range(count):
            buffer[index] = source[start + index]
        self._start = start + count
        self._pass_on_emptiness()
        return count or None

    def write(self, data: bytes) -> int:
        """As on a UART, what is sent to a missing module is lost."""
        try:
            self._bus.writeto(self.address, data)
        except OSError:
            self._count_error()
        return len(data)

    def await_more(self) -> bool:
        """For `update`: waits until the next step is due. False if the module has no more."""
        if self._start == self._end and self._more:
            self._clock.sleep_ms(max(self._rest_ms - self._rested_ms(), 0))
        return self.any() > 0

    def _step(self) -> None:
        raise NotImplementedError

    def _advance(self) -> None:
        if not self._busy and self._rested_ms() >= self._rest_ms:
            self._busy = True
            try:
                self._step()
            except OSError:
                self._fail()
            finally:
                self._busy = False
            self._pass_on_emptiness()

    def _note_empty(self) -> None:
        """The module has said that it holds no more. It cannot be assumed: it keeps old output."""
        self._emptied_at = self._clock.ticks_ms() & _WRAP

    def _pass_on_emptiness(self) -> None:
        if self._start == self._end:
            self.empty_at = self._emptied_at

    def _rest(self, ms: int) -> None:
        self._rest_ms = ms
        self._rest_from = self._clock.ticks_ms()

    def _rested_ms(self) -> int:
        return self._clock.ticks_ms() - self._rest_from & _WRAP

    def _view(self, count: int) -> memoryview:
        """The longest that holds no more than `count` bytes."""
        return self._views[count if count < 8 else 7 + min(count, self._chunk) // 8]

    def _keep(self, count: int) -> None:
        self._start, self._end = 0, count
        if count:
            self._last = self._buffer[count - 1]

    def _count_error(self) -> None:
        self.errors = self.errors + 1 & _WRAP

    def _fail(self) -> None:
        self._count_error()
        self._start = self._end = self._more = 0
        self._broken |= self._last != _LF
        self._rest(_AFTER_ERROR_MS)


class UBloxStream(BusStream):
    """Two registers count the bytes that wait, and the next one gives them."""

    usual_address = 0x42

    def __init__(self, bus: "Bus", address: "int | None", clock: "Clock | None") -> None:
        super().__init__(bus, address, clock)
        self._has_registers = hasattr(bus, "readfrom_mem_into")
        self._in_packet = self._packet_size = 0  # bytes so far of a UBX packet, and in all

    def write(self, data: bytes) -> int:
        super().write(data + b"\xff" if len(data) == 1 else data)  # one byte selects a register
        return len(data)

    def _step(self) -> None:
        # The count needs a repeated start, and some firmware ignores `stop=False`.
        if self._has_registers:
            self._bus.readfrom_mem_into(self.address, 0xFD, self._views[2])  # type: ignore[attr-defined]
        else:  # a user's own bus
            self._bus.writeto(self.address, b"\xfd")
            self._bus.readfrom_into(self.address, self._views[2])
        high, low = self._buffer[0], self._buffer[1]
        count = 0 if high == 0xFF else (high & 0x7F) << 8 | low  # bit 15 can be set in error
        view = self._view(count)
        if count:
            self._bus.readfrom_into(self.address, view)
        self._keep(self._drop_filler(len(view)))
        if count == len(view) and high != 0xFF:
            self._note_empty()
        self._more = max(count - len(view), 1) if self._end else 0
        self._rest(0 if self._end else _IDLE_MS)

    def _drop_filler(self, count: int) -> int:
        """0xFF is filler, except in a UBX packet."""
        buffer, at, size = self._buffer, self._in_packet, self._packet_size
        kept = 0
        for index in range(count):
            byte = buffer[index]
            if at > 1:
                at += 1
                if at == 5:
                    size = byte + 8
                elif at == 6:
                    size += byte << 8
                elif at > 6 and (at == size or size > _LONGEST_UBX):
                    at = 0
            elif byte == 0xFF:
                continue
            elif at or byte == 0xB5:
                at = 1 if byte == 0xB5 else 2 if byte == 0x62 else 0
            buffer[kept] = byte
            kept += 1
        self._in_packet, self._packet_size = at, size
        return kept

    def _fail(self) -> None:
        super()._fail()
        self._in_packet = 0


class MediaTekStream(BusStream):
    """Every read is answered, with line feeds wherever the module has nothing ready."""

    usual_address = 0x10

    def __init__(self, bus: "Bus", address: "int | None", clock: "Clock | None") -> None:
        super().__init__(bus, address, clock)
        self._wrote_at = self._clock.ticks_ms() - _DIGEST_MS & _WRAP

    def write(self, data: bytes) -> int:
        if self._clock.ticks_ms() - self._wrote_at & _WRAP < _DIGEST_MS:
            return 0
        count = super().write(data[:255])
        self._wrote_at = self._clock.ticks_ms()
        return count

    def _step(self) -> None:
        buffer, last = self._buffer, self._last
        self._bus.readfrom_into(self.address, buffer)
        kept = 0
        for byte in buffer:
            if byte != _LF or last == _CR:
                buffer[kept] = last = byte
                kept += 1
        self._keep(kept)
        if not kept and self._rested_ms() >= _REFILL_MS:
            self._note_empty()
        self._more = 1 if kept else 0
        self._rest(_REFILL_MS if kept else _IDLE_MS)


class AirohaStream(BusStream):
    """Each transfer is asked for at one address, and made at another a little later."""

    usual_address = 0x50
    _chunk = 128  # since each read takes two turns
    _baudrate = 57600

    def __init__(self, bus: "Bus", address: "int | None", clock: "Clock | None") -> None:
        super().__init__(bus, address, clock)
        self._request = bytearray(b"\0\0\0\xaa\0\0\0\0")  # two words: a command and a length
        self._word = bytearray(4)
        self._asked = 0  # the request whose transfer is yet to be made
        self._count = self._room = self._nacks = 0
        self._dropped = 0  # requests in a row, which another device's traffic makes it forget
        self._counted_at = -1  # when `_count` was asked for
        self._outgoing = self._gone = b""

    def write(self, data: bytes) -> int:
        """Takes nothing until a later call, when the bytes have gone."""
        data = data[:255]
        if data != self._gone:
            self._outgoing = self._outgoing or data
            self._advance()
        taken = len(data) if data == self._gone else 0
        self._gone = b""
        return taken

    def _step(self) -> None:
        try:
            if self._asked:
                self._transfer()
                if self._dropped < _SHARED:
                    self._dropped = 0
            else:
                self._ask()
                if self._dropped >= _SHARED:
                    self._transfer_at_once()
            self._nacks = 0
        except OSError as error:
            self._nacks += 1
            if self._nacks >= _NACKS or error.errno not in _NO_ACK:
                raise
            if self._asked and self._nacks % _DOUBTFUL_NACKS == 0:
                self._ask_again()
            self._more = 1
            self._rest(_TURN_MS)

    def _ask_again(self) -> None:
        try:
            self._ask()
        except OSError:
            return  # it still awaits the transfer, or is not there
        self._nacks = 0
        self._dropped = min(self._dropped + 1, _SHARED)
        if self._dropped == _SHARED:
            self._transfer_at_once()

    def _transfer_at_once(self) -> None:
        """Blocks for the module's turn, so that the program cannot use the bus in between."""
        for _ in range(_DOUBTFUL_NACKS):
            self._clock.sleep_ms(_TURN_MS)
            try:
                return self._transfer()
            except OSError as error:
                if error.errno not in _NO_ACK:
                    raise

    def _ask(self) -> None:
        now = self._clock.ticks_ms() & _WRAP
        if self._outgoing:
            size = len(self._outgoing)
            kind, size = (_WRITE, size) if self._room >= size else (_FREE_SPACE, 4)
        elif self._count:
            kind, size = _READ, len(self._view(self._count))
        else:
            kind, size = _COUNT, 4
        request = self._request
        request[0], request[1] = kind & 0xFF, kind >> 8
        request[2], request[4] = 0x53 if kind == _WRITE else 0x51, size
        self._bus.writeto(self.address, request)
        if kind == _COUNT:
            self._counted_at = now
        self._asked = kind
        self._more = 1
        self._rest(_TURN_MS)

    def _transfer(self) -> None:
        kind, rest_ms = self._asked, _TURN_MS
        if kind == _WRITE:
            self._bus.writeto(self.address + 8, self._outgoing)
            self._finish_write()
        elif kind == _READ:
            view = self._view(self._count)
            self._bus.readfrom_into(self.address + 4, view)
            self._count -= len(view)
            self._keep(len(view))
        elif kind == _FREE_SPACE:
            self._room = self._read_number()
            if self._room < len(self._outgoing):
                self._count_error()
                self._finish_write()
        else:
            self._count = self._read_number()
            if not self._count and self._rested_ms() < _OLD_COUNT_MS:
                self._more, rest_ms = 0, _IDLE_MS
        if kind in (_COUNT, _READ) and not self._count:
            self._emptied_at = self._counted_at
        self._asked = 0
        self._rest(rest_ms)

    def _read_number(self) -> int:
        word = self._word
        self._bus.readfrom_into(self.address + 4, word)
        if word[2] or word[3]:  # no buffer is that large
            self._counted_at = self._emptied_at
            return 0
        return word[0] | word[1] << 8

    def _finish_write(self) -> None:
        self._gone, self._outgoing = self._outgoing, b""
        self._room = 0

    def _fail(self) -> None:
        super()._fail()
        self._asked = self._count = self._nacks = 0
        self._finish_write()
        # After a restart of the program, the module may still be waiting for a transfer.
        if not self._nudge(self.address + 4):
            self._nudge(self.address + 8)

    def _nudge(self, address: int) -> bool:
        try:
            self._bus.writeto(address, b"\0")
        except OSError:
            return False
        return True
