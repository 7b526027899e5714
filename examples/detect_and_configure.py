"""Find out which module is on the UART, and set it up with the verbs that all drivers share."""

import gnss_board
from gnss import Unsupported, detect

gps = detect(gnss_board.gps.uart)
print("Driver:", type(gps).__name__)
try:
    print("Version:", gps.version())
    gps.set_sentences(gll=0, vtg=0, gsv=5)  # none of the first two; the sky every fifth epoch
    rates = gps.get_sentences()
    print("Epochs between sentences:", [(name, rates[name]) for name in ("rmc", "gll", "gsv")])
except Unsupported:
    print("This module takes no commands.")
print(gps.wait_fix(timeout_ms=180_000))
