"""The host's end of the emulated Pico's USB serial port."""

from collections.abc import Callable

from rp2040py.rp2040 import RP2040
from rp2040py.usb.cdc import USBCDC


class UsbSerial:
    """Sends a packet only when it has data, as a real host does.

    rp2040py's own host answers every read with an empty packet 10 us later. The firmware then
    spends much of its time on USB, which distorts every timing and never lets the core sleep.
    """

    def __init__(self, mcu: RP2040, on_event: Callable[[], None]) -> None:
        self.received = bytearray()
        self.connected = False
        self._unsent = bytearray()
        self._waiting_read: tuple[int, int] | None = None  # endpoint, size
        self._on_event = on_event
        self._controller = mcu.usb_ctrl
        host = USBCDC(self._controller)
        host.on_device_connected = self._on_connected
        host.on_serial_data = self._on_data
        self._controller.on_endpoint_read = self._on_read

    def write(self, data: bytes) -> None:
        self._unsent += data
        self._answer_read()

    def disconnect(self) -> None:
        self.connected = False
        self._waiting_read = None
        self._unsent.clear()

    def _on_connected(self) -> None:
        self.connected = True
        self._on_event()

    def _on_data(self, data: bytes | bytearray) -> None:
        self.received += data
        self._on_event()

    def _on_read(self, endpoint: int, size: int) -> None:
        if endpoint != 0:
            self._waiting_read = endpoint, size
            self._answer_read()

    def _answer_read(self) -> None:
        if self._waiting_read and self._unsent:
            (endpoint, size), self._waiting_read = self._waiting_read, None
            self._controller.endpoint_read_done(endpoint, self._unsent[:size])
            del self._unsent[:size]
