"""The MediaTek driver against other sources, and on boards. See also scenarios/mediatek.py."""

import pytest
from gnss import MediaTek
from gnss.protocols import pmtk, pmtk_extra
from gnss.protocols.nmea import fields, frame
from gnss_sim import Route, SimMediaTek
from pynmeagps import NMEAReader, calc_checksum
from rig.esp32 import ONE_OF_EACH_CHIP
from streams import Clock, Uart

STILL = Route([(0, -334_489_000, -1_706_693_000, 12_300)])
UTC = (2016, 1, 1, 12, 0, 0)

# From as_GPS, Adafruit_GPS, Meshtastic, the notes in pynmeagps, and Quectel's QGNSS.
PUBLISHED = [
    (pmtk.VERSION, "$PMTK605*31"),
    (pmtk.GET_RATES, "$PMTK414*33"),
    (pmtk.STANDBY, "$PMTK161,0*28"),
    (pmtk.BACKUP, "$PMTK225,4*2F"),
    (pmtk.restart("hot"), "$PMTK101*32"),
    (pmtk.restart("warm"), "$PMTK102*31"),
    (pmtk.restart("cold"), "$PMTK103*30"),
    (pmtk.restart("factory"), "$PMTK104*37"),
    (pmtk.set_baudrate(38400), "$PMTK251,38400*27"),
    (pmtk.set_interval(200), "$PMTK220,200*2C"),
    (pmtk.set_fix_interval(5000), "$PMTK300,5000,0,0,0,0*18"),
    (
        pmtk.set_rates([0] * 19, {"rmc": 1, "gga": 1}),
        "$PMTK314,0,1,0,1,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0*28",
    ),
    (
        pmtk.set_rates([1] * 6 + [0] * 13, {"gsv": 0}),
        "$PMTK314,1,1,1,1,1,0,0,0,0,0,0,0,0,0,0,0,0,0,0*29",
    ),
    (pmtk.report_antenna(1)[0], "$PGCMD,33,1*6C"),
    (pmtk.report_antenna(0)[1], "$CDCMD,33,0*7D"),
    (pmtk_extra.GET_CONSTELLATIONS, "$PMTK355*31"),
    (pmtk_extra.set_constellations("GPS", "Galileo"), "$PMTK353,1,0,1,0,0*2B"),
    (pmtk_extra.set_constellations("GLONASS", "GPS", "QZSS"), "$PMTK353,1,1,0,0,0*2B"),
    (pmtk_extra.set_constellations("GPS", "BeiDou"), "$PMTK353,1,0,0,0,1*2B"),
    (pmtk_extra.set_motion("general"), "$PMTK886,0*28"),
    (pmtk_extra.set_motion("pedestrian"), "$PMTK886,1*29"),
    (pmtk_extra.set_motion("balloon"), "$PMTK886,3*2B"),
    (pmtk_extra.set_motion("stationary"), "$PMTK886,4*2C"),
]


@pytest.mark.parametrize("body, published", PUBLISHED)
def test_a_command_is_what_other_drivers_send(body, published):
    assert frame(body) == published.encode() + b"\r\n"
    assert published[-2:] == calc_checksum(body)


def test_assistance_has_the_published_layout():
    assert pmtk_extra.assist(UTC, None) == "PMTK740,2016,01,01,12,00,00"
    body = pmtk_extra.assist(UTC, (247_728_160, 1_210_226_360))
    assert body == "PMTK741,24.772816,121.022636,0,2016,01,01,12,00,00"


def test_published_replies_are_read():
    def values(asked, line):
        return pmtk.reply(asked, fields(line))

    long = values("PMTK414", b"$PMTK514,0,0,1,1,5,0,0,0,0,0,0,0,0,0,0,0,0,1,0,0*36")
    rates = pmtk.rates(long)
    on = {name: rates[place] for name, place in pmtk.SENTENCES.items() if rates[place]}
    assert on == {"vtg": 1, "gga": 1, "gsa": 5, "zda": 1}
    for line in b"$PMTK001,355,3,1,0,0*2E", b"$PMTK001,355,3,1,1,0,0*33":
        assert pmtk_extra.constellations(values("PMTK355", line)) == ("GPS", "GLONASS")
    pmtk_extra.check_echo("PMTK353,1,1,0,0,0", values("PMTK353", b"$PMTK001,353,3,1,1,0,3*36"))
    assert values("PMTK400", b"$PMTK500,1000,0,0,0.0,0.0*1A")[0] == "1000"
    assert values("PMTK740", b"$PMTK001,740,3*33") == []
    assert values("PMTK220", b"$PMTK001,314,3*36") is None


def test_the_recording_of_an_mt3339_gives_what_pynmeagps_reads(shared):
    data = (shared / "captures/mt3339.log").read_bytes()
    lines = [line for line in data.splitlines(keepends=True) if line.startswith(b"$")]
    sim = SimMediaTek(rxbuf=2048)
    sim.write(frame(pmtk.STANDBY))  # so that only the recording is on the line
    got, frames = [], []
    gps = MediaTek(sim, lambda fix: got.append(fix.copy()), clock=sim.clock, on_frame=frames.append)
    for line in [b""] + lines + [b""] * 5:
        sim.inject(line)
        sim.clock.sleep_ms(100)
        gps.update()
    expected = [NMEAReader.parse(line) for line in lines if line.startswith(b"$GPGGA")]
    assert len(got) == len(expected) == 30
    for fix, gga in zip(got, expected):
        assert fix.valid and fix.date == (2015, 4, 13)
        assert fix.time_ms == ((gga.time.hour * 60 + gga.time.minute) * 60 + gga.time.second) * 1000
        assert (fix.lat_e7, fix.lon_e7) == pytest.approx((gga.lat * 1e7, gga.lon * 1e7), abs=1)
        assert (fix.alt_mm, fix.sats_used) == (round(gga.alt * 1000), gga.numSV)
    assert len(gps.sky) == 12
    assert (gps.stats.malformed, gps.stats.bad_checksums, len(sim.commands)) == (0, 0, 1)


def test_an_address_is_only_for_a_bus():
    with pytest.raises(ValueError, match="I2C"):
        MediaTek(Uart(), address=0x10, clock=Clock())


CONVERSATION = """
from gnss import MediaTek
gps = MediaTek(uart)
print(gps.version())
gps.set_sentences(rmc=1, antenna=1, others=0)
gps.set_interval(200)
gps.assist(1_768_478_400, (-334_489_000, -1_706_693_000))
gps.sleep()
gps.wake()
print(gps.wait_fix(3000).lon_e7, gps.get_interval(), gps.antenna)
"""


def converse(board, uart):
    sim = SimMediaTek(board.clock, chip="MT3339", cold_start_ms=0, route=STILL)
    board.run(f"from machine import UART\nuart = {uart}")
    board.attach(sim)
    lines = board.run(CONVERSATION).splitlines()
    assert lines == ["AXN_2.31_3339_13101700,5632,PA6H,1.0", "-1706693000 200 ok"]
    assert sim.assisted["position"] == (-334_489_000, -1_706_693_000)
    assert b"$PMTK161,0*28" in sim.commands


def test_on_the_emulated_rp2040(pico):
    with pico() as board:
        converse(board, "UART(0, 9600, rxbuf=1024)")


def test_on_an_emulated_esp32(esp):
    converse(esp(ONE_OF_EACH_CHIP[0]), "UART(1, 9600, tx=4, rx=5, rxbuf=1024)")
