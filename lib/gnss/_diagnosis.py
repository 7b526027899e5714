"""Says why no fix came. Loaded when a wait for one runs out."""

if False:
    from .receiver import Receiver


def text(gps: "Receiver", timeout_ms: int, before: "tuple[int, int, int]", has_epoch: bool) -> str:
    """`before` is the count of bytes, of frames and of UBX packets when the wait began."""
    stats, sky, port, trouble = gps.stats, gps.sky, gps._port, gps._trouble
    fix = gps.fix if has_epoch else None
    count, frames, packets = before
    if gps.asleep:
        cause = "the module is asleep; call wake()"
    elif timeout_ms < 1000:
        cause = "that is less than the usual second between epochs"
    elif stats.checked == frames and port.is_bus:
        cause = "no frames came by I2C; check SDA, SCL, the address, the power and gps.uart.errors"
    elif stats.bytes == count:
        cause = "no bytes came; check the wiring (module TX to board RX) and the power"
    elif stats.checked == frames and stats.unchecked * 200 > stats.bytes:  # else it is noise
        cause = "the sentences have no checksum; to take them all the same, pass lenient=True"
    elif stats.checked == frames:
        cause = "bytes came but no frames; check the baud rate (now %d)" % port.baudrate
    elif stats.ubx != packets and not (fix or trouble):
        cause = "the module sends UBX, and no NMEA position; the UBlox driver turns that on"
    elif not fix:
        hint = trouble or "check that the module sends RMC or GGA, with a new time"
        cause = "frames came but no new epoch; %s" % hint
    elif fix.valid:
        cause = "positions came, but old or incomplete; wait longer, or check the wire and rxbuf"
    elif gps.antenna in ("open", "short"):
        state = "a short circuit" if gps.antenna == "short" else "that none is connected"
        cause = "frames came but no position; at its antenna socket the module reports " + state
        cause += ' (antenna is "%s")' % gps.antenna
    else:
        seen = "%d satellites seen, %d with a signal" % (len(sky), sky.count_heard())
        cause = "frames came but no position; check the antenna and the sky view (%s)" % seen
    return "no fix in %d ms: %s" % (timeout_ms, cause)
