"""The chip: the C in src/, behind ctypes."""

import ctypes
import shutil
import tempfile
from ctypes import c_bool, c_char_p, c_int, c_uint32, c_uint64

from .compiler import shared_library

# The C has the same figures.
_CPU_HZ = 160_000_000
_ROM_SIZE, _DATA_ROM_SIZE, _MAX_FLASH_SIZE = 0x60000, 0x20000, 16 << 20
_UART_QUEUE_SIZE = 1 << 20

_SIGNATURES = {
    "soc_start": (None, [c_bool, c_char_p, c_char_p, c_char_p, c_uint32]),
    "soc_run": (None, [c_uint64]),
    "soc_cycles": (c_uint64, []),
    "uart_send": (c_bool, [c_int, c_char_p, c_uint32, c_uint32]),
    "uart_take": (c_uint32, [c_int, c_char_p]),
    "uart_baudrate": (c_uint32, [c_int]),
}


class Crash(Exception):
    """The chip made an impossible access, or asked for a reset, as it does after a panic."""


def _load_private_copy() -> ctypes.CDLL:
    """The chip's state is static, and a process loads any one file only once."""
    with tempfile.TemporaryDirectory() as folder:
        library = ctypes.CDLL(shutil.copy(shared_library(), folder))
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


class Soc:
    """An "S3" or a "C3" at power-on. Its time passes only in `advance`."""

    def __init__(self, chip: str, rom: bytes, data_rom: bytes, flash: bytes) -> None:
        if (len(rom), len(data_rom)) != (_ROM_SIZE, _DATA_ROM_SIZE):
            raise ValueError(f"the {chip}'s ROMs must have {_ROM_SIZE} and {_DATA_ROM_SIZE} bytes")
        if len(flash) > _MAX_FLASH_SIZE:
            raise ValueError(f"the flash holds at most {_MAX_FLASH_SIZE} bytes")
        self._library = _load_private_copy()
        self._fault = ctypes.c_char.in_dll(self._library, "fault")
        self._taken = ctypes.create_string_buffer(_UART_QUEUE_SIZE)
        self._library.soc_start(chip == "S3", rom, data_rom, flash, len(flash))

    def advance(self, milliseconds: int) -> None:
        self._library.soc_run(milliseconds * _CPU_HZ // 1000)
        if fault := ctypes.string_at(ctypes.addressof(self._fault)):
            raise Crash(fault.decode())

    def ticks_ms(self) -> int:
        return self._library.soc_cycles() * 1000 // _CPU_HZ

    def count(self, name: str) -> int:
        """How many accesses were `unaligned`, or `narrow_iram`: under 32 bits, to code's RAM."""
        return c_uint64.in_dll(self._library, name).value

    def baudrate(self, uart: int) -> int:
        return self._library.uart_baudrate(uart)

    def send(self, uart: int, data: bytes, baudrate: int = 115200) -> None:
        """Queues bytes, which reach the UART's FIFO at the pace of `baudrate`."""
        if baudrate <= 0:
            raise ValueError(f"a line cannot run at {baudrate} baud")
        if not self._library.uart_send(uart, data, len(data), baudrate):
            raise ValueError(f"at most {_UART_QUEUE_SIZE} bytes can wait for a UART")

    def take(self, uart: int) -> bytes:
        """What the UART has sent since the last call."""
        return ctypes.string_at(self._taken, self._library.uart_take(uart, self._taken))
