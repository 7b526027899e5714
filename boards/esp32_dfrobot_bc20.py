"""ESP32 wired to a DFRobot BC20, through its bridge."""

from gnss import BC20
from gnss_wiring import connect

gps = connect(BC20, uart=1, tx=17, rx=16, baudrate=9600)
