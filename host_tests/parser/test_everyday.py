"""What a beginner writes first: text for feed, units of speed, a star import, and mistakes."""

import shutil

import pytest
from gnss import Parser, Receiver, Sentence
from gnss._kernel import bytecode
from gnss_sim import Route, SimGX60x
from rig import ROOT
from streams import Recorded, gga, sentence, time_ms, vtg

START = """
import io, time
from gnss import *
from gnss.clock import *
from gnss.geo import *
from gnss.geofence import *
from gnss.odometer import Odometer
from gnss.pps import PPS
from gnss_sim import Route, SimL76K, VirtualClock
from gnss_wiring import connect, simulate
uart = SimL76K()
gps = L76K(uart, clock=uart.clock)
"""

# Each mistake, and words of the advice that it must get.
MISTAKES = {
    "L76K(uart, 9600)": "UART(0, 9600)",
    "BC20(uart, on_line='print')": "must be a function",
    "Receiver(uart, on_text=True)": "on_fix=print",
    "Parser(uart)": "Receiver(uart)",
    "Receiver(0)": "machine.UART",
    "Receiver(SimL76K)": "machine.UART",
    "Receiver(io.BytesIO())": "any, readinto and write",
    "detect('/dev/ttyUSB0')": "machine.UART",
    "Receiver(uart, clock=None)": "ticks_ms",
    "Receiver(uart, ring_size=4e3)": "whole number",
    "Receiver(uart, quiet_ms='50')": "milliseconds",
    "Receiver(uart, wake=2)": "Pin(2",
    "Receiver(uart, invert=True)": '("power",)',
    "Receiver(uart, invert='power')": '("power",)',
    "gps.wait_fix(None)": "milliseconds",
    "gps.recent_fix('3')": "milliseconds",
    "AsyncReceiver(uart)": "Receiver(uart)",
    "AsyncReceiver(gps, None)": "milliseconds",
    "PPS(uart, 16)": "Receiver(uart)",
    "PPS(gps, 16)": "Pin(16",
    "Sentence('HDT', [('a', 3)], print)": "Sentence(gps,",
    "Sentence(gps, b'HDT', [('a', 3)])": "a str",
    "Sentence(gps, '$GPHDT', [('a', 3)])": 'no "$"',
    "Sentence(gps, 'HDT', 'heading')": "a list",
    "Sentence(gps, 'HDT', [('a',)])": "a kind",
    "Sentence(gps, 'HDT', [('a', 3)], 1)": "must be a function",
    "unix_time(gps)": "gps.fix",
    "local_time(None, 60)": "gps.fix",
    "local_time(gps.fix, 5.5)": "whole minutes",
    "set_rtc(gps.fix, 250)": "age_ms=",
    "distance((48.1, 11.5), (48.2, 11.5))": "degrees x 1e7",
    "Circle(48.1, 11.5, 50)": "(lat_e7, lon_e7)",
    "Odometer(gps)": "metres",
    "Odometer().update(gps)": "a valid fix",
    "Route([(0, 48.1, 11.5, 0)])": "round(degrees * 1e7)",
    "Route([(0, 48e7, 11e7, 0)])": "round(degrees * 1e7)",
    "Route([(481000000, 115000000)])": "(seconds, lat_e7, lon_e7, alt_mm)",
    "Route((0, 481000000, 115000000, 0))": "a list of",
    "SimL76K(9600)": "baudrate=9600",
    "SimL76K(VirtualClock)": "VirtualClock()",
    "SimL76K(route=[(0, 1, 1, 0)])": "Route(points)",
    "SimL76K(start=(2026, 1, 1))": "hour, minute, second",
    "SimL76K(baudrate='9600')": "an integer",
    "VirtualClock((2026, 1, 1))": "start=",
    "connect(L76K, uart=uart, tx=0, rx=1, baudrate=9600)": "L76K(uart)",
    "connect(L76K, uart=0, tx=0, rx=1, baudrate=9600, invert=True)": '("power",)',
    "connect('L76K', uart=0, tx=0, rx=1, baudrate=9600)": "without quotes",
    "simulate('L76K', SimL76K)": "without quotes",
    "simulate(L76K, uart)": "a class",
}

TRY_EACH = f"""
for source in {list(MISTAKES)!r}:
    try:
        eval(source)
        print("accepted")
    except ValueError as error:
        print(error)
"""


def check_advice(output):
    said = dict(zip(MISTAKES, output.splitlines(), strict=True))
    assert {source: said[source] for source in said if MISTAKES[source] not in said[source]} == {}


def test_each_mistake_gets_advice_at_the_call(capsys, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "boards")
    exec(START + TRY_EACH, {})
    check_advice(capsys.readouterr().out)


def test_and_so_under_micropython_where_the_words_load_only_then(micropython):
    unloaded = "import sys\nassert 'gnss._arguments' not in sys.modules\n"
    check_advice(micropython(START + unloaded + TRY_EACH, path=[ROOT / "boards"]))


def test_a_routes_altitude_and_a_sleep_may_be_floats():
    sim = SimGX60x(route=Route([(0.5, 1, 2, 1500.2)]), cold_start_ms=0)
    sim.clock.sleep_ms(0.1 * 1000)
    assert Receiver(sim, clock=sim.clock).wait_fix().alt_mm == 1500


def test_a_star_import_leaves_out_the_parts_that_are_not_installed(micropython, tmp_path):
    leave_out = shutil.ignore_patterns("bc20.py", "__pycache__")
    shutil.copytree(ROOT / "lib/gnss", tmp_path / "gnss", ignore=leave_out)
    script = f"""
import sys
sys.path.insert(0, {str(tmp_path)!r})
from gnss import *
print([name in globals() for name in ("Receiver", "L76K", "detect", "Timeout", "BC20")])
"""
    assert micropython(script) == "[True, True, True, True, False]\n"


@pytest.mark.parametrize("native", [True, False], ids=["native", "bytecode"])
def test_feed_takes_text_and_refuses_other_types_under_micropython(micropython, native):
    text = (gga(0) + gga(1)).decode() + "µ" + gga(2).decode()
    script = f"""
from gnss import Parser
parser = Parser(lambda fix: print(fix.time_ms))
for wrong in None, 36, [36]:
    try:
        parser.feed(wrong)
    except TypeError:
        print("refused")
parser.feed({text!r})
parser.flush()
print(parser.stats.bytes)
"""
    expected = ["refused"] * 3 + [time_ms(0), time_ms(1), time_ms(2), len(text) + 1]
    assert micropython(script, native=native).split() == list(map(str, expected))


@pytest.mark.parametrize("data, words", [(None, 'or b""'), (36, "bytes or a str, not int")])
def test_feed_says_what_it_takes(data, words):
    with pytest.raises(TypeError, match=words):
        Parser().feed(data)


def test_a_long_text_is_encoded_once_and_not_kept():
    class Text(str):
        encodings = 0

        def encode(self, *arguments):
            self.encodings += 1
            return super().encode(*arguments)

    text = Text(b"".join(map(gga, range(50))).decode())
    assert len(Recorded(text, flush=False).fixes) >= 49 and text.encodings == 1
    assert bytecode._encoded == ("", b"")


def test_speed_in_other_units():
    fix = Recorded(gga(), vtg()).fixes[0]  # 16.2 knots
    expected = 16.2, 16.2 * 1.852, 16.2 * 1852 / 1609.344
    assert (fix.speed_knots, fix.speed_kmh, fix.speed_mph) == pytest.approx(expected, abs=0.002)
    assert Recorded(gga()).fixes[0].speed_kmh is None


def test_an_added_sentence_has_those_units_only_if_it_has_a_speed():
    parser = Parser()
    log = Sentence(parser, "PLOG", [("speed_mm_s", 3)])
    parser.feed(sentence("PLOG,10"))
    assert log.speed_kmh == pytest.approx(36)
    assert not hasattr(Sentence(parser, "PX1", [("a", 0)]), "speed_kmh")
