"""The tracker's assisted start: when it is given, and that what it claims is true."""

import math

import pytest
from gnss import Airoha, CommandError, Timeout
from gnss_sim import Route
from tracker_support import Board


class Given:
    """Records each assist beside the truth, and passes it on."""

    def __init__(self, patch, board, failure=None):
        self.calls = []
        assist = Airoha.assist

        def spy(gps, seconds, position, *, accuracy_s, accuracy_m):
            error_s = abs(seconds - board.sim.unix_ms() / 1000)
            error_m = math.dist(position, board.sim.position()[:2]) * 0.0111  # near the equator
            self.calls.append((board.now_s, error_s, accuracy_s, error_m, accuracy_m))
            if failure:
                raise failure
            assist(gps, seconds, position, accuracy_s=accuracy_s, accuracy_m=accuracy_m)

        patch.setattr(Airoha, "assist", spy)

    def slots(self, interval_s):
        return [round(call[0] / interval_s) for call in self.calls]

    def check_truth(self):
        assert self.calls
        assert [call for call in self.calls if call[1] > call[2] or call[3] > call[4]] == []


def north_at(speed):
    return Route([(0, 0, 0, 0), (20_000, round(20_000 * speed / 0.0111), 0, 0)])


def test_a_module_that_was_switched_off_gets_the_time_and_its_last_position(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake", route=north_at(0))
    board.track(500, 120)
    assert abs(board.sim.aiding["time_error_ms"]) < 2000
    assert board.sim.aiding["position"] == (0, 0)
    assert 12_000 * 0.9 < board.sim.aiding["accuracy_m"] < 12_000 * 1.1  # 120 s at 100 m/s
    assert len(board.points) == 5


def test_a_balloons_height_counts_as_an_error_of_the_position(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake", route=Route([(0, 0, 0, 9_000_000)]))
    given = Given(monkeypatch, board)
    board.track(200, 60)
    assert given.calls and all(call[4] > 9000 for call in given.calls)


@pytest.mark.parametrize("rate", [0.93, 0.995, 1.0, 1.03])
@pytest.mark.parametrize("port, speed", [("rp2", 250), ("esp32", 40)])
@pytest.mark.sweep
def test_its_claims_hold_on_a_drifting_clock_and_after_misses(monkeypatch, port, speed, rate):
    board = Board(monkeypatch, "Airoha power wake", port, rate, route=north_at(speed))
    given = Given(monkeypatch, board)
    board.between(800, 1700, "sky_visible", False)
    board.track(2300, 300, timeout_s=15)
    assert len(given.calls) >= 7
    given.check_truth()


def test_an_esp32_may_change_its_pace_in_light_sleep(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake", "esp32")
    given = Given(monkeypatch, board)

    def warm_up():
        board._first_tick, board._booted_at = board.ticks_ms(), board.sim.clock.now_ms
        board._rate = 0.97

    board.at(610, warm_up)
    board.track(1000, 300)
    assert given.calls[-1][1] > 8
    given.check_truth()


@pytest.mark.parametrize(
    "wiring, options",
    [("Airoha wake", {}), ("Airoha power wake", {"backup_ack": False})],
)
def test_a_module_that_kept_its_power_is_left_alone(monkeypatch, wiring, options):
    board = Board(monkeypatch, wiring, **options)
    given = Given(monkeypatch, board)
    board.track(400, 120)
    assert (given.calls, len(board.points)) == ([], 4)


def test_a_hung_module_is_assisted_once_its_power_has_been_cut(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake", backup_ack=False)
    given = Given(monkeypatch, board)
    board.at(300, board.sim.hang)
    board.track(550, 120)
    assert given.slots(120) == [3]
    given.check_truth()


@pytest.mark.parametrize("port", ["rp2", "esp32"])
def test_nothing_is_claimed_after_a_deep_sleep(monkeypatch, tmp_path, port):
    board = Board(monkeypatch, "Airoha power wake", port)
    given = Given(monkeypatch, board)
    board.track(400, 120, sleep="deep", state_file=str(tmp_path / "state"))
    assert (given.calls, len(board.points)) == ([], 4)


def test_nothing_is_claimed_after_a_restart_until_the_next_fix(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake")
    given = Given(monkeypatch, board)
    board.at(180, board.reset)
    board.track(300, 120)
    assert [call[0] // 60 for call in given.calls if 130 < call[0] < 230] == []
    assert given.slots(120) == [1, 2]


def test_an_old_fix_does_not_look_new_when_the_ticks_wrap(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake")
    given = Given(monkeypatch, board)
    board.at(60, setattr, board.sim, "sky_visible", False)
    interval_s = 2**30 // 3000 + 10  # the ticks are back where they were after three slots
    board.track(interval_s * 4.1, interval_s, timeout_s=15)
    assert (given.calls, len(board.reports)) == ([], 5)


@pytest.mark.parametrize("failure", [CommandError("no", 2), Timeout("no"), ValueError("no")])
def test_a_failure_costs_no_slot(monkeypatch, failure):
    board = Board(monkeypatch, "Airoha power wake")
    given = Given(monkeypatch, board, failure)
    board.track(400, 120)
    assert given.slots(120) == [1, 2, 3]
    assert [(bool(report.fix), report.error) for report in board.reports] == [(True, None)] * 4


def test_the_wait_for_a_lost_reply_is_not_taken_from_the_search(monkeypatch):
    board = Board(monkeypatch, "Airoha power wake")
    board.at(200, board.sim.drop_replies, 3)
    board.track(300, 120, timeout_s=5)
    assert any(command.startswith(b"$PAIR590") for command in board.sim.commands)
    assert [(bool(report.fix), report.error) for report in board.reports] == [(True, None)] * 3


@pytest.mark.parametrize(
    "family, command",
    [("Airoha", b"$PAIR600,"), ("MediaTek", b"$PMTK741,"), ("UBlox", b"\x13\x40")],
)
def test_each_family_is_assisted_on_micropython(micropython, family, command):
    script = f"""
import gnss, gnss_sim
sim = gnss_sim.Sim{family}(cold_start_ms=2000)
gps = gnss.{family}(sim, clock=sim.clock, power=sim.power_pin)
gnss.Tracker(gps, 60, str).run(4)
print(any({command!r} in command for command in sim.commands))
"""
    assert micropython(script) == "True\n"
