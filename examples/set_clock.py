"""Set the board's clock to UTC."""

import time

from gnss.clock import set_rtc
from gnss_board import gps

# A fix can lack the date, as when the module sent it before we began to listen.
for _ in range(10):
    if set_rtc(gps.wait_fix(timeout_ms=180_000), age_ms=gps.age_ms):
        print("The clock now says %04d-%02d-%02d %02d:%02d:%02d UTC" % time.gmtime()[:6])
        break
else:
    print("The module sends no date: turn on its RMC or ZDA sentence.")
