"""Waveshare Pico-GPS-L76K on a Raspberry Pi Pico."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=0, tx=0, rx=1, baudrate=9600)
PPS_PIN = 16  # only with R20 fitted
