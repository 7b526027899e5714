"""An rp2040py RP2040 with corrected UART and USB models, run in slices by its caller."""

from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.irq import IRQ
from rp2040py.peripherals.reset import RESET_UART0, RESET_UART1, RPReset
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

from .flash import FILESYSTEM_START
from .pl011 import PL011
from .usb import UsbSerial

_RESETS_PAGE, _UART0_PAGE, _UART1_PAGE = 0x4000C, 0x40034, 0x40038


class _Resets(RPReset):
    """Really resets the UARTs, so that UART.init() drops what the FIFOs hold, as on a board."""

    def write_uint32(self, offset: int, value: int) -> None:
        super().write_uint32(offset, value)
        for uart, bit in zip(self.rp2040.uart, (RESET_UART0, RESET_UART1)):
            if offset == 0 and value & bit:
                uart.reset()


class Chip:
    """`rp2040`, `clock` and `stopped` are the names that rp2040py's `execute_batch` reads."""

    # `stopped` is read once an instruction, and a slot is the cheapest place for it.
    __slots__ = ("rp2040", "clock", "stopped", "uart", "usb", "_pio")

    def __init__(self, firmware: Path, filesystem: bytes) -> None:
        mcu: Any = RP2040()
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(firmware, mcu)
        mcu.flash[FILESYSTEM_START : FILESYSTEM_START + len(filesystem)] = filesystem

        mcu.uart = [PL011(mcu, IRQ.UART0), PL011(mcu, IRQ.UART1)]
        mcu.peripherals[_UART0_PAGE], mcu.peripherals[_UART1_PAGE] = mcu.uart
        mcu.peripherals[_RESETS_PAGE] = mcu.resets = _Resets(mcu, "RESETS")
        mcu.watchdog.on_watchdog_trigger = self._reboot
        # Asking both PIO blocks after each instruction whether they run is slow. They never do.
        self._pio, mcu.pio = mcu.pio, []
        # Cython looks each bus access up by name, in case it is overridden. Finding it already
        # bound makes the emulator about twice as fast.
        for width in (8, 16, 32):
            for name in (f"read_uint{width}", f"write_uint{width}"):
                setattr(mcu, name, getattr(mcu, name))

        self.rp2040 = mcu
        self.clock = mcu.clock
        self.stopped = False
        self.uart: PL011 = mcu.uart[0]
        self.usb = UsbSerial(mcu, self._stop)
        mcu.leave_reset()

    @property
    def asleep(self) -> bool:
        """True when only the host can wake the core."""
        return self.rp2040.core.waiting and not self.clock.has_scheduled_alarm

    def run_slice(self) -> None:
        """Execute for about 5 ms of wall time, or until something happens on USB."""
        self.stopped = False
        execute_batch(self, 1)  # type: ignore[arg-type]

    def _stop(self) -> None:
        self.stopped = True

    def _reboot(self) -> None:
        self.rp2040.pio = self._pio
        self.rp2040.enter_reset(from_watchdog=True)
        self.rp2040.pio = []
        self.rp2040.leave_reset()
        self.usb.disconnect()
        self._stop()
