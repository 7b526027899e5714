"""Raspberry Pi Pico wired to an LC02H."""

from gnss import LC02H
from gnss_wiring import connect

gps = connect(LC02H, uart=0, tx=0, rx=1, baudrate=115200, wake=2, reset=3)
