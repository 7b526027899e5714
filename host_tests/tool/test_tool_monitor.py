"""`gnss monitor` and SerialUART, on the pseudo-terminal of `gnss simulate`."""

import io
import json
import re
import signal
import subprocess
from types import SimpleNamespace

import gnss as library
import gnss_sim
import pytest
from gnss_tool import SerialUART, _cli, _monitor
from gnss_tool._screen import screen
from rich.console import Console
from streams import sentence as nmea
from tool_support import COMMAND, ENVIRONMENT, gnss, simulated, terminal


@pytest.mark.slow  # seconds of real time for each module
@pytest.mark.parametrize(
    "module, title, baudrate",
    [
        ("ublox", "UBlox", 9600),
        ("mediatek", "MediaTek", 9600),
        ("airoha", "Airoha", 115200),
        ("l76k", "L76K", 9600),
        ("LC02H", "LC02H", 115200),
        ("bc20", "BC20", 115200),
        ("gx60x", "NMEA module", 9600),
    ],
)
def test_the_monitor_finds_shows_and_records_a_simulated_module(module, title, baudrate, tmp_path):
    with simulated(module) as (port, _):
        status, shown, _ = gnss("monitor", port, "--seconds", 7, "--record", tmp_path / "log")
    assert status == 0
    assert f" {title} on {port} at {baudrate} baud " in shown
    assert re.search(r"Latitude +31\.82\d{5} .*\n.*Longitude +117\.11\d{5} ", shown)
    assert "G03 41 ■■■■■■ " in shown and shown.count("G03") == 2  # its bar, and in the plot
    assert re.search(r"[1-9]\d* frames, 0 bad checksums", shown)
    lines = gnss("decode", tmp_path / "log", "--format", "jsonl")[1].splitlines()
    has_attitude = module == "LC02H"
    assert bool(re.search(r"Heading +\d+\.\d\d°", shown)) == has_attitude
    assert any('"heading"' in line for line in lines) == has_attitude
    rows = map(json.loads, lines)
    assert {round(row["latitude"], 2) for row in rows if row["valid"]} == {31.82}


@pytest.mark.slow  # in real time
def test_a_driver_configures_a_module_over_a_serial_port():
    with simulated("l76k") as (port, process), SerialUART(port, 9600) as uart:
        gps = library.L76K(uart)
        gps.set_baudrate(115200)
        assert " baudrate=115200" in repr(uart)
        assert gps.version().startswith("URANUS")
        assert gps.wait_fix(20_000).latitude == pytest.approx(31.82, abs=0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 0


@pytest.mark.slow  # in real time
def test_the_monitor_says_when_the_port_goes_away():
    with simulated("l76k") as (port, simulator):
        environment = ENVIRONMENT | {"FORCE_COLOR": "1", "TERM": "xterm"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        command = [*COMMAND, "monitor", port, "--seconds", "60"]
        with subprocess.Popen(command, env=environment, **pipes) as monitor:
            assert any("Status" in line for line in monitor.stdout)
            simulator.kill()
            said = monitor.communicate(timeout=30)[1]
    assert monitor.returncode == 1 and f"gnss: lost {port}" in said


@pytest.mark.slow  # it listens at every baud rate, in real time
def test_the_monitor_says_when_nothing_is_there(tmp_path):
    with terminal() as (_, port):
        status, _, said = gnss("monitor", port, "--record", tmp_path / "log")
    assert status == 1 and "no bytes came; check the wiring" in said
    assert not (tmp_path / "log").exists()


def test_a_recording_is_never_overwritten(tmp_path, capsys):
    (tmp_path / "log").write_text("kept")
    assert _cli.main(["monitor", "no-such-port", "--record", str(tmp_path / "log")]) == 1
    assert "exists already" in capsys.readouterr().err
    assert (tmp_path / "log").read_text() == "kept"


def drawn(*bodies, text="", age_ms=0):
    parser = library.Parser()
    parser.feed(b"".join(map(nmea, [*bodies, "GPRMC,120000,A,4807.038,N,01131.000,E,,,150126,,"])))
    parser.flush()
    gps = SimpleNamespace(fix=parser.fix, sky=parser.sky, stats=parser.stats, age_ms=age_ms)
    console = Console(file=io.StringIO(), width=80)
    console.print(screen("[b]title", gps, text))
    return console.file.getvalue()


def test_the_sky_plot_has_north_up_and_east_right():
    sky = "GPGSV,2,1,05,01,90,000,40,02,10,000,40,03,10,090,40,04,10,180,40"
    lines = drawn(sky, "GPGSV,2,2,05,05,10,270,40").splitlines()[:14]
    zenith, north, east, south, west = (
        next(complex(line.index(name), -row) for row, line in enumerate(lines) if name in line)
        for name in ("G01", "G02", "G03", "G04", "G05")
    )
    directions = [(place - zenith) / abs(place - zenith) for place in (north, east, south, west)]
    assert directions == [1j, 1, -1j, -1]


def test_a_crowded_sky_fits_the_terminal():
    sky = [
        f"{talker}GSV,30,{n},30,{n:02},{n * 3 - 5},{n * 37 % 360:03},99"
        for talker in ("GP", "GB")
        for n in range(1, 31)
    ]
    shown = drawn(*sky, text="x" * 200)
    assert "60 in view" in shown and shown.count("□" * 7) == 35
    assert len(shown.splitlines()) <= 24 and set(map(len, shown.splitlines())) == {80}


def test_text_on_the_screen_stays_text():
    shown = drawn(text="[/x][red]a\x1b[2J :smile:")
    assert "[/x][red]a\\x1b[2J :smile:" in shown and "[b]title" in shown


def test_an_old_fix_is_marked():
    assert "silent for 12 s" in drawn(age_ms=12_300)
    assert "silent" not in drawn(age_ms=1200)


@pytest.mark.parametrize("rate", [0, 2])
def test_an_lc02hs_attitude_is_shown_and_its_setting_is_left_as_found(rate):
    def shown():
        console = Console(file=io.StringIO(), width=80)
        console.print(screen("title", gps, ""))
        assert len(console.file.getvalue().splitlines()) <= 24
        return re.findall(r"(?:Heading|Pitch|Roll) +(\S+)", console.file.getvalue())

    def run(epochs):
        for _ in range(epochs):
            gps.wait_fix()

    module = gnss_sim.SimLC02H(cold_start_ms=0)
    module.attitude = (123_456_789, -1_500_000, 2_250_000)
    gps = library.LC02H(module, clock=module.clock)
    gps.set_sentences(attitude=rate)
    assert shown() == ["-"] * 3
    with _monitor._attitude_on(gps):
        run(4)
        assert shown() == ["123.46°", "-1.50°", "2.25°"]
    assert gps.get_sentences()["attitude"] == rate
    gps.set_sentences(attitude=0)
    run(6)
    assert shown() == ["-"] * 3
    assert "Heading" not in drawn()
