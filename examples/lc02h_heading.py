"""Print the heading, pitch and roll that an LC02H finds from its two antennas."""

import time

from gnss_board import gps

BASELINE_MM = 1000  # from one antenna's centre to the other's

gps.wake()  # it may still be booting
gps.set_baseline(BASELINE_MM)
gps.set_sentences(attitude=1)
gps.save()  # the manual asks for a save and a restart after any setting
gps.restart()  # by the reset pin

attitude = gps.attitude
while True:
    time.sleep(1)
    if gps.update():
        # Pitch and roll can come without a heading, which is then None.
        print("heading", attitude.heading, "pitch", attitude.pitch, "roll", attitude.roll)
    else:
        print("Nothing new from the module.")
