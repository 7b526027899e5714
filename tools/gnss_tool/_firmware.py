"""What a board's firmware can load."""

from dataclasses import dataclass

from ._build import build
from ._device import Device
from ._messages import Failure

_OLDEST = (1, 24)
_MPY_VERSION = (6, 3)  # what the pinned mpy-cross writes
# In the order of their numbers in sys.implementation._mpy, from 1.
_ARCHITECTURES = (
    "x86 x64 armv6 armv6m armv7m armv7em armv7emsp armv7emdp xtensa xtensawin rv32imc".split()
)
_UPDATE = "Install current firmware from https://micropython.org/download."

_PROBE = """
import sys
i = sys.implementation
try:
    exec('@micropython.asm_thumb\\ndef f(): nop()', {})
    thumb = True
except (SyntaxError, NameError):
    thumb = False
print(repr((i.name, i.version[:3], getattr(i, '_mpy', 0), sys.platform, thumb)))
"""


@dataclass(frozen=True)
class Firmware:
    description: str
    architecture: str | None  # None if mpy-cross cannot write for it, so that it needs source
    thumb: bool  # it loads inline Thumb assembly

    def prepare(self, sources: dict[str, bytes]) -> dict[str, bytes]:
        """The names and contents under which source files go on the board."""
        return build(sources, self.architecture, self.thumb) if self.architecture else sources


def identify(device: Device) -> Firmware:
    name, version, mpy, platform, thumb = device.ask(_PROBE)
    if name != "micropython":
        raise Failure(f"this board runs {name}, and the library needs MicroPython. {_UPDATE}")
    description = f"MicroPython {'.'.join(map(str, version))} on {platform}"
    if version < _OLDEST:
        raise Failure(f"{description} is too old: the library needs 1.24 or later. {_UPDATE}")
    number = mpy >> 10 & 0xF
    if mpy and not number:
        raise Failure(
            f"{description} was built without native code, which the parser needs. Use firmware"
            " with the viper emitter, as the standard RP2 and ESP32 builds have."
        )
    known = (mpy & 0xFF, mpy >> 8 & 3) == _MPY_VERSION and number <= len(_ARCHITECTURES)
    return Firmware(description, _ARCHITECTURES[number - 1] if known else None, thumb)
