"""Heltec V4, revision R8, with its L76K. GPIO 42 switches the module on, and 40 is Vext."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=1, tx=38, rx=39, baudrate=9600, power=42, invert=("power",))
PPS_PIN = 41
