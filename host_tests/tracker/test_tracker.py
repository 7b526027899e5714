"""The tracker's gate, schedule and answers to faults, on a simulated board."""

import pytest
from gnss import AsyncReceiver, CommandError, Timeout, Tracker
from gnss_sim import Route
from sleep_support import has_setting, make_setting, wired
from streams import sentence as nmea
from tracker_support import WATCHDOG_MS, Board

ONE_OF_EACH = ["LC02H power wake", "LC02H", "L76K wake", "BC20", "GX60x power"]


@pytest.fixture
def make(monkeypatch):
    return lambda wiring, **options: Board(monkeypatch, wiring, **options)


def slots(board, interval_s):
    return [point // interval_s for point in board.points]


def errors(board):
    return [type(report.error) for report in board.reports if report.error]


def awake_at(board, *times_s):
    """A list that is filled in as the times pass."""
    seen = []
    for seconds in times_s:
        board.at(seconds, lambda: seen.append(board.sim.awake))
    return seen


def raising(error):
    def callback(argument):
        raise error

    return callback


# The gate.


def gga(second, quality=1, sats=8, hdop="1.0"):
    return f"GPGGA,1200{second:02}.00,4807.038,N,01131.000,E,{quality},{sats},{hdop},545.4,M,,M,,"


def first_point(make, bodies, **options):
    """The second of the epoch that the tracker takes, of those sent one a second."""
    board = make("GX60x")
    board.sim.hang()
    for second, body in enumerate([gga(59, 0)] * 2 + bodies + [gga(58, 0)]):
        board.at(second + 0.5, board.sim.inject, nmea(body))
    taken = []
    board.track(len(bodies) + 5, 60, lambda fix: taken.append(fix.time_ms // 1000 % 60), **options)
    return taken


@pytest.mark.parametrize(
    "bad",
    [{"quality": q} for q in (0, 6, 7, 8)]
    + [{"sats": 3}, {"sats": ""}, {"hdop": "5.01"}, {"hdop": ""}],
)
def test_a_poor_or_estimated_fix_does_not_pass(make, bad):
    bodies = [gga(1, **bad), gga(2, **bad), gga(3, sats=4, hdop="5.0"), gga(4)]
    assert first_point(make, bodies, settle_s=0) == [3]


def test_the_gate_can_be_opened(make):
    bodies = [gga(1, sats="", hdop=""), gga(2)]
    assert first_point(make, bodies, settle_s=0, min_sats=0, max_hdop=None) == [1]


def test_a_poor_fix_starts_the_settling_time_again(make):
    bodies = [gga(second, sats=3 if second == 3 else 8) for second in range(1, 10)]
    assert first_point(make, bodies, settle_s=3) == [7]


def test_a_step_back_in_time_does_not_end_the_settling_time(make):
    bodies = [gga(second) for second in (20, 3, 4, 5, 6, 7)]
    assert first_point(make, bodies, settle_s=3) == [6]


# The schedule.


@pytest.mark.parametrize("interval_s", [15, 60])
@pytest.mark.parametrize("wiring", ONE_OF_EACH)
@pytest.mark.sweep
def test_one_point_in_each_slot(make, wiring, interval_s):
    board = make(wiring)
    board.track(8 * interval_s - 2, interval_s)
    assert slots(board, interval_s) == list(range(8)) and errors(board) == []


def test_a_slot_is_kept_when_too_little_time_is_left_for_the_timer(make):
    board = make("LC02H")
    board.track(118, 15, settle_s=6)
    assert slots(board, 15) == list(range(8))


def test_slots_start_on_the_round_time_wherever_the_program_began(make):
    board = make("L76K wake")
    board.sim.clock.sleep_ms(217_000)
    board.track(1900, 600)
    assert [point // 10 for point in board.points] == [21, 60, 120, 180]


@pytest.mark.parametrize("rate", [0.97, 1.03])
@pytest.mark.parametrize("wiring", ["LC02H", "GX60x power"])
@pytest.mark.sweep
def test_a_wrong_clock_does_not_add_up(make, wiring, rate):
    board = make(wiring, rate=rate)
    board.track(40 * 600 - 100, 600)
    assert len(board.points) == 40
    assert max(abs(point - slot * 600) for slot, point in enumerate(board.points)) < 18 + 10


@pytest.mark.parametrize("wiring", ["LC02H", "L76K wake"])
def test_slots_that_begin_during_on_fix_are_skipped(make, wiring):
    board = make(wiring)
    awake = awake_at(board, 200)
    board.track(350, 60, lambda fix: len(board.points) == 2 and board.sleep_ms(130_000))
    assert slots(board, 60) == [0, 1, 4, 5] and awake == [False]


def test_a_slow_on_report_only_delays_the_next_slot(make):
    board = make("LC02H")
    board.track(170, 60, on_report=lambda _: len(board.points) == 1 and board.sleep_ms(70_000))
    assert slots(board, 60) == [0, 1, 2]


def test_standing_still_lengthens_the_interval_until_it_moves(make):
    # 1e-5 degrees of latitude is 1.1 m: it creeps 11 m, waits, and drives off.
    route = Route([(0, 0, 0, 0), (200, 1000, 0, 0), (1000, 1000, 0, 0), (2000, 901_000, 0, 0)])
    board = make("LC02H", route=route)
    board.track(1450, 60, still_interval_s=300)
    assert slots(board, 60) == [0, 1, 6, 11, 16, 21, 22, 23, 24]


def test_creeping_counts_from_where_it_stopped(make):
    # 0.05 m/s: 18 m by slot 6, and 33 m by slot 11.
    board = make("GX60x power", route=Route([(0, 0, 0, 0), (2000, 9000, 0, 0)]))
    board.track(800, 60, still_interval_s=300)
    assert slots(board, 60) == [0, 1, 6, 11, 12]


def test_run_returns_after_its_slots():
    sim, gps = wired("L76K wake")
    fixes = []
    Tracker(gps, 60, fixes.append).run(slots=3)
    assert [fix.time_ms // 60_000 for fix in fixes] == [720, 721, 722]  # copies, from 12:00
    assert not sim.awake


# No sky.


def test_searches_shorten_without_sky_and_every_eighth_is_full(make):
    board = make("GX60x power", step_ms=100)
    board.between(0, 10 * 600 - 5, "sky_visible", False)
    board.track(11 * 600 - 5, 600)
    seconds = [report.awake_ms // 5000 * 5 for report in board.reports]
    assert seconds == [120, 60, 30, 15, 15, 15, 15, 15, 120, 60, 0]
    assert errors(board) == [Timeout] * 10 and slots(board, 600) == [10]


def test_a_short_search_goes_on_while_satellites_are_heard(make):
    board = make("GX60x power", step_ms=100, cold_start_ms=30_000)
    board.between(100, 4 * 21_600 - 5, "sky_visible", False)
    board.track(4 * 21_600 + 200, 21_600)  # six hours off make a warm start of 23 s
    assert slots(board, 21_600) == [0, 4]


def test_with_no_list_of_satellites_every_search_is_full(make):
    board = make("L76K wake", step_ms=100)
    board.between(100, 3000, "sky_visible", False)
    board.track(2300, 600, timeout_s=60, setup=lambda gps: gps.set_sentences(gsv=0))
    assert [report.awake_ms // 60_000 for report in board.reports] == [0, 1, 1, 1]


def test_max_backoff_skips_slots_until_a_fix(make):
    board = make("GX60x power")
    board.between(0, 800, "sky_visible", False)
    tried = []
    board.track(
        1050, 60, timeout_s=10, max_backoff=4, on_report=lambda _: tried.append(board.now_s // 60)
    )
    assert tried == [0, 1, 3, 7, 11, 15, 16, 17]


# The report.


@pytest.mark.parametrize("wiring", ONE_OF_EACH)
@pytest.mark.sweep
def test_the_report_agrees_with_the_module(make, wiring):
    board = make(wiring, cold_start_ms=30_000, step_ms=10)
    board.track(250, 100)
    first, second, _ = board.reports
    assert 31_000 < first.time_to_fix_ms < 36_000 and 3000 < second.time_to_fix_ms < 7000
    assert abs(sum(report.awake_ms for report in board.reports) - board.sim.awake_ms) < 2000
    assert abs(second.awake_ms + second.sleep_ms - 100_000) < 1000


def test_naps_are_not_time_awake(make):
    board = make("LC02H")
    board.at(100, board.reset)
    board.track(3700, 3600)
    report = board.reports[1]
    assert slots(board, 3600) == [0, 1] and board.points[1] < 3640
    assert report.time_to_fix_ms < 7000 and report.awake_ms < 3_500_000 // 20


# Faults.


@pytest.mark.parametrize("wiring", ONE_OF_EACH)
def test_an_on_fix_that_raises_is_reported_and_the_module_sleeps(make, wiring):
    board = make(wiring)
    awake = awake_at(board, 30, 90)
    board.track(100, 60, raising(OSError(28)))
    assert errors(board) == [OSError] * 2 and awake == [False] * 2
    assert all(report.fix.valid for report in board.reports)


@pytest.mark.parametrize("wiring", ONE_OF_EACH)
def test_a_receiver_callback_that_always_raises_cannot_keep_the_module_awake(make, wiring):
    board = make(wiring)
    awake = awake_at(board, 30, 90)
    board.track(100, 60, setup=lambda gps: setattr(gps, "on_fix", raising(KeyError())))
    assert errors(board) == [KeyError] * 2 and awake == [False] * 2


def test_errors_are_printed_if_nobody_takes_them(make, capsys):
    make("L76K wake").track(30, 60, raising(OSError(28)), on_report=None)
    board = make("L76K wake")
    board.track(100, 60, on_report=raising(KeyError(1)))
    expected = "tracker: OSError(28)\n" + "tracker: on_report raised KeyError(1)\n" * 2
    assert capsys.readouterr().out == expected and slots(board, 60) == [0, 1]


@pytest.mark.parametrize("refusals, expected", [(1, [0, 1, 2]), (2, [1, 2])])
def test_setup_is_tried_until_it_works_and_then_never_again(make, refusals, expected):
    board = make("LC02H wake")
    calls = []

    def setup(gps):
        calls.append(gps)
        if len(calls) <= refusals:
            raise CommandError("busy", 5)

    board.track(170, 60, setup=setup)
    assert slots(board, 60) == expected and len(calls) == refusals + 1
    assert errors(board) == [CommandError] * (refusals - 1)


@pytest.mark.parametrize("wiring", ONE_OF_EACH)
@pytest.mark.sweep
@pytest.mark.slow
def test_an_interrupt_at_any_time_leaves_the_module_asleep(make, wiring):
    probe = make(wiring, step_ms=10)
    probe.track(100, 60)
    awake_ms = probe.reports[1].awake_ms
    for ms in [*range(300, awake_ms - 600, 900), *range(awake_ms - 600, awake_ms + 300, 60)]:
        board = make(wiring, step_ms=20)
        board.at(60 + ms / 1000, raising(KeyboardInterrupt()), None)
        with pytest.raises(KeyboardInterrupt):
            board.track(100, 60)
        board.sim.clock.sleep_ms(5000)
        assert not board.sim.awake, ms


@pytest.mark.parametrize("hang_at", [30, 60.5, 62.5])
@pytest.mark.parametrize(
    "wiring", ["LC02H reset", "LC02H power wake", "L76K wake reset", "BC20 power", "GX60x power"]
)
@pytest.mark.sweep
def test_a_hung_module_is_reset_within_its_slot(make, wiring, hang_at):
    board = make(wiring)
    board.at(hang_at + 240, board.sim.hang)
    kept = []
    board.track(700, 300, lambda fix: kept.append(has_setting(board.sim)), setup=make_setting)
    assert slots(board, 300) == [0, 1, 2] and kept == [True] * 3


@pytest.mark.parametrize(
    "wiring", ["LC02H power wake", "LC02H power reset", "L76K wake", "BC20 power", "GX60x power"]
)
def test_a_module_that_cannot_be_heard_is_still_switched_off(make, wiring):
    board = make(wiring)
    board.between(100, 1000, "line_cut", True)
    awake = awake_at(board, 900)
    board.track(1300, 600)
    assert awake == [False] and slots(board, 600) == [0, 2] and errors(board) == [Timeout]


def test_a_lost_acknowledgement_with_no_pins_costs_seconds(make):
    board = make("LC02H", backup_ack=False)
    board.track(3700, 3600)
    assert slots(board, 3600) == [0, 1] and errors(board) == []
    assert board.sim.awake_ms < 12_000 and board.light_ms > 3_660_000


@pytest.mark.parametrize("ack", [False, True])
@pytest.mark.parametrize("wiring", ["LC02H", "LC02H power", "LC02H power wake"])
def test_a_dozing_module_sleeps_in_every_slot(make, wiring, ack):
    board = make(wiring, backup_misses=24, backup_ack=ack)
    awake = awake_at(board, 30, 90, 150)
    board.track(170, 60)
    assert slots(board, 60) == [0, 1, 2] and errors(board) == [] and awake == [False] * 3


def test_a_module_that_kept_its_power_is_watched_for_a_reboot(make):
    board = make("LC02H power wake", backup_ack=False)
    board.at(1000, board.sim.reboot)
    awake = awake_at(board, 1010, 1610)
    board.track(3700, 3600)
    assert awake == [True, False] and slots(board, 3600) == [0, 1]


@pytest.mark.parametrize("wiring", ["LC02H", "LC02H wake", "BC20 wake"])
def test_sleep_is_tried_again_between_slots(make, wiring):
    board = make(wiring)
    board.at(100, board.sim.drop_commands, 0)
    awake = awake_at(board, 90, 300)
    board.track(3700, 3600, lambda fix: len(board.points) == 1 and board.sim.drop_commands(999))
    assert awake == [True, False] and slots(board, 3600) == [0, 1]


@pytest.mark.parametrize("wiring", ["LC02H", "LC02H wake"])
def test_a_module_that_reboots_between_slots_is_put_back_to_sleep(make, wiring):
    board = make(wiring)
    board.at(1000, board.sim.reboot)
    awake = awake_at(board, 1010, 1610)
    board.track(3700, 3600)
    assert awake == [True, False] and slots(board, 3600) == [0, 1]


@pytest.mark.parametrize("settle_s", [0, 1])
@pytest.mark.slow
def test_no_point_is_taken_while_a_rebooted_module_gets_its_settings_back(make, settle_s):
    for tenth in range(30, 60, 2):
        board = make("BC20 reset")
        reboot_s = 100 + tenth / 10
        board.at(reboot_s, board.sim.reboot)
        unset_at = []

        def note(fix, board=board, unset_at=unset_at):
            if not has_setting(board.sim):
                unset_at.append(board.now_s)

        board.track(150, 100, note, setup=make_setting, settle_s=settle_s)
        assert len(board.points) == 2
        assert [at for at in unset_at if at > reboot_s + 1] == []  # one can be on its way


def test_a_module_that_cannot_sleep_gives_fresh_points(make):
    board = make("GX60x")
    board.track(170, 60, sleep="idle", settle_s=0)
    assert slots(board, 60) == [0, 1, 2] and errors(board) == [] and board.light_ms == 0


def test_an_epoch_left_unread_before_a_light_sleep_is_not_the_next_point(make):
    board = make("GX60x", step_ms=10)
    board.sim.hang()
    for second in 0.5, 1.5:
        board.at(second, board.sim.inject, nmea(gga(int(second))))
    # The only sentence that follows the sleep has no position.
    board.at(61, board.sim.inject, nmea("GPTXT,01,01,02,HELLO"))

    def on_fix(fix):
        board.gps._quiet_ms = 3000  # or the pause would end the epoch during the wake
        board.sim.inject(nmea("GPRMC,120009.00,A,4807.038,N,01131.000,E,0.0,0.0,150126,,,A"))
        board.sleep_ms(100)

    board.track(68, 60, on_fix, settle_s=0, min_sats=0, max_hdop=None)
    assert len(board.points) == 1


@pytest.mark.parametrize("sleep, port", [("light", "rp2"), ("deep", "rp2"), ("deep", "esp32")])
@pytest.mark.parametrize("wiring", ["LC02H", "L76K wake reset", "BC20 power"])
@pytest.mark.sweep
def test_the_watchdog_never_starves(make, tmp_path, wiring, sleep, port):
    board = make(wiring, port=port, step_ms=100)
    board.between(900, 1300, "sky_visible", False)
    board.between(2000, 2800, "line_cut", True)
    board.at(3700, board.reset)
    board.track(5000, 1200, watchdog=board, timeout_s=20, sleep=sleep, state_file=tmp_path / "s")
    assert 4 in slots(board, 1200) and board.longest_hunger_ms < WATCHDOG_MS


@pytest.mark.parametrize(
    "options",
    [
        {"interval_s": 14},
        {"interval_s": 5 * 86400 + 1},
        {"interval_s": 60.0},
        {"on_fix": None},
        {"timeout_s": 0},
        {"min_sats": -1},
        {"max_hdop": 0},
        {"settle_s": 120},
        {"max_backoff": 0},
        {"max_backoff": 7201},
        {"still_interval_s": 90},
        {"still_m": 0},
        {"sleep": "sound"},
        {"sleep": "deep"},  # CPython has no machine.deepsleep
    ],
)
def test_bad_arguments(options):
    with pytest.raises(ValueError):
        Tracker(wired("L76K wake")[1], **{"interval_s": 60, "on_fix": print, **options})


async def coroutine(fix):
    pass


@pytest.mark.parametrize(
    "options, advice",
    [
        ({"gps": object()}, r"L76K\(uart\)"),
        ({"interval_s": print, "on_fix": 60}, "interval comes first"),
        ({"on_fix": []}, "log.append"),
        ({"on_fix": coroutine}, "not async def"),
        ({"on_report": True}, "on_report=print"),
        ({"setup": "rmc"}, "setup must be a function"),
        ({"still_m": "25"}, "still_m must be a number"),
        ({"still_m": None}, "still_m must be a number"),
        ({"max_hdop": "5"}, "or None"),
        ({"max_hdop": float("inf")}, "or None"),
        ({"watchdog": 8000}, r"WDT\(timeout=8000\)"),
        ({"watchdog": Board}, r"WDT\(timeout=8000\)"),
        ({"sleep": "deep", "state_file": None}, "state_file must name a file"),
        ({"sleep": "deep"}, "SimBoard"),
    ],
)
def test_a_beginners_mistake_is_told_what_to_write(options, advice):
    with pytest.raises(ValueError, match=advice):
        Tracker(**{"gps": wired("L76K wake")[1], "interval_s": 60, "on_fix": print, **options})


@pytest.mark.parametrize("slots", ["3", -1, print])
def test_run_takes_a_count(slots):
    with pytest.raises(ValueError, match=r"run\(3\)"):
        Tracker(wired("L76K wake")[1], 60, print).run(slots)


def test_the_asyncio_front_is_refused():
    with pytest.raises(ValueError):
        Tracker(AsyncReceiver(wired("L76K wake")[1]), 60, print)
