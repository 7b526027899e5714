"""Seeed L76K add-on V1.0 on a XIAO RP2040."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=0, tx=0, rx=1, baudrate=9600, wake=26, reset=3)
