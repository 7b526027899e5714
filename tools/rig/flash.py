"""What the emulated Pico's flash holds: a stock firmware image and a littlefs file system."""

import os
from pathlib import Path, PurePosixPath

from littlefs import LittleFS, UserContext

from . import Unavailable

FILESYSTEM_START = 0xA0000
_BLOCK_SIZE = 4096
_BLOCK_COUNT = 352


def find_firmware() -> Path:
    """GNSS_FIRMWARE, or else the newest RPI_PICO image in rp2040py's cache. Never downloads."""
    if named := os.environ.get("GNSS_FIRMWARE"):
        if not Path(named).is_file():
            raise FileNotFoundError(f"GNSS_FIRMWARE names {named}, which is not a file")
        return Path(named)
    cached = sorted(Path.home().glob(".cache/rp2040py/RPI_PICO-*.uf2"))
    if not cached:
        raise Unavailable("no firmware image: set GNSS_FIRMWARE to MicroPython's RPI_PICO .uf2")
    return cached[-1]


def filesystem_image(files: dict[str, bytes]) -> bytes:
    context = UserContext(_BLOCK_SIZE * _BLOCK_COUNT)
    filesystem = LittleFS(
        context,
        block_size=_BLOCK_SIZE,
        block_count=_BLOCK_COUNT,
        prog_size=256,
        disk_version=0x00020000,
    )
    for name, content in files.items():
        path = PurePosixPath("/", name)
        if path.parent.name:
            filesystem.makedirs(str(path.parent), exist_ok=True)
        with filesystem.open(str(path), "wb") as file:
            file.write(content)
    filesystem.unmount()
    return bytes(context.buffer)
