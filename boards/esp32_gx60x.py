"""ESP32 wired to a GX601, GX602, GX603 or any other NMEA module."""

from gnss import Receiver
from gnss_wiring import connect

gps = connect(Receiver, uart=1, tx=17, rx=16, baudrate=9600)
