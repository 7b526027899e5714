"""Seeed L76K add-on V1.0 on a XIAO ESP32-S3."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=1, tx=43, rx=44, baudrate=9600, wake=1, reset=9)
