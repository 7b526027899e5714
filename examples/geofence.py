"""Say when the receiver leaves a circle around its first position, and when it returns."""

from gnss import Timeout
from gnss.geo import bearing, compass, distance
from gnss.geofence import Circle
from gnss_board import gps

home = gps.wait_fix(timeout_ms=180_000).copy()  # the receiver reuses its own Fix
fence = Circle(home, radius_m=100, margin_m=15)
print("Home:", home)

while True:
    try:
        fix = gps.wait_fix(timeout_ms=60_000)
    except Timeout as reason:
        print(reason)
        continue
    event = fence.update(fix)
    if event:
        print("%s: %d m %s of home" % (event, distance(home, fix), compass(bearing(home, fix))))
