"""RTCM 3 frames beside sentences and packets. pyrtcm makes the CRCs."""

import random

import pytest
from families import driver, simulator
from pyrtcm import crc2bytes
from streams import Recorded, gga, packet, rmc


def rtcm(payload):
    start = b"\xd3" + len(payload).to_bytes(2, "big") + payload
    return start + crc2bytes(start)


def faults(heard):
    return heard.stats.malformed, heard.stats.bad_checksums, heard.stats.skipped


@pytest.mark.parametrize("chunk", [1, 7, 9999])
@pytest.mark.parametrize("size", [0, 1, 19, 250, 251, 1023])
def test_a_good_frame_is_counted_and_passed_over(size, chunk):
    frame = rtcm((b"$GPGGA,1*00\r\n$GP\xd3\x00\x01" * size)[:size])
    data = frame + gga(1) + frame + frame + packet(5, 1) + rmc(1)
    heard = Recorded(*[data[at : at + chunk] for at in range(0, len(data), chunk)])
    assert (heard.stats.rtcm, faults(heard), heard.frames) == (3, (0, 0, 0), [packet(5, 1)])
    assert heard.fixes[0].valid and heard.fixes[0].date == (2025, 12, 1)


def test_random_payloads_cost_no_frame_and_count_as_no_fault():
    chance = random.Random(22)
    frames = [rtcm(chance.randbytes(chance.randrange(600))) for _ in range(60)]
    heard = Recorded(b"".join(frame + gga(second) for second, frame in enumerate(frames)))
    assert (heard.stats.rtcm, len(heard.fixes), faults(heard)) == (60, 60, (0, 0, 0))


@pytest.mark.parametrize("place", range(3, 25))
def test_a_damaged_frame_is_a_bad_checksum_and_costs_no_other(place):
    good = rtcm(bytes(range(19)))
    bad = good[:place] + bytes([good[place] ^ 0x10]) + good[place + 1 :]
    heard = Recorded(bad + good + gga(1))
    assert (heard.stats.rtcm, faults(heard), len(heard.fixes)) == (1, (0, 1, len(bad)), 1)


@pytest.mark.parametrize("header", [b"\xd3", b"\xd3\x03\xff", b"\xd3\x00\x05", b"\xd3\x01\x00" * 3])
def test_a_false_header_hides_nothing(header):
    heard = Recorded(header + gga(1) + header + rtcm(bytes(19)) + header + gga(2))
    assert (heard.stats.rtcm, [fix.valid for fix in heard.fixes]) == (1, [True, True])


@pytest.mark.parametrize("family", ["UBlox", "Airoha", "L76K"])
@pytest.mark.slow
def test_a_driver_does_not_take_it_for_a_lost_baud_rate(family):
    sim = simulator(family, cold_start_ms=0, baudrate=115200, rxbuf=4096)
    gps = driver(family)(sim, clock=sim.clock)
    chance = random.Random(1)
    for _ in range(20):
        gps.wait_fix()
        sim.inject(b"".join(rtcm(chance.randbytes(size)) for size in (19, 400, 1023)))
    assert (sim.commands, gps.stats.malformed) == ([], 0) and gps.stats.rtcm >= 57
