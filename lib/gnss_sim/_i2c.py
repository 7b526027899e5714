"""An I2C bus with simulated modules on it, each behind its family's protocol."""

import struct

if False:
    from ._module import Module

_NO_ACK = 5, "EIO"  # as on an RP2040
_TIMED_OUT = 110, "ETIMEDOUT"


class _Device:
    addresses: "tuple[int, ...]"

    def __init__(self, module: "Module") -> None:
        self.module = module
        self.held = b""  # in the module's I2C buffer

    def is_present(self) -> bool:
        module = self.module
        module._catch_up()
        module._line.host_baudrate = module._line.module_baudrate  # a bus has no wrong rate
        if not self._is_running():
            self.held = module._line.received = b""
            self._forget()
        return module.connected and self._is_running()

    def _is_running(self) -> bool:
        return self.module._listening

    def _forget(self) -> None:
        """Loses the state of the protocol, as at a restart."""

    def overhear(self) -> None:
        """Another device has been addressed."""

    def stop(self) -> None:
        """The transfer has ended in a stop, and not in a repeated start."""

    def _take(self, count: int, filler: bytes) -> bytes:
        data, self.held = self.held[:count], self.held[count:]
        return data + filler * (count - len(data))

    def read(self, address: int, count: int) -> bytes:
        raise NotImplementedError

    def write(self, address: int, data: bytes) -> None:
        raise NotImplementedError


class _UBlox(_Device):
    """A stop forgets the chosen register, so the count needs a repeated start.

    Every third count has bit 15 set in error, and there is filler inside GGA.
    """

    addresses = (0x42,)
    _register = 0xFF
    _counts = 0

    def read(self, address: int, count: int) -> bytes:
        if len(self.held) < 256:
            self.held += (self.module.read() or b"").replace(b"GGA,", b"GG\xff\xffA,")
        self._counts += self._register == 0xFD
        waiting = len(self.held) | (0x8000 if self._counts % 3 == 0 else 0)
        registers = (bytes(0xFD) + struct.pack(">H", waiting))[self._register :][:count]
        self._register += len(registers)
        return registers + self._take(count - len(registers), b"\xff")

    def write(self, address: int, data: bytes) -> None:
        if len(data) == 1:
            self._register = data[0]
        elif data:
            self.module.write(data)

    def stop(self) -> None:
        self._register = 0xFF


class _MediaTek(_Device):
    """Its buffer is refilled 2 ms after it was emptied. A write within 10 ms of another is lost."""

    addresses = (0x10,)
    _emptied_at = _written_at = -10

    def _is_running(self) -> bool:
        """Asleep it acknowledges nothing, once its reply to the order has been read."""
        module = self.module
        return module._is_alive() and (module._engine.running or module.any() + len(self.held) > 0)

    def read(self, address: int, count: int) -> bytes:
        now = self.module._now
        if not self.held and now - self._emptied_at >= 2:
            self.held = self.module.read(255) or b""
        if 0 < len(self.held) <= count:
            self._emptied_at = now
        return self._take(count, b"\n")

    def write(self, address: int, data: bytes) -> None:
        if data:
            if self.module._now - self._written_at >= 10:
                self.module.write(data[:255])
            self._written_at = self.module._now


class _Airoha(_Device):
    """It answers at one address at a time, and at none for 10 ms after each transfer.

    It is also too busy for every seventh try, and forgets a request if another device is addressed.
    """

    addresses = (0x50, 0x54, 0x58)
    _awaited = 0x50
    _command = _length = _ready_at = _tries = 0

    def _is_running(self) -> bool:
        """The port is assumed to outlast a restart of the GNSS engine."""
        return self.module._is_alive() and not self.module._in_backup  # type: ignore[attr-defined]

    def _forget(self) -> None:
        self._awaited = 0x50

    def overhear(self) -> None:
        self._awaited = 0x50

    def _begin(self, address: int) -> None:
        self._tries += 1
        if address != self._awaited or self.module._now < self._ready_at or self._tries % 7 == 0:
            raise OSError(*_NO_ACK)
        self._ready_at = self.module._now + 10
        self._awaited = 0x50

    def read(self, address: int, count: int) -> bytes:
        if address != 0x54:
            raise OSError(*_NO_ACK)
        self._begin(address)
        if self._command == 0xAA512000:
            self.held = self.module.read(self._length) or b""
        else:
            self.held = struct.pack("<I", self.module.any() if self._command & 8 else 1024)
        return self._take(count, b"\0")

    def write(self, address: int, data: bytes) -> None:
        self._begin(address)
        if address == 0x58 and len(data) == self._length:
            self.module.write(data)
        elif address == 0x50 and len(data) == 8:
            self._command, self._length = struct.unpack("<II", data)
            if self._command == 0xAA531000:
                self._awaited = 0x58
            elif self._command in (0xAA510004, 0xAA510008, 0xAA512000):
                self._awaited = 0x54


_DEVICES = {"SimUBlox": _UBlox, "SimMediaTek": _MediaTek, "SimAiroha": _Airoha}


class SimI2C:
    """Stands in for machine.I2C. A module's `rxbuf` is how much output it keeps unread."""

    def __init__(self, *modules: "Module") -> None:
        self._devices: dict[int, _Device] = {}
        self._reads_to_break = 0
        for module in modules:
            kind = _DEVICES.get(type(module).__name__)
            if not kind:
                raise ValueError("the bus takes a SimUBlox(), a SimMediaTek() or a SimAiroha()")
            if kind is _UBlox:
                module.i2c = True  # type: ignore[attr-defined]
            device = kind(module)
            for address in device.addresses:
                self._devices[address] = device

    def break_reads(self, n: int = 1) -> None:
        """The next `n` reads of more than four bytes time out, and their bytes are lost."""
        self._reads_to_break = n

    def scan(self) -> "list[int]":
        found = []
        for address in sorted(self._devices):
            try:
                self.writeto(address, b"")
                found.append(address)
            except OSError:
                pass
        return found

    def readfrom_into(self, address: int, buf: "bytearray | memoryview", stop: bool = True) -> None:
        data = self._device(address).read(address, len(buf))
        if self._reads_to_break and len(buf) > 4:
            self._reads_to_break -= 1
            raise OSError(*_TIMED_OUT)
        buf[:] = data

    def writeto(self, address: int, buf: "bytes | bytearray", stop: bool = True) -> int:
        """It always ends in a stop, as on an ESP32 with MicroPython 1.29."""
        device = self._device(address)
        device.write(address, bytes(buf))
        device.stop()
        return len(buf)

    def readfrom_mem_into(self, address: int, register: int, buf: "bytearray | memoryview") -> None:
        self._device(address).write(address, bytes((register,)))
        self.readfrom_into(address, buf)

    def _device(self, address: int) -> _Device:
        device = self._devices.get(address)
        for other in self._devices.values():
            if other is not device:
                other.overhear()
        if not (device and device.is_present()):
            raise OSError(*_NO_ACK)
        return device
