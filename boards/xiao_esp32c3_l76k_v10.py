"""Seeed L76K add-on V1.0 on a XIAO ESP32-C3."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=1, tx=21, rx=20, baudrate=9600, wake=2, reset=10)
