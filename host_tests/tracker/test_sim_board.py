"""A user's main.py on a SimBoard, up to weeks of the upload example."""

import json
import random
import sys
import time

import gnss
import pytest
from gnss_sim import RealClock, SimBoard, SimL76K, SimLC02H
from rig import ROOT
from tracker_support import START_S
from tracklog_support import FailingDisk

MAIN = """
from machine import UART, WDT, Pin
from gnss import LC02H, Tracker, TrackLog

wake, power = Pin(2, Pin.OUT, value=0), Pin(4, Pin.OUT, value=1)
gps = LC02H(UART(0, 115200, rxbuf=2048), power=power, wake=wake)
Tracker(gps, 300, TrackLog("track.bin").append, sleep=%r, watchdog=WDT(timeout=8000)).run()
"""


@pytest.fixture
def run(monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)

    def run(board, source, seconds):
        (tmp_path / "main.py").write_text(source)
        board.run("main.py", seconds)
        return capsys.readouterr().out.splitlines()

    return run


def slots():
    return [(point.unix_time - START_S) // 300 for point in gnss.TrackLog("track.bin")]


@pytest.mark.parametrize("sleep, boots", [("deep", 4), ("light", 1), ("idle", 1)])
@pytest.mark.slow
def test_a_tracker_runs_unchanged(run, sleep, boots):
    board = SimBoard(SimLC02H(cold_start_ms=3000), wake=2, power=4)
    assert run(board, MAIN % sleep, 1190) == []
    assert (slots(), board.boots) == ([0, 1, 2, 3], boots)
    assert board.module.awake_ms < 4 * 9000 and board.module.clock.now_ms == 1_190_000
    asleep = board.deep_sleep_ms > 1_150_000, board.light_sleep_ms > 1_150_000
    assert asleep == (sleep == "deep", sleep == "light")
    assert (sys.modules["time"], sys.modules["gnss"]) == (time, gnss)
    assert "machine" not in sys.modules


def test_the_same_under_micropython(micropython, tmp_path):
    (tmp_path / "main.py").write_text(MAIN % "deep")
    script = f"""
from gnss import TrackLog
from gnss_sim import SimBoard, SimLC02H
board = SimBoard(SimLC02H(), wake=2, power=4)
board.at(700, board.cut_power)
board.run("main.py", 1190)
print([(point.unix_time - {START_S}) // 100 for point in TrackLog("track.bin")], board.boots)
"""
    assert micropython(script, cwd=tmp_path) == "[0, 3, 6, 7, 9] 5\n"


def test_a_restart_keeps_only_what_a_real_one_does(run, tmp_path):
    (tmp_path / "helper.py").write_text("calls = []")
    source = """
import helper, machine, time
helper.calls.append(1)
rtc = machine.RTC()
print(machine.reset_cause(), len(helper.calls), rtc.memory(), time.ticks_ms(), rtc.datetime()[0])
rtc.memory(rtc.memory() + b"x")
rtc.datetime((2026, 1, 15, 0, 12, 0, 0, 0))
try:
    machine.deepsleep(10_000)
finally:
    machine.UART(0).write("$PCAS10,3*1F\\r\\n")
"""
    board = SimBoard(SimL76K())
    board.at(15, board.cut_power)
    assert run(board, source, 20) == ["1 1 b'' 400 1970", "4 1 b'x' 400 2026", "1 1 b'' 400 1970"]
    assert board.module.commands == []


@pytest.mark.parametrize("hold", [False, True])
def test_only_a_held_pin_keeps_its_level_in_deep_sleep(run, hold):
    board = SimBoard(SimL76K(), power=4)
    run(board, f"import machine\nmachine.Pin(4, value=0, hold={hold})\nmachine.deepsleep()", 60)
    assert board.module.awake != hold


def test_a_hungry_watchdog_restarts_a_loop_that_never_sleeps(run):
    source = """
import machine
from gnss import L76K
print(machine.reset_cause() == machine.WDT_RESET)
machine.WDT(timeout=2000)
gps = L76K(machine.UART(0, 9600))
while True:
    gps.poll()
"""
    assert run(SimBoard(SimL76K()), source, 6) == ["False", "True", "True"]


def test_a_program_that_ends_or_fails_is_not_run_again(run):
    assert run(SimBoard(SimL76K()), "print('once')", 60) == ["once"]
    with pytest.raises(ZeroDivisionError):
        run(SimBoard(SimL76K()), "1 / 0", 60)
    assert sys.modules["time"] is time


def test_a_beginners_mistake_is_told_what_to_write():
    sim = SimL76K()
    for mistake, advice in (
        (lambda: SimBoard(SimL76K), r"SimL76K\(\)"),
        (lambda: SimBoard(SimL76K(RealClock())), "VirtualClock"),
        (lambda: SimBoard(sim, wake=sim.wake_pin), "wake=2"),
        (lambda: SimBoard(sim).at(60, None), "a function"),
        (lambda: SimBoard(sim).run("main.py", "60"), "3600"),
    ):
        with pytest.raises(ValueError, match=advice):
            mistake()


BOARD_FILE = """
from gnss import LC02H
from gnss_wiring import connect
gps = connect(LC02H, uart=0, tx=0, rx=1, baudrate=115200, wake=2, power=4)
"""


@pytest.mark.parametrize("days", [1, pytest.param(21, marks=pytest.mark.slow)])
@pytest.mark.slow
def test_each_point_arrives_in_order_through_outages_and_cuts(run, monkeypatch, tmp_path, days):
    (tmp_path / "gnss_board.py").write_text(BOARD_FILE)
    monkeypatch.syspath_prepend(ROOT / "boards")
    source = (ROOT / "examples/upload_tracker.py").read_text()
    source = source.replace('SLEEP = "idle"', 'SLEEP = "deep"').replace("_S = 300", "_S = 1800")
    board = SimBoard(SimLC02H(cold_start_ms=3000), wake=2, power=4)
    chance = random.Random(days)
    clock, calm_from = board.module.clock, days * 86400
    outages = [(start, start + 86400 // 3 * min(days, 6)) for start in range(0, calm_from, 500_000)]
    received, cuts = [], []

    def cut():
        disk.steps = -1
        cuts.append(clock.now_ms)
        board.cut_power()

    def link(text, *more):
        if not text.startswith("["):
            return
        if any(start < clock.now_ms / 1000 < end for start, end in outages):
            raise OSError("no network")
        received.extend(json.loads(text))
        if clock.now_ms / 1000 < calm_from and chance.random() < 0.3:
            disk.steps = chance.randrange(30)  # while the mark is written

    disk = FailingDisk(monkeypatch, -1, cut)
    for start in range(0, calm_from, 3 * 3600):
        board.at(start + chance.uniform(0, 8), cut)
        board.at(start + 5000, lambda: setattr(disk, "steps", chance.randrange(24)))
    board.at(calm_from + 3 * 3600, lambda: setattr(board.module, "sky_visible", False))
    with monkeypatch.context() as patch:
        patch.setattr("builtins.print", link)
        run(board, source, calm_from + 4 * 3600)

    log = gnss.TrackLog("track.bin")
    stored = [[p.number, p.unix_time, p.lat_e7, p.lon_e7] for p in log]
    assert list({row[0]: row for row in received}.values()) == stored
    assert {(row[1] - START_S + 60) // 1800 for row in stored} >= set(range(days * 48))
    assert len(received) > len(stored) and len(cuts) > 15 * days
    assert (log.count_unsent(), log.count_dropped()) == (0, 0)
