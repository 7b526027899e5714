"""Chooses the kernel: machine code for this processor if that works, or else bytecode."""

import gc
import sys

from . import const

if False:
    from collections.abc import Callable

    from ._types import Kernel
    from .fix import Fix

# The end of each file's CRC-32, written by `make native`.
_ARMV6M = const(0x21170A4C)
_XTENSAWIN = const(0x36721037)
_RV32IMC = const(0x179C5ECB)
_X64 = const(0x24B4AC15)


def load(decode: "Callable[[Kernel, bytes], Fix]") -> "tuple[str, str | None, Kernel]":
    """Gives the first kernel that is right about a known sentence.

    Before it come its name and, if it is the bytecode, the reason.
    """

    def valid(kernel: "Kernel") -> bool:
        fix = decode(kernel, b"$GPGGA,101500,4739.6123,S,01122.456,E,1,,,,,,,,*7C")
        return fix.lat_e7 == -476602050 and fix.lon_e7 == 113742667

    reason = "this is not MicroPython"
    if sys.implementation.name == "micropython":
        del sys.modules[__name__], sys.modules["gnss"]._loader  # noqa: SLF001  not needed again
        for _ in range(2):
            try:
                name, kernel = _load()
                if valid(kernel):
                    return name, None, kernel
                raise ValueError("it fails its self-check")
            except MemoryError:
                reason = "there was no room for the machine code: import gnss.parser sooner"
                gc.collect()
            except Exception as error:
                reason = "the machine code cannot be used: %s" % error
                break
    from ._kernel import bytecode

    if not valid(bytecode):
        raise RuntimeError("the parser fails its self-check: install the library again")
    return "bytecode", reason, bytecode


def _load() -> "tuple[str, Kernel]":
    processor = getattr(sys.implementation, "_mpy", 0) >> 10 & 15
    files = {2: ("x64", _X64), 10: ("xtensawin", _XTENSAWIN), 11: ("rv32imc", _RV32IMC)}
    if 4 <= processor <= 8:  # every Cortex-M
        files[processor] = "armv6m", _ARMV6M
    if processor not in files:
        raise ValueError("there is none for this processor and firmware")
    name, checksum = files[processor]
    path = "%s_native_%s.mpy" % (__file__[: __file__.rfind("_loader")], name)
    if not _is_intact(path, checksum):
        raise ValueError(path + " is damaged, or from another release")
    return name, __import__("gnss._native_" + name, None, None, ("run",))


def _is_intact(path: str, checksum: int) -> bool:
    """Importing a cut file hangs MicroPython, and another release's has another memory map."""
    try:
        file = open(path, "rb")
    except OSError:
        return True  # it is frozen, or else the import will fail
    with file:
        from binascii import crc32

        found = 0
        while data := file.read(512):
            found = crc32(data, found)
        return found & 0x3FFFFFFF == checksum
