"""Airoha's builders against pynmeagps and published replies, and the driver on emulated boards."""

import inspect
from datetime import UTC, datetime

import gnss
import pytest
from gnss.protocols import aiding, pair_settings
from gnss.protocols.nmea import frame
from gnss_sim import Route, SimAiroha
from hypothesis import given
from hypothesis import strategies as st
from pynmeagps import GET, POLL, SET, NMEAMessage
from rig.esp32 import ONE_OF_EACH_CHIP
from scenarios.airoha import VERBS

ONLY_GPS_AND_BEIDOU = dict(
    gpsEnabled=1, glonassEnabled=0, galileoEnabled=0, bdsEnabled=1, qzssEnabled=0, navicEnabled=0
)


def theirs(number, mode, **values):
    return NMEAMessage("P", "AIR" + number, mode, **values).serialize()


@pytest.mark.parametrize(
    "body, number, mode, values",
    [
        (pair_settings.ENGINE_ON, "002", SET, {}),
        (pair_settings.ENGINE_OFF, "003", SET, {}),
        (pair_settings.restart("hot"), "004", SET, {}),
        (pair_settings.restart("warm"), "005", SET, {}),
        (pair_settings.restart("cold"), "006", SET, {}),
        (pair_settings.restart("factory"), "007", SET, {}),
        (pair_settings.set_interval(100), "050", SET, {"time": 100}),
        (pair_settings.GET_INTERVAL, "051", POLL, {}),
        (pair_settings.set_rate("gsv", 20), "062", SET, {"type": 3, "rate": 20}),
        (pair_settings.get_rate("vtg"), "063", POLL, {"type": 5}),
        (pair_settings.set_constellations("BeiDou", "GPS"), "066", SET, ONLY_GPS_AND_BEIDOU),
        (pair_settings.GET_CONSTELLATIONS, "067", POLL, {}),
        (pair_settings.set_motion("balloon"), "080", SET, {"navMode": 3}),
        (pair_settings.KEEP_LISTENING, "382", SET, {"enabled": 1}),
        (pair_settings.SAVE, "513", SET, {}),
        (pair_settings.set_baudrate(9600), "864", SET, {"baudrate": 9600}),
    ],
)
def test_a_builder_gives_what_pynmeagps_gives(body, number, mode, values):
    assert frame(body) == theirs(number, mode, **values)


def test_what_pynmeagps_lacks_is_as_other_programs_send_it():
    assert frame(pair_settings.REBOOT) == b"$PAIR023*3B\r\n"
    assert pair_settings.set_time((2025, 1, 2, 14, 30, 5)) == "PAIR590,2025,01,02,14,30,05"
    position = pair_settings.set_position(247_728_160, 1_210_226_360, 50)
    assert position == "PAIR600,24.772816,121.022636,0.0,50.0,50.0,0.0,50.0"


@pytest.mark.parametrize(
    "verb, replies, expected",
    [
        # From an LC76G on a bench, and from Quectel's specification.
        ("get_interval", theirs("001", GET, commandid=51) + b"$PAIR051,1000*13\r\n", 1000),
        (
            "version",
            b"$PQTMVERNO,LC76GABNR02A01S,2022/09/14,11:47:03*3D\r\n",
            "LC76GABNR02A01S 2022/09/14 11:47:03",
        ),
        ("get_constellations", theirs("067", GET, **ONLY_GPS_AND_BEIDOU), ("GPS", "BeiDou")),
    ],
)
def test_replies_from_elsewhere_are_read(verb, replies, expected):
    sim = SimAiroha()
    sim.drop_commands(9)
    gps = gnss.Airoha(sim, clock=sim.clock)
    gps.on_wait = lambda: sim.inject(replies)
    assert getattr(gps, verb)() == expected


@given(st.integers(1_577_836_800, 4_102_444_799))
def test_the_time_of_an_assist_is_utc(seconds):
    assert (
        aiding.check(seconds, None, 2, 1)[0] == datetime.fromtimestamp(seconds, UTC).timetuple()[:6]
    )


@pytest.mark.parametrize(
    "e7, text", [(-4, "0.000000"), (-5, "-0.000001"), (1_799_999_995, "180.000000")]
)
def test_degrees_round_to_six_places(e7, text):
    assert aiding.degrees(e7) == text


def test_no_verb_is_left_out_of_the_table():
    verbs = {name for name, _ in inspect.getmembers(gnss.Airoha, inspect.isfunction)}
    own = {name for name in verbs if name[0] != "_" and not hasattr(gnss.Receiver, name)}
    assert own | {"sleep"} == {name for _, name, _ in VERBS}


def test_an_address_needs_a_bus():
    with pytest.raises(ValueError, match="I2C"):
        gnss.Airoha(SimAiroha(), address=0x50)


LOCKED_POLLING = """
import micropython, gnss, gnss_sim
sim = gnss_sim.SimAiroha(cold_start_ms=0, rxbuf=16384)
gps = gnss.Airoha(sim, clock=sim.clock)
gps.set_motion("balloon"), gps.get_interval(), gps.wait_fix()
sim.clock.sleep_ms(5500)
data = sim.read()
sim.any = lambda: min(len(data) - at, 97)
at = 0
def readinto(buffer, count):
    global at
    for index in range(count):
        buffer[index] = data[at + index]
    at += count
    return count
sim.readinto = readinto
def run():
    fixes = 0
    micropython.heap_lock()
    for _ in range(300):
        fixes += gps.poll() and gps.fix.valid
    micropython.heap_unlock()
    return fixes
print(run())
"""


@pytest.mark.parametrize("native", [True, False], ids=["native", "bytecode"])
def test_poll_does_not_allocate(micropython, native):
    assert micropython(LOCKED_POLLING, native=native) == "5\n"


CONVERSATION = """
from gnss import Airoha
gps = Airoha(uart)
gps.set_motion("balloon")
gps.set_sentences(gsv=0)
fix = gps.wait_fix(3000)
gps.assist(1_768_478_401, fix)
print(gps.version(), gps.get_interval(), fix.lon_e7)
"""


def converse(board, open_uart):
    place = -334_489_000, -1_706_693_000
    sim = SimAiroha(board.clock, cold_start_ms=0, route=Route([(0, *place, 12_300)]))
    board.run("from machine import UART\nuart = " + open_uart)
    board.attach(sim)
    assert board.run(CONVERSATION).split() == [
        *("LC76GABNR12A05S", "2025/09/25", "10:10:11"),
        *("1000", "-1706693000"),
    ]
    assert (sim.settings["motion"], sim.aiding["position"]) == (3, place)
    assert any(command.startswith(b"$PAIR590,2026,01,15,12,00,0") for command in sim.commands)


def test_on_the_emulated_rp2040(pico):
    with pico() as board:
        converse(board, "UART(0, 115200, rxbuf=2048)")


def test_on_an_emulated_esp32(esp):
    converse(esp(ONE_OF_EACH_CHIP[0]), "UART(1, 115200, tx=4, rx=5, rxbuf=2048)")
