"""Scenarios for the u-blox driver, on each generation."""

from driver_rig import Scenarios, raises, same
from gnss import CommandError, Timeout, UBlox, Unsupported
from gnss_sim import SimI2C

SCENARIOS = Scenarios()
add = SCENARIOS.add

GENERATIONS = (6, 7, 8, 9, 10)
OLD_AND_NEW = (8, 10)
NOON = 1_768_478_400  # date -u -d '2026-01-15 12:00' +%s
PLACE = (-334_489_000, -1_706_693_000)
USUAL_RATES = {"gga": 1, "gll": 1, "gsa": 1, "gsv": 1, "rmc": 1, "vtg": 1, "gst": 0, "zda": 0}

# Each verb, its arguments, and the start of the packet that an M8 could refuse.
VERBS = (
    ("version", (), None),
    ("get_antenna", (), None),
    ("restart", (), None),
    ("sleep", (60,), None),
    ("save", (), b"\xb5\x62\x06\x09"),
    ("set_baudrate", (115200,), b"\xb5\x62\x06\x00"),
    ("set_interval", (2000,), b"\xb5\x62\x06\x08"),
    ("get_interval", (), b"\xb5\x62\x06\x08"),
    ("set_sentences", (1,), b"\xb5\x62\x06\x01"),
    ("get_sentences", (), b"\xb5\x62\x06\x01"),
    ("set_constellations", ("GPS",), b"\xb5\x62\x06\x3e"),
    ("get_constellations", (), b"\xb5\x62\x06\x3e"),
    ("set_motion", ("sea",), b"\xb5\x62\x06\x24"),
    ("assist", (NOON,), b"\xb5\x62\x13\x40"),
)


@add(*GENERATIONS)
async def settings_are_made_and_read_back(rig, generation):
    gps, sim = await rig.start("UBlox", generation=generation)
    same(await gps.get_sentences(), USUAL_RATES)
    same(rig.driver.generation, generation)
    await gps.set_baudrate(115200)
    await gps.set_sentences(gsv=5, zda=1, gll=0)
    await gps.set_interval(250)
    await gps.set_motion("balloon")
    rig.holds({"baudrate": 115200, "GSV": 5, "ZDA": 1, "GLL": 0, "interval_ms": 250, "motion": 6})
    same(await gps.get_interval(), 250)
    same(await gps.get_sentences(), dict(USUAL_RATES, gsv=5, zda=1, gll=0))
    same(rig.uart.count(b"\xb5\x62\x06\x8a") > 0, generation >= 9)
    sim.antenna = "short"
    rig.poll_for(500)
    same(rig.driver.antenna, "short")


@add(*GENERATIONS)
async def the_antenna_is_asked_for(rig, generation):
    gps, sim = rig.open("UBlox", generation=generation)
    sim.antenna = "open"
    rig.clock.sleep_ms(500)
    sim.read()
    same((await gps.get_antenna(), rig.driver.antenna), ("open", "open"))


@add(*[row for row in VERBS if row[2]])
async def a_refusal_is_raised(rig, verb, arguments, start):
    gps, sim = await rig.start("UBlox")
    rig.uart.trip = start, sim.refuse
    await raises(CommandError, getattr(gps, verb), *arguments)
    rig.uart.trip = None
    await getattr(gps, verb)(*arguments)


@add(*VERBS)
async def a_dead_module_times_out(rig, verb, arguments, _):
    gps, sim = await rig.start("UBlox")
    await gps.get_interval()
    sim.hang()
    rig.poll_for(200)
    assert "clone" not in str(await raises(Timeout, getattr(gps, verb), *arguments))


@add(*VERBS)
async def a_clone_gives_fixes_and_is_named(rig, verb, arguments, _):
    gps, _ = await rig.start("UBlox", clone=True, generation=6)
    assert "clone" in str(await raises(Timeout, getattr(gps, verb), *arguments))
    await gps.wait_fix(2000)


@add()
async def a_clone_sleeps_by_its_power_pin(rig):
    gps, sim = await rig.start("UBlox", clone=True, pins=("power",))
    await gps.sleep()
    assert not sim.awake
    await gps.wake()
    await gps.wait_fix(5000)


@add()
async def bad_arguments_send_nothing(rig):
    gps, _ = await rig.start("UBlox")
    for verb, arguments in (
        ("restart", ("tepid",)),
        ("set_baudrate", (9601,)),
        ("set_interval", (49,)),
        ("set_interval", (0.5,)),
        ("set_sentences", ()),
        ("set_sentences", (256,)),
        ("set_constellations", ()),
        ("set_constellations", ("gps",)),
        ("set_motion", ("rocket",)),
        ("assist", (0,)),
        ("sleep", (13 * 86400,)),
    ):
        await raises(ValueError, getattr(gps, verb), *arguments)
    await raises(ValueError, gps.set_sentences, xyz=1)
    same(rig.uart.written, [])


@add((4, 1), (6, 4096), (7, 1), (7, 5), (7, 4096), (20, 4096))
async def a_version_of_any_length_is_read(rig, extensions, most):
    gps, sim = await rig.start("UBlox", generation=10, extensions=extensions, rxbuf=4096)
    rig.split(most)
    sim.corrupt_replies(1)
    same((await gps.version(), rig.driver.generation), ("ROM SPG 5.10 (7b202e)", 10))
    same(rig.uart.count(b"\xb5\x62\x0a\x04"), 2)


@add(*OLD_AND_NEW)
async def a_late_acknowledgement_confirms_no_other_command(rig, generation):
    gps, sim = await rig.start("UBlox", generation=generation)
    await gps.version()
    sim.delay_replies(2500)
    await gps.set_sentences(gll=0)  # sent twice, and acknowledged twice
    rig.uart.trip = (b"\x06\x01" if generation == 8 else b"\x06\x8a"), sim.refuse
    await raises(CommandError, gps.set_sentences, vtg=0)


@add(*GENERATIONS)
async def nmea_is_turned_on_for_a_program_that_only_waits(rig, generation):
    _, sim = await rig.start("UBlox", generation=generation, output="ubx")
    rig.holds({"nmea_out": 1, "ubx_out": 1, "RMC": 1, "GGA": 1, "NAV": 1})
    sim.reboot()  # which it does without a word
    rig.poll_for(1000)
    rig.times.clear()
    rig.poll_for(8000)
    assert rig.times


@add(*OLD_AND_NEW)
async def turning_nmea_on_keeps_the_users_rates(rig, generation):
    gps, _ = rig.open("UBlox", generation=generation, output="ubx")
    await gps.set_sentences(gsv=0, gga=2)
    await gps.wait_fix(10_000)
    rig.holds({"GSV": 0, "GGA": 2, "RMC": 1})
    await gps.sleep(20)
    await gps.wake()
    rig.holds({"nmea_out": 1, "GSV": 0, "GGA": 2, "RMC": 1})
    await gps.set_sentences(others=0)
    rig.uart.written.clear()
    rig.poll_for(10_000)
    same(rig.uart.written, [])


@add()
async def ubx_beside_nmea_is_left_alone(rig):
    gps, _ = await rig.start("UBlox", output="ubx")
    await gps.set_interval(5000)
    rig.uart.written.clear()
    rig.poll_for(30_000)
    same(rig.uart.written, [])


@add(*OLD_AND_NEW)
async def a_port_that_sends_only_nmea_is_opened(rig, generation):
    gps, sim = await rig.start("UBlox", generation=generation, output="nmea", baudrate=19200)
    await gps.set_motion("sea")
    sim.reboot()
    rig.poll_for(8000)
    rig.holds({"motion": 5, "baudrate": 19200})


@add()
async def an_unknown_baud_rate_is_never_sent(rig):
    gps, sim = await rig.start("UBlox", output="nmea", baudrate=38400, bare="mute")
    await raises(Timeout, gps.version)
    same(sim.module_baudrate, 38400)


@add(
    (7, "GLONASS"),
    (8, "GPS", "GLONASS", "Galileo"),
    (9, "GPS", "BeiDou"),
    (10, "GPS", "GLONASS", "BeiDou"),
)
async def constellations_are_chosen(rig, generation, *systems):
    gps, _ = await rig.start("UBlox", generation=generation)
    await gps.set_constellations(*systems)
    rig.uart.written.clear()
    same(await gps.get_constellations(), systems)
    same(len(rig.uart.written), 1)  # it was listening again
    rig.poll_for(3000)
    same({satellite.system for satellite in rig.driver.sky}, set(systems))


@add()
async def constellations_that_a_module_lacks(rig):
    gps, _ = await rig.start("UBlox", generation=6)
    await gps.set_constellations("GPS")
    same(await gps.get_constellations(), ("GPS",))
    await raises(Unsupported, gps.set_constellations, "GPS", "GLONASS")
    gps, _ = await rig.start("UBlox", generation=7)
    await raises(Unsupported, gps.set_constellations, "Galileo")
    await raises(CommandError, gps.set_constellations, "GPS", "GLONASS")


@add()
async def an_interval_must_fit_the_line(rig):
    gps, _ = await rig.start("UBlox")
    await raises(ValueError, gps.set_interval, 200)
    await gps.set_sentences(rmc=1, gga=1, others=0)
    await gps.set_interval(200)
    await raises(ValueError, gps.set_sentences, gsv=1)
    await raises(ValueError, gps.set_baudrate, 4800)
    rig.holds({"interval_ms": 200, "GSV": 0, "baudrate": 9600})


@add(*OLD_AND_NEW)
async def a_short_interval_is_restored_after_the_sentences(rig, generation):
    gps, sim = await rig.start("UBlox", generation=generation, baudrate=9600)
    await gps.set_sentences(rmc=1, others=0)
    await gps.set_interval(100)
    await gps.set_sentences(rmc=1, others=0)
    sim.reboot()
    rig.poll_for(20_000)
    rig.holds({"interval_ms": 100, "GSV": 0})
    same(rig.driver.is_recovering(), False)


@add(*OLD_AND_NEW)
async def a_rare_sentence_is_turned_on_too(rig, generation):
    gps, _ = rig.open("UBlox", generation=generation, output="ubx")
    await gps.set_sentences(rmc=2, others=0)
    rig.poll_for(15_000)
    rig.holds({"nmea_out": 1, "RMC": 2, "GGA": 0})


@add(*OLD_AND_NEW)
async def naming_a_sentence_ends_the_silence_of_a_ubx_port(rig, generation):
    gps, sim = rig.open("UBlox", generation=generation, output="ubx")
    sim._saved["rates"] = dict(sim._saved["rates"], NAV=0)
    sim.reboot()
    await raises(Timeout, gps.wait_fix, 4000)
    await gps.set_sentences(rmc=1)
    assert (await gps.wait_fix(8000)).valid


@add(*[(generation, how) for generation in OLD_AND_NEW for how in ("reboot", "sleep", "reset")])
async def settings_come_back(rig, generation, how):
    gps, sim = await rig.start("UBlox", generation=generation, pins=("reset",))
    await gps.set_baudrate(115200)
    await gps.set_constellations("GPS", "Galileo")
    await gps.set_motion("automotive")
    await gps.set_interval(500)
    if how == "reboot":
        sim.reboot()
        rig.poll_for(30_000)
    elif how == "sleep":
        await gps.sleep()
        await gps.wake()
    else:
        await gps.reset()
    rig.holds({"baudrate": 115200, "motion": 4, "interval_ms": 500})
    rig.holds({"constellations": ("GPS", "Galileo")})
    await gps.wait_fix(5000)


@add((8, "mute"), (10, "telling"))
async def a_uart_without_init(rig, generation, bare):
    gps, sim = await rig.start("UBlox", generation=generation, bare=bare)
    await raises(Unsupported, gps.set_baudrate, 115200)
    await raises(Unsupported, gps.restart, "factory")
    await gps.set_motion("pedestrian")
    sim.reboot()
    rig.poll_for(3000)
    rig.holds({"motion": 3})
    await gps.sleep(5)
    rig.poll_for(9000)
    rig.holds({"motion": 3})


@add(*GENERATIONS)
async def a_timed_sleep_ends_by_itself(rig, generation):
    gps, sim = await rig.start("UBlox", generation=generation)
    await gps.sleep(30)
    rig.clock.sleep_ms(28_500)
    assert not sim.awake
    rig.clock.sleep_ms(1500)
    assert sim.awake
    await gps.wait_fix(5000)


@add()
async def a_sleep_that_is_ignored_is_repeated_and_then_raised(rig):
    gps, sim = await rig.start("UBlox")
    rig.uart.trip = b"\xb5\x62\x02\x41", sim.refuse
    await raises(CommandError, gps.sleep, 30)
    same((rig.uart.count(b"\xb5\x62\x02\x41"), rig.driver.asleep), (2, False))


@add(*OLD_AND_NEW)
async def restarts(rig, generation):
    gps, sim = rig.open("UBlox", generation=generation, cold_start_ms=20_000)
    usual = sim.module_baudrate
    await gps.set_baudrate(57600)
    await gps.set_motion("sea")
    for start, least, most in (
        ("hot", 1000, 5000),
        ("warm", 14_000, 19_000),
        ("cold", 19_500, 23_000),
    ):
        await gps.wait_fix(25_000)
        began = rig.clock.now_ms
        await gps.restart(start)
        rig.poll_for(500)
        await gps.wait_fix(25_000)
        assert least < rig.clock.now_ms - began < most, start
    await gps.save()
    sim.reboot()
    rig.holds({"motion": 5, "baudrate": 57600})
    await gps.restart("factory")
    await gps.wait_fix(25_000)
    rig.holds({"motion": 0, "baudrate": usual})


@add(*GENERATIONS)
async def assistance_arrives(rig, generation):
    gps, sim = await rig.start("UBlox", generation=generation)
    await gps.get_interval()
    rig.poll_for(1900 - sim.unix_ms() % 1000)  # the line is quiet
    sim.delay_replies(1600)  # and yet the time is right when it is sent
    await gps.assist(NOON, PLACE)
    # That day is the Thursday of GPS week 2401, and GPS time is 18 s ahead.
    time = (2401, ((4 * 24 + 12) * 3600 + 20) * 1000) if generation < 8 else (2026, 1, 15, 12, 0, 2)
    same(sim.assistance, {"time": time, "position": PLACE})


@add(*OLD_AND_NEW)
async def settings_are_for_the_i2c_port(rig, generation):
    _, sim = rig.open("UBlox", generation=generation, output="ubx")
    gps = rig.driver = UBlox(SimI2C(sim), clock=rig.clock)
    gps.wait_fix(10_000)
    gps.set_sentences(gsv=3)
    gps.set_interval(100)
    same(gps.get_sentences()["gsv"], 3)
    rig.holds({"GSV": 3, "other_port": {}, "interval_ms": 100})
    try:
        gps.sleep()
    except ValueError:
        gps.sleep(10)
    assert not sim.awake
    rig.poll_for(8000)
    assert not sim.awake
    gps.wait_fix(10_000)
    rig.holds({"GSV": 3})
