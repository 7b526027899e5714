"""Prints fixes and the sky, from a simulated L76K or a recording: `demo.py [LOG]`.

It runs under MicroPython, and under CPython too.
"""

import sys

from gnss import L76K, Parser

if False:
    from typing import Any

_FIXES = 5
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")


def print_sky(receiver: "Any") -> None:
    print("\nsystem    svid  elevation  azimuth  C/N0  used")
    for satellite in receiver.sky:
        values = tuple("-" if value is None else value for value in satellite[:5])
        print("%-8s %5s %10s %8s %5s" % values, " yes" if satellite.used else " no")
    stats = receiver.stats
    counts = stats.frames, stats.bad_checksums, stats.malformed
    print("\n%d good frames, %d bad checksums, %d malformed" % counts)


def simulate() -> None:
    from gnss_sim import SimL76K

    module = SimL76K()
    gps = L76K(module, clock=module.clock)
    print("A simulated L76K, in virtual time, says it is", gps.version())
    gps.set_baudrate(115200)
    gps.set_constellations("GPS", "BeiDou")
    gps.set_sentences(gll=0, vtg=0)
    print("Set to 115200 baud, GPS and BeiDou, no GLL or VTG")
    gps.wait_fix()
    print("First fix after %d s\n" % (module.clock.now_ms // 1000))
    for _ in range(_FIXES):
        print(gps.wait_fix())
    print_sky(gps)


def replay(path: str) -> None:
    parser = Parser(on_fix=print)
    with open(path, "rb") as log:
        chunk = log.read(512)
        wide = chunk[:2] in _UTF16_MARKS
        while chunk:
            parser.feed(chunk.replace(b"\0", b"") if wide else chunk)
            chunk = log.read(512)
    parser.flush()
    if not parser.stats.frames:
        raise ValueError("it has no NMEA frames")
    print_sky(parser)


def main() -> int:
    if len(sys.argv) < 2:
        simulate()
        return 0
    try:
        replay(sys.argv[1])
        return 0
    except (OSError, ValueError) as error:
        print("Cannot read %s: %s" % (sys.argv[1], error), file=sys.stderr)
        return 1


sys.exit(main())
