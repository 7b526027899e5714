"""Wait for a position and print it."""

from gnss_board import gps

print("Waiting for a fix. Under open sky, a cold start takes about a minute.")
fix = gps.wait_fix(timeout_ms=180_000)
print(fix)
