"""Finds the firmware and ROM images, and lays out what the flash holds."""

from pathlib import Path

from littlefs import LittleFS, UserContext

from .. import Unavailable
from .compiler import find_compiler

# The images that the tests run on, by chip and MicroPython version.
IMAGES = ("S3-1.24.1", "S3-1.25.0", "S3-1.26.1", "S3-1.28.0", "C3-1.27.0")
ONE_OF_EACH_CHIP = IMAGES[-2:]

_FILESYSTEM_START = 0x200000
_BLOCK_SIZE = 4096


def find_image(name: str) -> Path:
    """The firmware file for one of IMAGES, if all else that it needs is here. Never downloads."""
    chip, version = name.split("-")
    firmware = _find(f"ESP32_GENERIC_{chip}-*-v{version}.bin")
    find_roms(chip)
    find_compiler()
    return firmware


def find_roms(chip: str) -> tuple[Path, Path]:
    """The mask ROM's code, and its data."""
    return _find(f"esp32{chip.lower()}_rom.bin"), _find(f"esp32{chip.lower()}_drom.bin")


def _find(pattern: str) -> Path:
    folder = Path.home() / ".cache" / "gnss-esp32"
    found = sorted(folder.glob(pattern))
    if not found:
        raise Unavailable(f"no {pattern} in {folder}: see tools/rig/esp32/README.md")
    return found[-1]


def flash_contents(firmware: bytes, files: dict[str, bytes]) -> bytes:
    """The firmware, and then a file system up to the size of flash that its header gives."""
    megabytes = 1 << (firmware[3] >> 4)
    size = (megabytes << 20) - _FILESYSTEM_START
    context = UserContext(size)
    filesystem = LittleFS(
        context,
        block_size=_BLOCK_SIZE,
        block_count=size // _BLOCK_SIZE,
        prog_size=32,
        read_size=32,
        disk_version=0x00020000,
    )
    for name, content in files.items():
        filesystem.makedirs(name.rpartition("/")[0] or "/", exist_ok=True)
        with filesystem.open(name, "wb") as file:
            file.write(content)
    return firmware.ljust(_FILESYSTEM_START, b"\xff") + bytes(context.buffer)
