"""The tracker's light and deep sleep on each port, and whole runs under MicroPython."""

import pytest
from gnss._stream import setting
from gnss._stream.baud import retune
from gnss_sim import Route, SimL76K, SimLC02H
from sleep_support import has_setting, make_setting
from tracker_support import START_S, Board

STILL = Route([(0, 481_173_000, -1_706_693_000, 545_400)])


@pytest.fixture
def make(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    return lambda wiring, **options: Board(monkeypatch, wiring, **options)


@pytest.fixture
def state(tmp_path):
    return tmp_path / "tracker.state"


@pytest.mark.parametrize("sleep", ["light", "deep"])
@pytest.mark.parametrize("port", ["rp2", "esp32"])
@pytest.mark.parametrize(
    "wiring", ["LC02H", "LC02H power", "LC02H power wake", "L76K wake", "BC20 wake", "GX60x power"]
)
@pytest.mark.sweep
def test_slots_of_three_hours(make, state, wiring, port, sleep):
    board = make(wiring, port=port)
    kept = []
    on_fix = lambda fix: kept.append(has_setting(board.sim))  # noqa: E731
    board.track(32_500, 10_800, on_fix, sleep=sleep, setup=make_setting)
    assert [point // 10 for point in board.points] == [0, 1080, 2160, 3240] and all(kept)
    assert board.sim.awake_ms < 4 * 9000  # so the pins kept their levels
    assert board.light_ms + board.deep_ms > 32_300_000
    assert (board.deep_ms > 32_300_000) == (port == "esp32" and sleep == "deep")
    assert (board.deep_sleeps >= 3) == (sleep == "deep")
    assert not state.exists()  # nothing changed, so the flash was spared


@pytest.mark.parametrize("port", ["rp2", "esp32"])
def test_standing_still_outlasts_deep_sleep(make, state, port):
    board = make("LC02H", port=port, route=STILL)
    board.track(700, 60, sleep="deep", still_interval_s=300)
    assert [point // 60 for point in board.points] == [0, 1, 6, 11]
    assert state.read_text() == "1 0 1 481173000 -1706693000"


@pytest.mark.parametrize("port", ["rp2", "esp32"])
def test_backoff_outlasts_deep_sleep(make, state, port):
    board = make("GX60x power", port=port)
    board.sim.sky_visible = False
    tried = []
    on_report = lambda _: tried.append(board.now_s // 60)  # noqa: E731
    board.track(700, 60, sleep="deep", timeout_s=5, max_backoff=4, on_report=on_report)
    assert tried == [0, 1, 3, 7, 11] and state.read_text() == "1 5 1"


@pytest.mark.parametrize(
    "content",
    [b"", b"1", b"\xff\xfe", b"2 0 1", b"1 -1 1", b"1 0 7", b"1 0 1 4811", b"1 0 1 999999999 0"],
)
def test_a_damaged_state_file_costs_no_point(make, state, content):
    state.write_bytes(content)
    board = make("GX60x power", route=STILL)
    board.track(100, 60, sleep="deep", still_interval_s=300)
    assert [point // 60 for point in board.points] == [0, 1]
    assert state.read_text() == "1 0 1 481173000 -1706693000"


def test_a_state_file_that_cannot_be_written_stops_nothing(make):
    board = make("GX60x power")
    board.track(170, 60, sleep="deep", still_interval_s=300, state_file="no/such/folder")
    assert [point // 60 for point in board.points] == [0, 1, 2]


def test_an_esp32_puts_off_deep_sleep_until_the_module_sleeps(make):
    board = make("LC02H wake", port="esp32")
    board.at(100, board.sim.drop_commands, 0)
    on_fix = lambda fix: len(board.points) == 1 and board.sim.drop_commands(999)  # noqa: E731
    board.track(3500, 3600, on_fix, sleep="deep")
    assert board.sim.awake_ms < 300_000 and board.deep_ms > 3_300_000


@pytest.mark.parametrize("port, sleep", [("esp32", "light"), ("rp2", "idle")])
def test_the_uart_is_left_alone_where_its_clock_stays(make, port, sleep):
    board = make("LC02H wake", port=port)
    board.track(170, 60, sleep=sleep)
    assert len(board.points) == 3 and board.uart_inits == 0


def test_an_interrupted_light_sleep_leaves_the_uart_at_its_rate(make):
    def interrupt():
        raise KeyboardInterrupt

    board = make("LC02H wake")
    board.at(30, interrupt)
    with pytest.raises(KeyboardInterrupt):
        board.track(100, 60)
    assert board.light_ms and not board.off_rate


class ForgetfulUart:
    """As on rp2 with MicroPython 1.24, for which there is no emulated image."""

    def init(self, baudrate, txbuf=256, rxbuf=256):
        self.settings = baudrate, txbuf, rxbuf

    def __repr__(self):
        return "UART(0, baudrate=%d, txbuf=%d, rxbuf=%d, timeout=0)" % self.settings


@pytest.mark.parametrize("buffers", [(256, 2048), (1024, 256), (512, 1024)])
def test_setting_the_rate_keeps_both_buffers(buffers):
    uart = ForgetfulUart()
    uart.init(9600, *buffers)
    retune(uart, 115200, setting)
    assert uart.settings == (115200, *buffers)


UNIX_RUN = """
from gnss import BC20, L76K, LC02H, Receiver, Tracker, TrackLog
from gnss_sim import SimBC20, SimGX60x, SimL76K, SimLC02H, VirtualClock

for simulator, driver, names in (
    (SimLC02H, LC02H, ()),
    (SimLC02H, LC02H, ("power", "wake")),
    (SimL76K, L76K, ("power", "wake")),
    (SimBC20, BC20, ("reset",)),
    (SimGX60x, Receiver, ("power",)),
):
    sim = simulator(VirtualClock(2**30 - 700_000))
    gps = driver(sim, clock=sim.clock, **{name: getattr(sim, name + "_pin") for name in names})
    log = TrackLog(driver.__name__ + str(len(names)))
    faults = [sim.hang if names else sim.drop_replies, lambda: 1 / 0, sim.drop_replies]

    def on_fix(fix):
        log.append(fix)
        setattr(sim, "sky_visible", bool(faults))
        faults and faults.pop()()

    def on_report(report):
        sim.sky_visible |= not report.fix

    Tracker(gps, 600, on_fix, timeout_s=40, on_report=on_report).run(6)
    print([(point.unix_time - %d) // 600 for point in log], sim.awake_ms < 200_000)
"""


def test_on_unix_micropython(micropython, tmp_path):
    assert micropython(UNIX_RUN % START_S, cwd=tmp_path) == "[0, 1, 2, 3, 5] True\n" * 5


PICO_RUN = """
from machine import UART, Pin
from gnss import LC02H, Tracker, TrackLog

power, wake = Pin(2, Pin.OUT, value=1), Pin(3, Pin.OUT, value=0)
gps = LC02H(UART(0, 115200, rxbuf=2048), power=power, wake=wake)
reports = []
Tracker(gps, 15, TrackLog("track.bin").append, settle_s=0, on_report=reports.append).run(1)
print(reports[0].error, gps.asleep, power.value())
"""


def test_a_full_cycle_on_an_emulated_rp2040(pico):
    with pico() as board:
        # 12:00:08, so that the next slot is near: emulated time is slow.
        sim = SimLC02H(board.clock, route=STILL, start=(2026, 1, 15, 12, 0, 8), cold_start_ms=0)
        board.attach(sim)
        cuts = []
        board.watch_pin(2, lambda level: level or cuts.append((sim.awake, sim.commands[-1])))
        board.watch_pin(2, sim.power_pin.value)
        board.watch_pin(3, sim.wake_pin.value)
        assert board.run(PICO_RUN) == "None True 0\n"
        assert cuts == [(False, b"$PAIR650,0*25")]
        assert 15_000 <= sim.unix_ms() - START_S * 1000 < 15_500 and not sim.awake

        assert board.run("gps.wake(); print(gps.wait_fix(3000).valid)") == "True\n"
        board.soft_reset()
        script = "from gnss import TrackLog\nfor p in TrackLog('track.bin'): "
        output = board.run(script + "print(p.unix_time, p.lat_e7, p.lon_e7, p.alt_mm)")
    unix_time, *place = map(int, output.split())
    assert 8 < unix_time - START_S < 13 and place == [481_173_000, -1_706_693_000, 545_400]


PICO_SLOTS = """
from machine import UART, Pin
from gnss import {driver}, Tracker
from gnss.clock import unix_time

def on_report(report):
    fix = report.fix
    print(report.error or "%d %d" % ((unix_time(fix) - {start_s}) // 15, fix.lat_e7))

uart = UART(0, {baudrate}, rxbuf=2048)
before = repr(uart)
gps = {driver}(uart, wake=Pin(3, Pin.OUT, value={wake}))
Tracker(gps, 15, id, settle_s=0, on_report=on_report).run(5)
print(repr(uart) == before)
"""


@pytest.mark.parametrize(
    "simulator, driver, wake", [(SimLC02H, "LC02H", 0), (SimL76K, "L76K", 1)], ids=["LC02H", "L76K"]
)
def test_five_slots_in_a_row_on_an_emulated_rp2040(pico, simulator, driver, wake):
    with pico() as board:
        sim = simulator(board.clock, route=STILL, cold_start_ms=0, hot_start_ms=0)
        board.attach(sim)
        board.watch_pin(3, sim.wake_pin.value)
        baudrate = sim.module_baudrate
        script = PICO_SLOTS.format(driver=driver, baudrate=baudrate, wake=wake, start_s=START_S)
        output = board.run(script)
    assert output.splitlines() == [f"{slot} 481173000" for slot in range(5)] + ["True"]
    assert sim.module_baudrate == baudrate


PICO_INTERRUPT = """
import time
from machine import UART
from gnss import Receiver, Tracker

class Bare:
    def __init__(self, uart):
        self.any, self.readinto, self.write = uart.any, uart.readinto, uart.write

uart = UART(0, 115200, rxbuf=1024)
uart.irq(lambda uart: print(uart.read()), UART.IRQ_RXIDLE)
Tracker(Receiver({}), 15, id, on_report=id).run(1)  # with no module: a miss, then sleep
"""


@pytest.mark.parametrize("uart", ["uart", "Bare(uart)"])
def test_after_a_slot_on_an_emulated_rp2040_each_burst_comes_whole_by_interrupt(pico, uart):
    bursts = [b"four", b"eight..."]  # the FIFO's default level divides them, and hides their ends
    with pico() as board:
        board.run(PICO_INTERRUPT.format(uart))
        for burst in bursts:
            board.send(burst, 115200, delay_ms=10)
        assert board.run("time.sleep_ms(40)").split() == [repr(burst) for burst in bursts]
