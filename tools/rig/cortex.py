"""Runs one routine of Thumb code on a bare Cortex-M0, far faster than the whole emulated board."""

from typing import Any

import unicorn
from unicorn import arm_const as arm

_PAGE = 0x1000
_CODE = 0x1000_0000
_RETURN = _CODE + 0x8000
_STACK = 0x2000_0000  # one page
_BUFFERS = 0x3000_0000
_BUFFER_SIZE = 0x4_0000
_ARGUMENTS = (arm.UC_ARM_REG_R0, arm.UC_ARM_REG_R1, arm.UC_ARM_REG_R2, arm.UC_ARM_REG_R3)
_MAX_INSTRUCTIONS = 200_000_000


class Routine:
    """Takes integers and buffers as inline assembly does. An access past a buffer's end faults."""

    def __init__(self, code: bytes) -> None:
        core = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
        core.ctl_set_cpu_model(arm.UC_CPU_ARM_CORTEX_M0)
        core.mem_map(_CODE, _RETURN - _CODE + _PAGE, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        core.mem_write(_CODE, code)
        core.mem_map(_STACK, _PAGE, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        for place in range(len(_ARGUMENTS)):
            start = _end_of_buffer(place) - _BUFFER_SIZE
            core.mem_map(start, _BUFFER_SIZE, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        self._core = core

    def __call__(self, *arguments: Any) -> int:
        core = self._core
        writable = {}
        for place, value in enumerate(arguments):
            if not isinstance(value, int):
                buffer = memoryview(value).cast("B")
                value = _end_of_buffer(place) - len(buffer)
                core.mem_write(value, bytes(buffer))
                if not buffer.readonly:
                    writable[value] = buffer
            core.reg_write(_ARGUMENTS[place], value & 0xFFFFFFFF)
        core.reg_write(arm.UC_ARM_REG_SP, _STACK + _PAGE)
        core.reg_write(arm.UC_ARM_REG_LR, _RETURN | 1)
        core.emu_start(_CODE | 1, _RETURN, count=_MAX_INSTRUCTIONS)
        if core.reg_read(arm.UC_ARM_REG_PC) != _RETURN:
            raise TimeoutError("the routine did not return")
        for address, buffer in writable.items():
            buffer[:] = core.mem_read(address, len(buffer))
        return (core.reg_read(arm.UC_ARM_REG_R0) ^ 1 << 31) - (1 << 31)


def _end_of_buffer(place: int) -> int:
    return _BUFFERS + (place + 1) * 2 * _BUFFER_SIZE
