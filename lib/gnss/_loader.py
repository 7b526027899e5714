"""Chooses the kernel: machine code for this processor if that works, or else bytecode."""

import sys

if sys.implementation.name != "micropython":
    from ._cpython import const

if False:
    from collections.abc import Callable

    from ._types import Kernel
    from .fix import Fix

# The end of each file's CRC-32, written by `make native`.
_ARMV6M = const(0x3757ABCC)
_XTENSAWIN = const(0x2C6A0525)
_RV32IMC = const(0x16626574)
_X64 = const(0x287DBA2B)


def load(decode: "Callable[[Kernel, bytes], Fix]") -> "tuple[str, Kernel]":
    """Gives the name and the module of the first kernel that is right about a known sentence."""

    def works(kernel: "Kernel") -> bool:
        fix = decode(kernel, b"$GPGGA,101500,4739.6123,S,01122.456,E,1,,,,,,,,*7C")
        return fix.lat_e7 == -476602050 and fix.lon_e7 == 113742667

    if sys.implementation.name == "micropython":  # this file is not needed again
        del sys.modules[__name__], sys.modules["gnss"]._loader  # noqa: SLF001
    try:
        name, crc = _own_file()
        if _is_intact("%s_native_%s.mpy" % (__file__[: __file__.rfind("_loader")], name), crc):
            kernel = __import__("gnss._native_" + name, None, None, ("run",))
            if works(kernel):
                return name, kernel
    except Exception:
        pass  # there is none, or it is for other firmware
    from ._kernel import bytecode

    if not works(bytecode):
        raise RuntimeError("the parser fails its self-check: install the library again")
    return "bytecode", bytecode


def _own_file() -> "tuple[str, int]":
    processor = getattr(sys.implementation, "_mpy", 0) >> 10 & 15
    if 4 <= processor <= 8:  # every Cortex-M
        return "armv6m", _ARMV6M
    return {2: ("x64", _X64), 10: ("xtensawin", _XTENSAWIN), 11: ("rv32imc", _RV32IMC)}[processor]


def _is_intact(path: str, crc: int) -> bool:
    """Importing a cut file hangs MicroPython, and another release's has another memory map."""
    try:
        file = open(path, "rb")
    except OSError:
        return True  # it is frozen, or else the import will fail
    with file:
        from binascii import crc32

        found = 0
        while data := file.read(256):
            found = crc32(data, found)
        return found & 0x3FFFFFFF == crc
