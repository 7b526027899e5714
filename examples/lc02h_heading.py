"""Print the heading, pitch and roll that an LC02H finds from its two antennas."""

from gnss import Timeout
from gnss_board import gps

BASELINE_MM = 1000  # from one antenna's centre to the other's

gps.wake()  # it may still be booting
gps.set_baseline(BASELINE_MM)
gps.set_sentences(attitude=1)

attitude = gps.attitude
while True:
    try:
        gps.wait_fix(timeout_ms=5000)
    except Timeout as reason:
        print(reason)
    # Pitch and roll can come without a heading, which is then None.
    print("heading", attitude.heading, "pitch", attitude.pitch, "roll", attitude.roll)
