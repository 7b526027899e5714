"""An L76K as it is reported to be: a full line, a deaf start, and commands that get no answer."""

from driver_rig import Scenarios, raises, same
from gnss import CommandError, Timeout

from scenarios.contract import once

SCENARIOS = Scenarios()
THREE = ("GPS", "BeiDou", "GLONASS")


async def start_lagging(rig):
    """1095 bytes an epoch fill the module's buffer in under a minute."""
    gps, sim = await rig.start("L76K", epoch_bytes=1095)
    rig.poll_for(50_000)
    assert sim.unix_ms() % 86_400_000 - rig.times[-1] > 5000
    return gps, sim


@SCENARIOS.add()
async def replies_that_lag_six_seconds_are_awaited(rig):
    gps, _ = await start_lagging(rig)
    same(await gps.get_interval(), 1000)
    same(len(rig.uart.written), 1)
    await gps.clear()  # which has only one try


@SCENARIOS.add(("set_baudrate", 115200), ("set_constellations", "GPS"), ("set_sentences",))
async def the_remedies_work_on_a_line_that_lags(rig, name, *args):
    gps, sim = await rig.start("L76K")
    await gps.set_constellations(*THREE)
    rig.poll_for(80_000)
    assert sim.unix_ms() % 86_400_000 - rig.times[-1] > 5000
    await getattr(gps, name)(*args, **({} if args else {"gsv": 5}))
    rig.poll_for(20_000)
    fix = await gps.wait_fix(2000)
    assert sim.unix_ms() % 86_400_000 - fix.time_ms < 1500


@SCENARIOS.add(("GPS",), ("BeiDou", "QZSS"), ("GLONASS", "GPS"), THREE)
async def constellations_read_back(rig, *systems):
    gps, _ = await rig.start("L76K")
    await gps.set_constellations(*systems)
    got = await gps.get_constellations()
    same(sorted(got), sorted(set(systems) - {"QZSS"}))


@SCENARIOS.add()
async def a_lost_choice_of_constellations_is_sent_again(rig):
    gps, sim = await rig.start("L76K")
    once(rig, b"$PCAS04", sim.drop_commands)
    await gps.set_constellations("GPS")
    rig.holds({"constellations": ("GPS",)})


@SCENARIOS.add(0, 1)
async def a_choice_that_never_arrives_is_an_error_and_is_not_remembered(rig, gsv):
    gps, sim = await rig.start("L76K")
    await gps.set_sentences(gsv=gsv)
    rig.uart.trip = b"$PCAS04", sim.drop_commands
    await raises(CommandError, gps.set_constellations, "GPS")
    rig.uart.trip = None
    sim.reboot()
    rig.poll_for(6000)
    rig.holds({"constellations": ("GPS", "BeiDou")})


@SCENARIOS.add((2000, 0), (10**9, 1))
async def the_read_back_need_not_follow_at_once(rig, delay_ms, gsv):
    """If it never does, the satellites in view tell."""
    gps, _ = await rig.start("L76K", baudrate=115200, readback_delay_ms=delay_ms)
    await gps.set_sentences(gsv=gsv)
    for systems in ("GPS", "GLONASS"), ("BeiDou",):
        await gps.set_constellations(*systems)
        rig.holds({"constellations": systems})


@SCENARIOS.add()
async def constellations_can_be_set_with_no_text_to_read_them_back(rig):
    gps, sim = await rig.start("L76K", pins=("reset",))
    await gps.set_protocols("binary_in", "text_in", "binary_out")
    await gps.set_constellations("GPS")
    rig.holds({"constellations": ("GPS",)})
    await gps.reset()
    rig.holds({"constellations": ("GPS",), "protocols": 0x13})


@SCENARIOS.add()
async def the_two_text_queries_do_not_answer_each_other(rig):
    gps, sim = await rig.start("L76K")
    for verb, other in (
        (gps.version, b"$PCAS06,2*19\r\n"),
        (gps.get_constellations, b"$PCAS06,0*1B\r\n"),
    ):
        rig.uart.trip = b"$PCAS06", lambda other=other: (sim.write(other), sim.drop_commands())
        await raises(Timeout, verb)


SETTINGS = {
    "set_constellations": (("GPS",), {}, {"constellations": ("GPS",)}),
    "set_sentences": ((), {"antenna": 0}, {"ANT": 0}),
    "set_baudrate": ((38400,), {}, {"baudrate": 38400}),
}


@SCENARIOS.add(
    *[
        (name, how, deaf_ms)
        for name in SETTINGS
        for how in ("reset", "wake", "reboot")
        for deaf_ms in (1500, 2950)
    ]
)
async def a_setting_is_not_made_again_too_early(rig, name, how, deaf_ms):
    pins = "reset", "power"
    gps, sim = await rig.start("L76K", pins=pins, baudrate=115200, pcas_deaf_ms=deaf_ms)
    args, kwargs, wanted = SETTINGS[name]
    await getattr(gps, name)(*args, **kwargs)
    if how == "reboot":
        sim.reboot()
        rig.poll_for(15_000)
    else:
        if how == "wake":
            await gps.sleep()
        await getattr(gps, how)()
    rig.holds(wanted)


@SCENARIOS.add(*SETTINGS)
async def a_program_may_start_with_its_module(rig, name):
    gps, sim = rig.open("L76K", baudrate=115200, pcas_deaf_ms=2950)
    sim.reboot()
    rig.clock.sleep_ms(400)
    sim.read()  # the UART was not yet open for its greeting
    args, kwargs, wanted = SETTINGS[name]
    await getattr(gps, name)(*args, **kwargs)
    rig.holds(wanted)


@SCENARIOS.add()
async def a_command_straight_after_a_restart_is_not_lost(rig):
    gps, sim = await rig.start("L76K", baudrate=115200, pcas_deaf_ms=2950)
    await gps.set_message("gsv", 0)
    await gps.restart()
    await gps.save()
    sim.reboot()
    rig.holds({"GSV": 0})


@SCENARIOS.add()
async def a_module_that_listens_is_not_kept_waiting(rig):
    gps, _ = await rig.start("L76K", pins=("wake",), baudrate=115200)
    await gps.set_sentences(antenna=0)
    await gps.sleep()
    began = rig.clock.now_ms
    await gps.wake()
    assert rig.clock.now_ms - began < 2000


@SCENARIOS.add(("ephemeris", "hot"), ("almanac", "warm"), ("rtc", "factory"), ("settings", "hot"))
async def clear_takes_a_start_that_clears(rig, data, start):
    gps, sim = rig.open("L76K", cold_start_ms=20_000)
    await gps.wait_fix(30_000)
    began = rig.clock.now_ms
    await gps.clear(data, start=start)
    await gps.wait_fix(30_000)
    assert rig.clock.now_ms - began >= 20_000


# The bits are those of the manual's navBbrMask.
@SCENARIOS.add(*enumerate("health ionosphere position drift oscillator utc rtc".split(), 2))
async def clear_sends_the_manuals_mask_for_what_no_start_clears(rig, bit, data):
    gps, _ = await rig.start("L76K")
    await gps.clear(data)
    same(rig.uart.count(b"\x06\x02" + (1 << bit).to_bytes(2, "little") + b"\x01\x00"), 1)


@SCENARIOS.add(*[(pin, rmc) for pin in ("wake", "power") for rmc in (9, 0)])
async def a_module_that_says_little_wakes(rig, pin, rmc):
    gps, sim = await rig.start("L76K", pins=(pin,))
    await gps.set_sentences(rmc=rmc, others=0)
    await gps.save()
    for _ in range(5):
        await gps.sleep()
        rig.clock.sleep_ms(1700)
        await gps.wake()
        await gps.wake(1000)  # awake already
        same((sim.awake, rig.driver.asleep, rig.frames), (True, False, []))


@SCENARIOS.add(0, 700, 5000)
async def a_dead_module_does_not_wake(rig, timeout_ms):
    gps, sim = await rig.start("L76K", pins=("wake",))
    await gps.sleep()
    sim.hang()
    began = rig.clock.now_ms
    error = await raises(Timeout, gps.wake, timeout_ms)
    assert "did not wake in %d ms" % timeout_ms in str(error)
    assert timeout_ms <= rig.clock.now_ms - began < timeout_ms + 100
