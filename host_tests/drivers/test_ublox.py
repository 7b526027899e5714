"""The u-blox builders against pyubx2, the driver on real replies, and on emulated boards."""

import os
from pathlib import Path

import pytest
from gnss import CommandError, Receiver, UBlox
from gnss.protocols import DONE, FOREIGN, ubx, ubx_aiding, ubx_extra, ubx_keys, ubx_legacy
from gnss_sim import Route, SimUBlox, VirtualClock
from pynmeagps import NMEAReader
from pyubx2 import GET, POLL, SET, UBXMessage, UBXReader
from rig.esp32 import ONE_OF_EACH_CHIP
from scenarios.ublox import NOON, PLACE, VERBS


def built(name, mode=SET, **fields):
    return UBXMessage(name.split("-")[0], name, mode, **fields).serialize()


def valset(**values):
    return UBXMessage.config_set(1, 0, [("CFG_" + k, v) for k, v in values.items()]).serialize()


def valget(*keys):
    return UBXMessage.config_poll(0, 0, list(keys)).serialize()


def port(mode, **changes):
    fields = dict(portID=1, charLen=3, parity=4, baudRate=9600, inUBX=1, inNMEA=1, outUBX=1)
    return built("CFG-PRT", mode, **fields | changes)


def gnss_blocks(mode, *enabled):
    fields = {}
    for place, system in enumerate((0, 1, 2, 3, 5, 6), 1):
        block = dict(gnssId=system, maxTrkCh=8, enable=int(system in enabled), sigCfMask=1)
        fields |= {f"{name}_{place:02}": value for name, value in block.items()}
    return built("CFG-GNSS", mode, numTrkChUse=32, numConfigBlocks=6, **fields)


def signals(**values):
    """The payload of an answer to CFG-VALGET, which is laid out as CFG-VALSET's."""
    return valset(**{f"SIGNAL_{name}_ENA": value for name, value in values.items()})[6:-2]


EVERY_SECTION = b"\xff\xff\0\0"
EVERY_DEVICE = dict(devBBR=1, devFlash=1, devEEPROM=1, devSpiFlash=1)
ALL_DATA = dict.fromkeys("eph alm health klob pos clkd osc utc rtc aop".split(), 1)
ALL_DATA["reserved2"] = 63
BUILT = [
    (ubx.VERSION, built("MON-VER", POLL)),
    (ubx_extra.get_antenna(8), built("MON-HW", POLL)),
    (ubx_extra.get_antenna(9), built("MON-RF", POLL)),
    (ubx_extra.GET_NMEA, built("CFG-NMEA", POLL)),
    (
        ubx_extra.set_nmea_410(b"\0\x40\0\2" + bytes(16)),
        built("CFG-NMEA", nmeaVersion=0x41, consider=1),
    ),
    (
        ubx_extra.backup(9000, 10, False),
        built("RXM-PMREQ", version=0, duration=9000, backup=1, force=1, uartrx=1),
    ),
    (
        ubx_extra.backup(0, 9, True),
        built("RXM-PMREQ", version=0, backup=1, force=1, uartrx=1, extint0=1),
    ),
    (ubx_extra.restart("hot"), built("CFG-RST", resetMode=2)),
    (ubx_extra.restart("warm"), built("CFG-RST", eph=1, resetMode=2)),
    (
        ubx_extra.restart("cold"),
        built("CFG-RST", **ALL_DATA, resetMode=2),
    ),
    (
        ubx_extra.restart("factory"),
        built("CFG-RST", **ALL_DATA, resetMode=1),
    ),
    (ubx_extra.store(True, False), built("CFG-CFG", saveMask=EVERY_SECTION, **EVERY_DEVICE)),
    (ubx_extra.store(False, True), built("CFG-CFG", clearMask=EVERY_SECTION, devBBR=1)),
    (ubx_legacy.GET_INTERVAL, built("CFG-RATE", POLL)),
    (ubx_legacy.GET_SYSTEMS, built("CFG-GNSS", POLL)),
    (ubx_legacy.GET_PORT, built("CFG-PRT", POLL)),
    (ubx_legacy.set_interval(250), built("CFG-RATE", measRate=250, navRate=1, timeRef=1)),
    (ubx_legacy.set_motion(6), built("CFG-NAV5", dyn=1, dynModel=6)),
    (ubx_legacy.set_baudrate(port(GET)[6:-2], 115200), port(SET, baudRate=115200)),
    (ubx_legacy.allow_nmea(port(GET)[6:-2], 1), port(SET, outNMEA=1)),
    (
        ubx_legacy.set_systems(gnss_blocks(GET, 0, 1, 5, 6)[6:-2], ("Galileo", "BeiDou"), 8),
        gnss_blocks(SET, 1, 2, 3),
    ),
    (ubx_keys.GET_INTERVAL, valget("CFG_RATE_MEAS", "CFG_RATE_NAV")),
    (ubx_keys.GET_SYSTEMS, valget(0x1031FFFF)),
    (ubx_keys.GET_PORT, valget("CFG_UART1_BAUDRATE")),
    (ubx_keys.set_interval(250), valset(RATE_MEAS=250, RATE_NAV=1)),
    (ubx_keys.set_motion(6), valset(NAVSPG_DYNMODEL=6)),
    (ubx_keys.set_baudrate(b"", 115200), valset(UART1_BAUDRATE=115200)),
    (ubx_keys.allow_nmea(b"", 0), valset(I2COUTPROT_NMEA=1)),
    (ubx_keys.allow_nmea(b"", 1), valset(UART1OUTPROT_NMEA=1)),
    (
        ubx_keys.set_systems(signals(GPS=1, GAL=1, QZSS=0), ("GPS", "QZSS"), 10)[6:-2],
        signals(GPS=1, GAL=0, QZSS=1),  # it is sent no key that it lacks
    ),
    (
        ubx_keys.set_systems(signals(GLO=0, BDS=0, BDS_B1=1, BDS_B1C=0), ubx.SYSTEMS, 10)[6:-2],
        signals(GLO=1, BDS=1, BDS_B1=0, BDS_B1C=1),
    ),
    (ubx_aiding.GET_OPTIONS, built("CFG-NAVX5", POLL)),
    (ubx_aiding.ACKNOWLEDGE, valset(NAVSPG_ACKAIDING=1)),
    (
        ubx_aiding.acknowledge(built("CFG-NAVX5", GET, version=2, minMax=1, adr=1, minSVs=3)[6:-2]),
        built("CFG-NAVX5", version=2, ackAid=1, ackAiding=1, minSVs=3),
    ),
    (
        ubx_aiding.time((2026, 1, 15, 12, 3, 4), 2),
        built(
            "MGA-INI-TIME-UTC",
            type=0x10,
            leapSecs=-128,
            year=2026,
            month=1,
            day=15,
            hour=12,
            minute=3,
            second=4,
            tAccS=2,
        ),
    ),
    (
        ubx_aiding.position((-335_000_000, 1_706_250_000), 500),
        built("MGA-INI-POS-LLH", type=1, lat=-33.5, lon=170.625, posAcc=50_000),
    ),
    (
        ubx_aiding.old_start(NOON, PLACE, 2, 500),
        built(
            "AID-INI",
            ecefXOrLat=PLACE[0],
            ecefYOrLon=PLACE[1],
            posAcc=50_000,
            wn=2401,
            tow=388_818_000,
            tAccMs=2000,
            flags=b"\x63\0\0\0",
        ),
    ),
    (
        ubx_aiding.old_start(NOON, None, 2, 500),
        built("AID-INI", wn=2401, tow=388_818_000, tAccMs=2000, flags=b"\2\0\0\0"),
    ),
]


@pytest.mark.parametrize("ours, theirs", BUILT, ids=range(len(BUILT)))
def test_a_builder_gives_the_bytes_of_pyubx2(ours, theirs):
    assert ours.hex(" ") == theirs.hex(" ")


@pytest.mark.parametrize("number, place", [(0, "I2C"), (1, "UART1")])
@pytest.mark.parametrize("name", ubx.SENTENCES)
def test_each_sentence_on_each_port(name, number, place):
    key = f"MSGOUT_NMEA_ID_{name.upper()}_{place}"
    assert ubx_keys.set_rate(name, 5, number) == valset(**{key: 5})
    assert ubx_keys.get_rate(name, number) == valget("CFG_" + key)
    query = UBXReader.parse(ubx_legacy.get_rate(name, number), msgmode=POLL)
    assert f"msgClass=NMEA-Standard, msgID={name.upper()}" in str(query)
    assert ubx_legacy.set_rate(name, 5, number) == built("CFG-MSG", payload=query.payload + b"\5")
    answer = built("CFG-MSG", GET, msgClass=0xF0, rateDDC=3, rateUART1=4)
    assert ubx_legacy.rate(answer[6:-2], number) == 3 + number


def test_pyubx2_reads_the_short_sleep_command():
    read = UBXReader.parse(ubx_extra.backup(9000, 8, False), msgmode=SET)
    assert (read.identity, read.length, read.duration, read.backup) == ("RXM-PMREQ", 8, 9000, 1)


def test_pynmeagps_reads_the_sentence_that_allows_ubx():
    read = NMEAReader.parse(ubx_extra.allow_ubx(1, 38400), msgmode=SET)
    assert (read.identity, read.portId, read.baudRate) == ("PUBX41", 1, 38400)
    assert (int(read.inProto, 16), int(read.outProto, 16)) == (0x27, 3)


def test_assistance_is_matched_with_its_own_answer():
    command = ubx_aiding.position(PLACE, 500)
    fields = dict(type=1, msgId=0x40)
    assert (
        ubx_aiding.reply(command, built("MGA-ACK-DATA0", GET, **fields, msgPayloadStart=1), [])
        == DONE
    )
    assert (
        ubx_aiding.reply(command, built("MGA-ACK-DATA0", GET, **fields, msgPayloadStart=16), [])
        == FOREIGN
    )


def test_every_verb_has_scenarios():
    verbs = {name for name in vars(UBlox) if name[0] != "_" and callable(getattr(UBlox, name))}
    assert verbs - set(dir(Receiver)) == {row[0] for row in VERBS} - {"sleep"}


def test_an_address_needs_i2c():
    with pytest.raises(ValueError, match="I2C"):
        UBlox(SimUBlox(), address=0x42)


# Recordings of real modules, from a clone of semuconsulting/pyubx2.


def recording(name):
    path = Path(os.environ.get("PYUBX2_DIR", ""), name)
    if "PYUBX2_DIR" not in os.environ or not path.is_file():
        pytest.skip("PYUBX2_DIR names no clone of pyubx2")
    with path.open("rb") as file:
        return [(raw, read) for raw, read in UBXReader(file, quitonerror=0) if read]


class Player:
    """A UART that answers each command with `answer(command)`."""

    def __init__(self, answer):
        self.answer, self.waiting, self.written = answer, b"", []

    def any(self):
        return len(self.waiting)

    def readinto(self, buffer, count):
        buffer[:count], self.waiting = self.waiting[:count], self.waiting[count:]
        return count

    def write(self, command):
        self.written.append(command)
        self.waiting += self.answer(command)
        return len(command)


def test_the_answers_of_a_real_m9n():
    packets = recording("examples/mon_span.ubx")
    everything = b"".join(raw for raw, _ in packets)
    gps = UBlox(Player(lambda _: everything), clock=VirtualClock())
    assert (gps.version(), gps.generation) == ("EXT CORE 4.04 (7f89f7)", 9)
    assert gps.get_antenna() == "ok"
    # It also answered the queries of the older generations.
    read = {read.identity: read for _, read in packets}
    assert ubx_extra.antenna(read["MON-HW"].payload, 8) == "ok"
    assert ubx_legacy.interval(read["CFG-RATE"].payload) == read["CFG-RATE"].measRate
    blocks = read["CFG-GNSS"]
    places = {"GPS": 1, "Galileo": 3, "BeiDou": 4, "QZSS": 5, "GLONASS": 6}
    expected = {name: getattr(blocks, f"enable_0{place}") for name, place in places.items()}
    assert ubx_legacy.systems(blocks.payload) == expected


def test_real_acknowledgements_and_refusals_amid_sentences():
    version = [
        raw for raw, read in recording("examples/mon_span.ubx") if read.identity == "MON-VER"
    ]
    stretches, outcomes = [b""], []
    for raw, read in recording("examples/2023-4-17_82912_serial-COM3.ubx"):
        stretches[-1] += raw
        if read.identity[:3] == "ACK" and read.msgID == 0x8A:
            outcomes.append(read.identity)
            stretches.append(b"")
    uart = Player(lambda command: version[0] if command == ubx.VERSION else stretches.pop(0))
    gps = UBlox(uart, clock=VirtualClock())
    seen = []
    for _ in outcomes:
        try:
            gps.set_motion("sea")
            seen.append("ACK-ACK")
        except CommandError:
            seen.append("ACK-NAK")
    assert seen == outcomes and len(set(seen)) == 2


def test_real_values():
    checked = 0
    for _, read in recording("examples/2023-4-17_82912_serial-COM3.ubx"):
        if hasattr(read, "CFG_RATE_MEAS"):
            found = ubx_keys.values(read.payload, 0x3021)
            assert (found[1], found[2]) == (read.CFG_RATE_MEAS, read.CFG_RATE_NAV)
            checked += 1
        if hasattr(read, "CFG_SIGNAL_GPS_ENA"):
            found = ubx_keys.systems(read.payload)
            assert found["GPS"] == read.CFG_SIGNAL_GPS_ENA
            assert found["Galileo"] == read.CFG_SIGNAL_GAL_ENA
            checked += 1
    assert checked >= 2


def test_a_real_module_that_sends_only_ubx_is_asked_for_nmea():
    epoch = b"".join(raw for raw, _ in recording("tests/pygpsdata-NAV.log"))
    module = SimUBlox(generation=9, output="ubx")  # only for the answers
    uart = Player(
        lambda command: (module.write(command), module.clock.sleep_ms(99), module.read())[2]
    )
    gps = UBlox(uart, clock=(clock := VirtualClock()))
    for _ in range(5):
        uart.waiting += epoch
        for _ in range(100):
            gps.poll()
            clock.sleep_ms(10)
    assert valset(UART1OUTPROT_NMEA=1) in uart.written
    assert gps.stats.malformed == 0


# MicroPython.


@pytest.mark.parametrize("generation, builders", [(8, "ubx_legacy"), (10, "ubx_keys")])
def test_only_one_generations_builders_are_loaded(micropython, generation, builders):
    script = f"""
import sys, gnss, gnss_sim
sim = gnss_sim.SimUBlox(cold_start_ms=0, generation={generation})
gps = gnss.UBlox(sim, clock=sim.clock)
gps.version(), gps.set_sentences(gsv=2), gps.wait_fix()
print(*sorted(name[15:] for name in sys.modules if name.startswith("gnss.protocols.")))
"""
    assert micropython(script).split() == ["ubx", builders]


CONVERSATION = f"""
from gnss import UBlox
gps = UBlox(uart)
print(gps.version(), gps.generation)
gps.set_motion("balloon")
gps.assist({NOON}, {PLACE})
print(gps.get_constellations()[-1], gps.wait_fix(3000).lon_e7)
"""


def converse(board, uart, **options):
    sim = SimUBlox(
        board.clock, cold_start_ms=0, baudrate=115200, route=Route([(0, *PLACE, 0)]), **options
    )
    board.run(f"from machine import UART\nuart = {uart}")
    board.attach(sim)
    lines = board.run(CONVERSATION).splitlines()
    assert (sim.settings["motion"], sim.assistance["position"]) == (6, PLACE)
    return lines


def test_on_an_rp2040(pico):
    with pico() as board:
        lines = converse(board, "UART(0, 115200, rxbuf=2048)", generation=7)
    assert lines == ["1.00 (59842) 7", "QZSS -1706693000"]


def test_on_an_esp32(esp):
    uart = "UART(1, 115200, tx=4, rx=5, rxbuf=2048)"
    lines = converse(esp(ONE_OF_EACH_CHIP[0]), uart, generation=10, extensions=8)
    assert lines == ["ROM SPG 5.10 (7b202e) 10", "QZSS -1706693000"]
