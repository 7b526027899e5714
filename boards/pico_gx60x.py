"""Raspberry Pi Pico wired to a GX601, GX602, GX603 or any other NMEA module."""

from gnss import Receiver
from gnss_wiring import connect

gps = connect(Receiver, uart=0, tx=0, rx=1, baudrate=9600)
