"""What real modules are known or reported to do, and a first reading of the manuals missed."""

import pytest
from families import driver, simulator
from gnss import Airoha, Timeout, Unsupported
from gnss_sim import SimI2C
from sleep_support import has_setting, make_setting, wired

RETUNED = ("L76K", "BC20", "UBlox", "MediaTek", "Airoha")


def connect(family, **options):
    sim = simulator(family, cold_start_ms=0, rxbuf=4096, **options)
    return sim, driver(family)(sim, clock=sim.clock)


# The ms from a command to its reply, and from an epoch's second to its first byte, in the logs of
# jclark/satpulse: m8-signal, f10t-signal and the EVK-M101's 004, and atgm332d-5n31 and -5n71.
# Their USB adapters add up to 16 ms. Those last logs have few sentences, and a full epoch is later.
@pytest.mark.parametrize(
    "family, options, reply_ms, output_ms",
    [
        ("UBlox", {"generation": 8}, (31, 32), (35, 108)),
        ("UBlox", {"generation": 10}, (15, 16), (35, 56)),
        ("L76K", {}, (16, 64), (94, 310)),
        ("L76K", {"baudrate": 115200}, (16, 24), (94, 310)),
    ],
)
def test_the_simulators_timing_is_that_of_recorded_modules(family, options, reply_ms, output_ms):
    def ms_to_a_byte():
        began = sim.clock.now_ms
        while not sim.any():
            sim.clock.sleep_ms(1)
        return sim.clock.now_ms - began

    sim = simulator(family, **options)
    sim.clock.sleep_ms(900)  # before the first epoch
    sim.read()
    sim.write(driver(family)._fence)
    assert reply_ms[0] - 16 <= ms_to_a_byte() <= reply_ms[1]
    sim = simulator(family, **options)
    sim.clock.sleep_ms(1000)
    sim.read()
    assert output_ms[0] <= ms_to_a_byte() <= output_ms[1]


# Backup and power


@pytest.mark.parametrize("echo", [True, False])
@pytest.mark.parametrize("family", ["LC02H", "Airoha"])
def test_the_supply_lasts_until_backup_mode_has_begun(family, echo):
    sim, gps = wired(family + " power wake", backup_echo=echo)
    gps.wait_fix()
    began = sim.clock.now_ms
    gps.sleep()
    assert (sim.backups, sim.power_pin.value()) == (1, 0)
    assert sim.clock.now_ms - began < 700


def test_an_lc76g_that_never_acknowledged_wakes_by_its_power_pin():
    sim, gps = wired("Airoha power", backup_ack=False)
    make_setting(gps)
    gps.sleep(force=True)
    assert (sim.awake, sim.power_pin.value()) == (False, 1)
    gps.wake()
    assert gps.wait_fix().valid and has_setting(sim)


@pytest.mark.parametrize("pin", ["reset", "power"])
@pytest.mark.parametrize("family", ["GX60x", "LC02H", *RETUNED])
def test_a_wake_that_hears_nothing_goes_on_to_a_stronger_means(family, pin):
    sim, gps = wired(f"{family} {pin}")
    gps.wait_fix()
    sim.hang()
    gps.wake()
    assert gps.wait_fix().valid


def test_a_ublox_is_not_fed_through_its_pins_and_still_starts_hot():
    sim, gps = wired("UBlox power wake reset", cold_start_ms=30_000)
    gps.wait_fix()
    gps.sleep()
    assert not (sim.wake_pin.is_output or sim.reset_pin.is_output)
    sim.clock.sleep_ms(60_000)
    gps.wake()
    for pin in sim.wake_pin, sim.reset_pin:
        assert (pin.is_output, pin.value()) == (True, 1)
    assert gps.wait_fix(5000).valid


# The baud rate


@pytest.mark.parametrize("family", RETUNED)
def test_set_baudrate_works_on_a_programs_second_run(family):
    sim, gps = connect(family)
    usual = sim.module_baudrate
    gps.set_baudrate(57600)
    sim.init(baudrate=usual)
    gps = driver(family)(sim, clock=sim.clock)
    gps.set_baudrate(57600)
    assert gps.wait_fix(15_000).valid and sim.module_baudrate == 57600


@pytest.mark.parametrize("call", ["wait_fix", "version"])
@pytest.mark.parametrize("family", ["LC02H", *RETUNED])
def test_a_driver_finds_a_module_that_it_has_never_heard(family, call):
    sim = simulator(family, cold_start_ms=0, rxbuf=4096, baudrate=38400)
    sim.init(baudrate=9600)
    pins = {"wake": sim.wake_pin} if family == "BC20" else {}  # or it falls asleep meanwhile
    assert getattr(driver(family)(sim, clock=sim.clock, **pins), call)()


@pytest.mark.sweep
@pytest.mark.parametrize("after_ms", [10, 40, 80, 150, 300, 600])
@pytest.mark.parametrize("family", RETUNED)
def test_after_an_interrupted_set_baudrate_the_next_verb_works(family, after_ms):
    sim, gps = connect(family)
    version = gps.version()
    sim.clock.sleep_ms(4000)
    gps.wait_fix()
    due = sim.clock.now_ms + after_ms

    def interrupt():
        if sim.clock.now_ms >= due:
            raise KeyboardInterrupt

    gps.on_wait = interrupt
    try:
        gps.set_baudrate(57600)
    except KeyboardInterrupt:
        pass
    gps.on_wait = None
    assert gps.version() == version


# u-blox


@pytest.mark.parametrize("generation", [8, 10])
def test_wait_fix_turns_nmea_on_in_a_ublox_that_sends_nothing(generation):
    _, gps = connect("UBlox", generation=generation, output="quiet")
    assert gps.wait_fix(15_000).valid


@pytest.mark.parametrize("generation", [7, 8, 9, 10])
def test_sbas_leaves_with_gps_and_returns_with_it(generation):
    sim, gps = connect("UBlox", generation=generation)
    gps.set_constellations("GLONASS")
    assert (sim.settings["constellations"], sim.settings["sbas"]) == (("GLONASS",), 0)
    gps.set_constellations("GPS")
    assert sim.settings["sbas"] == 1


def test_galileo_on_generation_8_shows_in_the_sky_and_other_settings_stay():
    sim, gps = connect("UBlox", generation=8)
    gps.set_baudrate(115200)
    make_setting(gps)
    gps.set_constellations("GPS", "Galileo")
    for _ in range(4):
        gps.wait_fix()
    assert "Galileo" in {satellite.system for satellite in gps.sky}
    assert has_setting(sim) and sim.module_baudrate == 115200
    assert sum(command[2:4] == b"\x06\x04" for command in sim.commands) == 1


@pytest.mark.parametrize("generation", [8, 10])
def test_new_constellations_cost_the_fix_for_a_moment(generation):
    sim, gps = connect("UBlox", generation=generation)
    before = gps.wait_fix().time_ms
    gps.set_constellations("GPS")
    assert 2000 <= gps.wait_fix().time_ms - before <= 6000


def test_a_generation_8_unit_without_galileo_says_so():
    _, gps = connect("UBlox", generation=8, galileo=False)
    with pytest.raises(Unsupported, match="Galileo"):
        gps.set_constellations("GPS", "Galileo")


# Airoha and others


@pytest.mark.parametrize("model", ["LC29HBA", "LC29HEA"])
def test_an_lc29h_that_sends_only_positions_fast_takes_10_hz_as_it_is(model):
    _, gps = connect("Airoha", model=model)
    gps.set_interval(100)
    gps.save()
    gps.wait_fix()
    times = [gps.wait_fix().time_ms for _ in range(5)]
    assert [later - sooner for sooner, later in zip(times, times[1:])] == [100] * 4


@pytest.mark.parametrize("every", [1, 2, 7, 50])
@pytest.mark.slow
def test_an_airoha_loses_no_fix_to_another_devices_traffic(every):
    sim = simulator("Airoha", cold_start_ms=0, rxbuf=4096)
    bus, times = SimI2C(sim), []
    gps = Airoha(bus, lambda fix: times.append(fix.time_ms), clock=sim.clock)
    turns = 0
    while sim.clock.now_ms < 30_000:
        gps.poll()
        turns += 1
        if turns % every == 0:
            with pytest.raises(OSError):
                bus.writeto(0x68, b"\0")
        sim.clock.sleep_ms(5)
    assert len(times) >= 28 and gps.uart.errors == 0
    assert {later - sooner for sooner, later in zip(times, times[1:])} == {1000}


def test_an_airoha_lists_only_the_rates_that_it_takes():
    _, gps = connect("Airoha")
    with pytest.raises(ValueError, match="one of 19200, 38400"):
        gps.set_baudrate(1234)


@pytest.mark.parametrize("state", ["open", "short"])
def test_a_timeout_names_a_known_antenna_fault(state):
    sim, gps = connect("L76K")
    sim.antenna, sim.sky_visible = state, False
    with pytest.raises(Timeout, match=f'antenna is "{state}"'):
        gps.wait_fix(5000)
