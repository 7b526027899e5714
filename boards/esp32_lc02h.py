"""ESP32 wired to an LC02H."""

from gnss import LC02H
from gnss_wiring import connect

gps = connect(LC02H, uart=1, tx=17, rx=16, baudrate=115200, wake=25, reset=26)
