"""A pyserial port with the methods of machine.UART that the drivers use."""

import serial

_WRITE_TIMEOUT_S = 5


class SerialUART:
    """Opens `port`, such as "/dev/ttyUSB0" or "COM3". Use it in a `with`, or call `close`."""

    def __init__(self, port: str, baudrate: int = 9600) -> None:
        if not isinstance(baudrate, int) or baudrate <= 0:
            raise ValueError("baudrate must be a whole number above 0")
        self._serial = serial.Serial(
            port, baudrate, timeout=0, write_timeout=_WRITE_TIMEOUT_S, exclusive=True
        )

    def any(self) -> int:
        return self._serial.in_waiting

    def readinto(self, buffer: bytearray | memoryview, count: int | None = None) -> int | None:
        data = self._serial.read(len(buffer) if count is None else min(count, len(buffer)))
        buffer[: len(data)] = data
        return len(data) or None

    def write(self, data: bytes) -> int | None:
        return self._serial.write(data)

    def flush(self) -> None:
        self._serial.flush()

    def init(self, baudrate: int) -> None:
        self._serial.baudrate = baudrate

    def close(self) -> None:
        self._serial.close()

    def __enter__(self) -> "SerialUART":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        # The drivers read the baud rate from here, as they must from machine.UART's repr.
        return f"SerialUART({self._serial.port!r}, baudrate={self._serial.baudrate})"
