"""The `gnss` command, and `SerialUART`, which lets the drivers use a PC's serial port."""

from ._uart import SerialUART

__all__ = ["SerialUART"]
