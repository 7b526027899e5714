"""Input for the parser: captures of real receivers, reported cases, and extreme values."""

import json

from folders import FIXTURES
from streams import gga, gsa, gsv, packet, rmc, sentence

CASES = json.loads((FIXTURES / "reported.json").read_text())
CASES += json.loads((FIXTURES / "field.json").read_text())
CASES += json.loads((FIXTURES / "later.json").read_text())
CAPTURES = [
    "gp-320fw-2019-04-07-coldboot",
    "mt3339",
    "quectel-l76k-dual",
    "quectel-l76k-nmea",
    "ublox-8",
    "ublox-f9p-hpnmea",
    "unicore-um621",
]
# Values at the edges of 32-bit words, 31-bit small integers and 24-bit floats.
EXTREMES = b"".join(
    [
        sentence("GPGGA,235960.999,8959.99999999,S,17959.99999999,W,4,99,0.01,-9999.999,M,-99.9,M,9.9,"),
        sentence("GPRMC,235960.999,A,8959.99999999,S,17959.99999999,W,99998.99999999,359.999,311279,,"),
        sentence("GPGST,235960.999,3750000,249999.9999,0.0005,-179.9,1,2,3"),
        gsv("193,-05,360,99", "511,90,000,00", "64,,,", signal=",F"),
        sentence("GPGGA,000000,0000.00000001,N,18000,E,1,1,98,250000,M,0,M,,"),
        sentence("GPGGA,000001,0000.0,N,00000.0,E,1,1,1,4294967297,M,0,M,,"),
        sentence("GPGGA,000001,0000.0,N,00000.0,E,1,1,1,0.99999999999999,M,0,M,,"),
        packet(1, 2, b"\xff" * 244),
        b"\xba\xce\xf0\x00" + packet(5, 1, b"\xba\xce$\x00"),
        gga(2) + rmc(2, "4810.12300,N,11122.45600,E") + gsa(used=("193", "64")),
    ]
)  # fmt: skip


def read(shared, name):
    return (shared / "captures" / f"{name}.log").read_bytes()


def own_inputs():
    return [case["input"].encode("latin-1") for case in CASES] + [EXTREMES]
