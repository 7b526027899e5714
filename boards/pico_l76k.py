"""Raspberry Pi Pico wired to an L76K or L26K."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=0, tx=0, rx=1, baudrate=9600, wake=2, reset=3)
