"""Sets a UART's baud rate, keeping its other settings. Loaded on first use."""

from sys import implementation, platform

if False:
    from collections.abc import Callable

    from .._types import Stream

BAUDRATES = (9600, 115200, 38400, 57600, 19200, 4800)
ALL_BAUDRATES = BAUDRATES + (230400, 460800)  # few modules use the last two


def retune(uart: "Stream", baudrate: int, setting: "Callable[[Stream, str], int]") -> None:
    """For the Port, whose `setting` reads one of the UART's."""

    def buffers() -> "tuple[int, int]":
        return setting(uart, "rxbuf"), setting(uart, "txbuf")

    if hasattr(uart, "flush"):
        uart.flush()  # init() does not wait for bytes to leave
    # rp2 forgets its buffers up to MicroPython 1.24. After that, looking only lengthens a poll.
    before = None if platform == "rp2" and implementation.version >= (1, 25) else buffers()
    uart.init(baudrate=baudrate)  # type: ignore[attr-defined]
    if before and buffers() != before:
        uart.init(baudrate=baudrate, rxbuf=before[0], txbuf=before[1])  # type: ignore[attr-defined]
    if platform == "rp2" and hasattr(uart, "irq"):
        # init() keeps the handler, but not the FIFO level without which IRQ_RXIDLE misses bursts.
        irq = uart.irq()
        irq.trigger(irq.trigger())


def nearest(baudrate: int) -> int:
    """ESP32 reports the rate that its divider gives, such as 115201."""
    for standard in ALL_BAUDRATES:
        if abs(baudrate - standard) * 50 < standard:
            return standard
    return baudrate
