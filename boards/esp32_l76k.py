"""ESP32 wired to an L76K or L26K."""

from gnss import L76K
from gnss_wiring import connect

gps = connect(L76K, uart=1, tx=17, rx=16, baudrate=9600, wake=25, reset=26)
