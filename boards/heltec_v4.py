"""Heltec V4 with its L76K. Revision R8 needs heltec_v4_r8.py: this would switch its module off."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(
    L76K, uart=1, tx=38, rx=39, baudrate=9600, wake=40, reset=42, power=34, invert=("power",)
)
PPS_PIN = 41
