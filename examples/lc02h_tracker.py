"""Log a position every minute, with the LC02H in backup mode (PAIR650) in between.

`gnss pull` copies the log off the board.
"""

from gnss import Tracker, TrackLog
from gnss_board import gps

INTERVAL_S = 60
SLEEP = "idle"  # keeps USB alive; on a battery, use "light" or "deep"

log = TrackLog("track.bin")
print("Last logged:", log.last())

tracker = Tracker(gps, INTERVAL_S, log.append, sleep=SLEEP, on_report=print)
tracker.run()
