"""Sleep, wake and reset, against the simulated modules."""

import asyncio

import pytest
from gnss import AsyncReceiver, CommandError, Error, Timeout, Unsupported
from gnss_sim import VirtualClock
from sleep_support import age_ms, has_setting, make_setting, poll_for, wired
from streams import sentence as nmea

WOKEN_AT_WILL = [
    "LC02H wake",
    "LC02H power wake",
    "LC02H power wake reset",
    "L76K wake",
    "L76K power",
    "L76K power wake reset",
    "BC20",
    "BC20 wake",
    "BC20 power",
    "BC20 power wake reset",
    "GX60x power",
    "GX60x power reset",
]
TIMER_ONLY = ["LC02H", "LC02H power", "LC02H reset"]
ONE_OF_EACH = ["LC02H power wake", "L76K wake", "BC20", "GX60x power"]


def interrupt_after(sim, ms):
    """Makes the first wait that ends `ms` from now, or later, raise KeyboardInterrupt."""
    clock = sim.clock
    due = clock.now_ms + ms

    def sleep_ms(ms):
        clock.now_ms += ms
        if clock.now_ms >= due:
            del clock.sleep_ms
            raise KeyboardInterrupt

    clock.sleep_ms = sleep_ms


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize("wiring", WOKEN_AT_WILL)
def test_sleep_and_wake_keep_the_settings(wiring, inverted):
    sim, gps = wired(wiring, inverted)
    make_setting(gps)
    gps.wait_fix()
    gps.sleep()
    awake_ms = sim.awake_ms
    sim.clock.sleep_ms(3_600_000)
    poll_for(gps, sim, 1500)
    assert gps.asleep and sim.awake_ms == awake_ms
    gps.wake()
    assert sim.awake and not gps.asleep and has_setting(sim)
    assert age_ms(gps.wait_fix(5000), sim) < 2000


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize("wiring", WOKEN_AT_WILL + TIMER_ONLY)
@pytest.mark.sweep
def test_through_asyncio(wiring, inverted):
    sim, gps = wired(wiring, inverted)
    make_setting(gps)

    async def main():
        front = AsyncReceiver(gps)
        await front.wait_fix()
        await front.sleep(20)
        assert front.asleep and not sim.awake
        sim.clock.sleep_ms(19_000)
        assert not sim.awake
        await front.wake()
        assert has_setting(sim) and not front.asleep
        return await front.wait_fix(5000)

    assert age_ms(asyncio.run(main()), sim) < 2000


@pytest.mark.parametrize("wiring", ONE_OF_EACH + TIMER_ONLY)
def test_polling_ends_a_timed_sleep_across_the_wrap_of_the_ticks(wiring):
    sim, gps = wired(wiring, clock=VirtualClock(ticks=2**30 - 15_000))
    make_setting(gps)
    gps.sleep(20)
    poll_for(gps, sim, 19_000)
    assert gps.asleep and not sim.awake
    poll_for(gps, sim, 9000)
    assert not gps.asleep and has_setting(sim) and gps.fix.valid


def test_a_timed_sleep_can_outlast_the_ticks():
    sim, gps = wired("GX60x power")
    gps.sleep(30 * 86400)
    for _ in range(30):
        poll_for(gps, sim, 100)
        assert not sim.awake
        sim.clock.sleep_ms(86_400_000)
    poll_for(gps, sim, 100)
    assert sim.awake


@pytest.mark.parametrize("slow", [False, True])
def test_power_is_cut_only_after_the_final_acknowledgement(slow):
    sim, gps = wired("LC02H power wake")
    gps.wait_fix()
    received, at_cut = bytearray(), []
    read = sim.read

    def tapped_read(count):
        data = read(count)
        received.extend(data or b"")
        return data

    sim.read = tapped_read
    sim.power_pin.value = lambda level: level is None or at_cut.append(bytes(received))
    if slow:
        sim.refuse(code=1)
    gps.sleep(10)
    assert sim.commands == [b"$PAIR650,10*14"]  # the manual's example, as is the reply
    assert len(at_cut) == 1 and b"$PAIR001,650,0*38" in at_cut[0]


@pytest.mark.parametrize(
    "fault, error",
    [
        (lambda sim: sim.refuse(code=4), CommandError),
        (lambda sim: sim.drop_commands(999), Timeout),
        (lambda sim: (sim.drop_commands(999), sim.inject(nmea("PAIR001,650,1"))), Timeout),
    ],
)
def test_if_backup_is_not_entered_power_stays_on_and_wake_recovers(fault, error):
    sim, gps = wired("LC02H power wake")
    gps.wait_fix()
    fault(sim)
    with pytest.raises(error):
        gps.sleep()
    assert sim.power_pin.value() == 1 and not gps.asleep
    sim.drop_commands(0)
    gps.wake()
    assert gps.wait_fix(5000).valid


@pytest.mark.parametrize("seconds", [-1, 1, 9, 62_208_001, 10.0, "10", None])
def test_bad_seconds_send_nothing(seconds):
    sim, gps = wired("LC02H power wake")
    with pytest.raises(ValueError):
        gps.sleep(seconds)
    assert sim.commands == [] and sim.awake and not gps.asleep


@pytest.mark.parametrize("seconds", [0, 10, 62_208_000])
def test_the_ends_of_the_range_are_sent(seconds):
    sim, gps = wired("LC02H wake")
    gps.sleep(seconds)
    assert sim.commands == [nmea(f"PAIR650,{seconds}").strip()] and not sim.awake


@pytest.mark.parametrize("verb", ["wake", "reset"])
@pytest.mark.parametrize("timeout_ms", [-1, 2**30, None])
def test_a_bad_timeout_moves_no_pin(verb, timeout_ms):
    sim, gps = wired("GX60x power")
    gps.sleep()
    with pytest.raises(ValueError):
        getattr(gps, verb)(timeout_ms)
    assert gps.asleep and not sim.awake


@pytest.mark.parametrize("wiring", ["LC02H", "LC02H power"])
def test_a_sleep_that_nothing_could_end_needs_force(wiring):
    sim, gps = wired(wiring)
    with pytest.raises(ValueError, match="force"):
        gps.sleep(0)
    assert sim.commands == [] and sim.awake
    gps.sleep(0, force=True)
    assert not sim.awake


@pytest.mark.parametrize("wiring", ["L76K", "L76K reset", "GX60x", "GX60x wake"])
def test_a_module_with_no_means_to_sleep_says_so(wiring):
    sim, gps = wired(wiring)
    with pytest.raises(Unsupported, match="pin"):
        gps.sleep(60)
    assert not gps.asleep and gps.wait_fix().valid


@pytest.mark.parametrize("wiring", ["LC02H", "BC20 power", "BC20 wake"] + ONE_OF_EACH)
def test_a_command_to_a_sleeping_module_fails_at_once(wiring):
    sim, gps = wired(wiring)
    gps.sleep(60)
    before = sim.clock.now_ms, list(sim.commands)
    with pytest.raises(Error, match="asleep"):
        gps.send("PTEST") if "GX60x" in wiring else gps.version()
    assert (sim.clock.now_ms, sim.commands) == before and not sim.awake


def test_a_command_after_the_time_has_run_out_wakes_the_module():
    sim, gps = wired("LC02H power")
    make_setting(gps)
    gps.sleep(10)
    sim.clock.sleep_ms(10_000)
    assert gps.get_baseline() == 777


def test_only_the_timer_wakes_an_lc02h_with_no_pin():
    sim, gps = wired("LC02H")
    make_setting(gps)
    gps.sleep(30)
    with pytest.raises(Timeout):
        gps.wake()
    with pytest.raises(Error, match="asleep"):
        gps.version()
    gps.wake(30_000)
    assert has_setting(sim)


def test_a_module_that_reboots_in_its_sleep_is_noticed():
    sim, gps = wired("LC02H wake")
    make_setting(gps)
    gps.sleep()
    sim.reboot()
    poll_for(gps, sim, 2000)
    assert not gps.asleep and has_setting(sim)


@pytest.mark.parametrize("wiring", ["LC02H wake", "L76K wake", "BC20 wake"])
def test_settings_survive_an_unheard_reboot_in_sleep(wiring):
    sim, gps = wired(wiring)
    make_setting(gps)
    gps.sleep()
    sim.connected = False  # as in the microcontroller's light sleep
    sim.reboot()
    sim.clock.sleep_ms(60_000)
    sim.connected = True
    gps.wake()
    assert has_setting(sim)


@pytest.mark.parametrize("wiring", ["L76K wake", "GX60x power", "LC02H power wake"])
def test_after_a_failed_wake_the_module_is_not_called_asleep(wiring):
    sim, gps = wired(wiring)
    gps.sleep()
    sim.connected = False
    with pytest.raises(Timeout):
        gps.wake()
    assert sim.awake and not gps.asleep
    sim.connected = True
    gps.sleep()
    assert not sim.awake


@pytest.mark.parametrize("unread_ms", [0, 30, 250, 600, 980, 2300])
@pytest.mark.parametrize("wiring", ONE_OF_EACH)
def test_no_fix_from_before_a_sleep_is_reported_after_it(wiring, unread_ms):
    ages = []
    sim, gps = wired(wiring, on_fix=lambda fix: fix.valid and ages.append(age_ms(fix, sim)))
    gps.wait_fix()
    sim.clock.sleep_ms(unread_ms)
    gps.sleep()
    assert not gps.fix.valid and gps.fix.lat_e7 is None and gps.age_ms is None
    assert len(gps.sky) == 0
    ages.clear()
    sim.clock.sleep_ms(60_000)
    gps.wake()
    gps.wait_fix(5000)
    assert ages and max(ages) < 2000


def test_an_epoch_cut_short_by_a_sleep_is_not_published_after_it():
    times = []
    sim, gps = wired("GX60x power", on_fix=lambda fix: times.append(fix.time_ms))
    gps._quiet_ms = 5000  # as if the line had never gone quiet
    sim.hang()
    sim.inject(nmea("GPRMC,115959.000,A,3149.301,N,11706.920,E,0.0,0.0,150126,,,A"))
    poll_for(gps, sim, 100)
    gps.sleep()
    gps.wake()
    gps.wait_fix()
    assert min(time for time in times if time is not None) >= 12 * 3_600_000


def test_a_module_that_finishes_its_epoch_is_not_taken_to_be_awake():
    fixes = []
    sim, gps = wired("L76K wake", on_fix=fixes.append)
    last_words = nmea("GNRMC,115959.000,A,3149.301,N,11706.920,E,0.0,0.0,150126,,,A,V") * 9
    lower = sim.wake_pin.value
    sim.wake_pin.value = lambda level: level is None or (lower(level), sim.inject(last_words))
    gps.sleep()  # at 9600 baud they take 0.6 s
    poll_for(gps, sim, 2000)
    assert gps.asleep and not sim.awake and not fixes


@pytest.mark.parametrize("poll_first", [False, True])
@pytest.mark.parametrize("after_ms", [10, 20, 40, 70, 100, 140])
@pytest.mark.parametrize("wiring", ONE_OF_EACH)
@pytest.mark.sweep
def test_an_interrupt_during_sleep_leaves_a_receiver_that_works(wiring, after_ms, poll_first):
    ages = []
    sim, gps = wired(wiring, on_fix=lambda fix: fix.valid and ages.append(age_ms(fix, sim)))
    gps.wait_fix()
    sim.clock.sleep_ms(1020)
    interrupt_after(sim, after_ms)
    with pytest.raises(KeyboardInterrupt):
        gps.sleep()
    asleep = gps.asleep
    if asleep:
        ages.clear()
        sim.clock.sleep_ms(60_000)
    if poll_first:
        poll_for(gps, sim, 1000)
        assert not asleep or gps.asleep and not sim.awake
    gps.wake()
    gps.wait_fix(8000)
    assert ages and max(ages) < 3000


@pytest.mark.parametrize("wiring", ["LC02H", "L76K wake"])
def test_an_interrupt_during_wake_leaves_asleep_true_to_the_module(wiring):
    sim, gps = wired(wiring)
    gps.sleep(60)
    interrupt_after(sim, 10)
    with pytest.raises(KeyboardInterrupt):
        gps.wake()
    assert gps.asleep != sim.awake


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize("pin", ["reset", "power"])
@pytest.mark.parametrize("family", ["LC02H", "L76K", "BC20", "GX60x"])
def test_a_reset_cures_a_hang_and_keeps_the_settings(family, pin, inverted):
    sim, gps = wired(f"{family} {pin}", inverted)
    make_setting(gps)
    sim.hang()
    gps.reset()
    assert has_setting(sim) and gps.wait_fix(5000).valid


def test_a_reset_ends_a_backup_with_the_power_cut():
    sim, gps = wired("LC02H power reset")
    gps.sleep(3600)
    gps.reset()
    assert gps.wait_fix(5000).valid


def test_an_interrupted_reset_lets_go_of_the_pin():
    sim, gps = wired("GX60x reset")
    interrupt_after(sim, 120)
    with pytest.raises(KeyboardInterrupt):
        gps.reset()
    assert not gps.asleep and gps.wait_fix(5000).valid


def test_a_reset_needs_a_pin():
    with pytest.raises(Unsupported):
        wired("L76K wake")[1].reset()
