"""List the satellites in view, every five seconds or so."""

from gnss import Timeout
from gnss_board import gps

while True:
    try:
        for _ in range(5):
            gps.wait_fix(timeout_ms=5000)
        print(gps.fix)
    except Timeout as reason:
        print(reason)  # the sky fills before there is a position
    for satellite in gps.sky:
        place = "elevation %4s  azimuth %4s" % (satellite.elevation, satellite.azimuth)
        signal = "#" * ((satellite.cn0 or 0) // 3)
        used = "used" if satellite.used else ""
        print("%-8s %3d  %s  %4s  %s" % (satellite.system, satellite.svid, place, used, signal))
