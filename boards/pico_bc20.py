"""Raspberry Pi Pico wired to a BC20."""

from gnss import BC20
from gnss_wiring import connect

gps = connect(BC20, uart=0, tx=0, rx=1, baudrate=115200, wake=2)
