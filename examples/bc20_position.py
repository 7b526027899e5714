"""Get a position from a BC20, and talk to its modem over the same UART."""

from gnss_board import gps

gps.on_line = lambda line: print("Modem:", line)  # what it says unasked, such as +CEREG: 1

print(gps.wait_fix(timeout_ms=180_000))  # the driver powers GNSS up and polls it
print("GNSS power:", gps.at("AT+QGNSSC?"))
gps.sleep()  # GNSS off, to save energy
print("GNSS power:", gps.at("AT+QGNSSC?"))
