"""The LC02H's backup mode, when it misses the command, does not answer it, or is not there."""

import pytest
from gnss import Timeout
from sleep_support import has_setting, make_setting, poll_for, wired

WIRINGS = pytest.mark.parametrize(
    "wiring", ["LC02H", "LC02H power", "LC02H wake", "LC02H power wake"]
)


def running(wiring, **options):
    """Also gives a list that gets, at each cut of the power, whether the module was awake."""
    sim, gps = wired(wiring, **options)
    gps.wait_fix()
    cuts = []
    drive = sim.power_pin.value

    def value(level=None):
        if level == 0:
            cuts.append(sim.awake)
        return drive(level)

    sim.power_pin.value = value
    return sim, gps, cuts


@WIRINGS
@pytest.mark.parametrize("misses", [11, 24, 60])
def test_a_module_that_misses_the_command_is_told_again(wiring, misses):
    sim, gps, cuts = running(wiring, backup_misses=misses)
    gps.sleep(60)
    assert gps.asleep and not sim.awake and cuts == [False] * ("power" in wiring)


def test_the_copies_are_40_ms_apart():
    sim, gps, _ = running("LC02H wake", backup_misses=24)
    times, write = [], sim.write
    sim.write = lambda data: times.append(sim.clock.now_ms) or write(data)
    gps.sleep()
    assert {later - earlier for earlier, later in zip(times, times[1:25], strict=False)} == {40}


@WIRINGS
def test_a_module_that_misses_other_commands_too_still_sleeps(wiring):
    sim, gps, _ = running(wiring)
    sim.drop_commands(3 + 24)
    with pytest.raises(Timeout):
        gps.version()
    gps.sleep(60)
    assert gps.asleep and not sim.awake


@WIRINGS
@pytest.mark.parametrize("unread_ms", [0, 500, 1020, 60_000])
@pytest.mark.parametrize("misses", [0, 24])
@pytest.mark.sweep
def test_with_no_acknowledgement_it_sleeps_and_keeps_its_power(wiring, misses, unread_ms):
    sim, gps, cuts = running(wiring, backup_misses=misses, backup_ack=False)
    make_setting(gps)
    sim.clock.sleep_ms(unread_ms)
    gps.sleep(10)
    poll_for(gps, sim, 3000)
    assert gps.asleep and not sim.awake and cuts == []
    poll_for(gps, sim, 11_000)
    assert not gps.asleep and has_setting(sim) and gps.fix.valid


@WIRINGS
def test_a_module_with_no_sentences_sleeps_with_no_acknowledgement(wiring):
    sim, gps, _ = running(wiring, backup_ack=False)
    gps.set_sentences(others=0)
    gps.save()
    poll_for(gps, sim, 5000)
    gps.sleep(60)
    assert gps.asleep and not sim.awake


@pytest.mark.parametrize("fault", ["drop_replies", "corrupt_replies"])
def test_a_wake_pin_gets_a_second_acknowledgement_and_so_the_power_is_cut(fault):
    sim, gps, cuts = running("LC02H power wake")
    getattr(sim, fault)(1)
    gps.sleep()
    assert gps.asleep and not sim.awake and cuts == [False]


def test_the_power_is_cut_again_once_there_is_an_acknowledgement():
    sim, gps, cuts = running("LC02H power wake", backup_ack=False)
    gps.sleep()
    gps.wake()
    sim.backup_ack = True
    gps.sleep()
    assert cuts == [False]


@WIRINGS
@pytest.mark.parametrize("unread_ms", [0, 1500])
@pytest.mark.parametrize(
    "fault",
    [
        lambda sim: sim.hang(),
        lambda sim: setattr(sim, "connected", False),
        lambda sim: sim.drop_commands(999),
    ],
    ids=["hung", "unplugged", "deaf"],
)
def test_a_faulty_module_does_not_pass_for_a_sleeping_one(wiring, fault, unread_ms):
    sim, gps, cuts = running(wiring)
    sim.clock.sleep_ms(unread_ms)
    fault(sim)
    began = sim.clock.now_ms
    with pytest.raises(Timeout):
        gps.sleep(60)
    assert not gps.asleep and cuts == [] and sim.clock.now_ms - began < 15_000
