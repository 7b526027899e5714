"""The LC76G, LC86G and LC29H: each verb's success, refusal and silence, and their traps."""

from driver_rig import Scenarios, raises, same
from gnss import CommandError, Timeout, Unsupported

from scenarios.verbs import WRONG, refusal, silence, success

SCENARIOS = Scenarios()
VERBS = []
START_S = 1_768_478_400  # date -u -d '2026-01-15 12:00' +%s
PLACE = (-334_489_000, -1_706_693_000)
FAILED = CommandError, 2, "sending failed"


def verb(name, *args, sends, kwargs=None, gives=None, sets=None, **outcomes):
    row = {"args": args, "kwargs": kwargs or {}, "sends": sends, "gives": gives, "sets": sets or {}}
    row.update({"tries": 3, "refusal": FAILED})
    row.update(outcomes)
    VERBS.append(("Airoha", name, row))


# fmt: off
verb("version", sends=b"$PQTMVERNO*", gives="LC76GABNR12A05S 2025/09/25 10:10:11",
     refusal=(CommandError, 2, "execution failed"))
verb("save", sends=b"$PAIR513*3D")
verb("restart", "warm", sends=b"$PAIR005*3F", tries=1)
verb("set_baudrate", 460800, sends=b"$PAIR864,0,0,460800*", sets={"baudrate": 460800})
verb("set_interval", 500, sends=b"$PAIR050,500*", sets={"interval_ms": 500})
verb("get_interval", sends=b"$PAIR051*", gives=1000)
verb("set_sentences", kwargs={"gsv": 20}, sends=b"$PAIR062,3,20*", sets={"GSV": 20, "GGA": 1})
verb("get_sentences", sends=b"$PAIR063,4*",
     gives={"gga": 1, "gll": 1, "gsa": 1, "gsv": 1, "rmc": 1, "vtg": 1})
verb("set_constellations", "BeiDou", "GPS", sends=b"$PAIR066,1,0,0,1,0,0*",
     sets={"constellations": ("GPS", "BeiDou")})
verb("get_constellations", sends=b"$PAIR067*",
     gives=("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS"))
verb("set_motion", "balloon", sends=b"$PAIR080,3*", sets={"motion": 3})
verb("assist", START_S, PLACE, sends=b"$PAIR600,-33.448900,-170.669300,")
verb("sleep", 10, sends=b"$PAIR650,10*", pins=("wake",), tries=31)
# fmt: on

for outcome in success, refusal, silence:
    SCENARIOS.add(*VERBS)(outcome)


async def _make_settings(gps):
    await gps.set_sentences(gsv=10, gsa=10)
    await gps.set_interval(100)
    await gps.set_motion("balloon")
    await gps.set_constellations("GPS", "GLONASS", "Galileo", "BeiDou")
    await gps.set_sentences(gsv=20, gsa=20)
    systems = "GPS", "GLONASS", "Galileo", "BeiDou"
    return {"GSV": 20, "interval_ms": 100, "motion": 3, "constellations": systems}


@SCENARIOS.add(("with init", None), ("bare", "mute"))
async def settings_return_after_a_reboot_and_the_restarts_end(rig, _, bare):
    gps, sim = await rig.start("Airoha", bare=bare, rxbuf=2048)
    settings = await _make_settings(gps)
    await gps.version()
    rig.uart.written.clear()
    sim.reboot()
    rig.poll_for(9000)
    rig.holds(settings)
    same((rig.uart.count(b"$PAIR050,"), rig.uart.count(b"$PAIR066,")), (1, 1))
    names = [command[:8] for command in rig.uart.written]
    assert names[: names.index(b"$PAIR050")].count(b"$PAIR062") == 2  # or the line would be full
    same(rig.driver.is_recovering(), False)


@SCENARIOS.add()
async def a_setting_that_is_acknowledged_but_not_taken(rig):
    gps, sim = await rig.start("Airoha")
    await gps.set_constellations("GPS")
    sim._pair_066 = lambda fields: sim._order_restart(0)
    error = await raises(CommandError, gps.set_constellations, "GPS", "QZSS")
    assert "did not take" in str(error)
    sim.reboot()
    rig.uart.written.clear()
    rig.poll_for(9000)
    same(rig.uart.count(b"$PAIR066,"), 1)


@SCENARIOS.add()
async def a_full_line_is_refused(rig):
    gps, sim = await rig.start("Airoha", rxbuf=2048)
    assert "set_sentences" in str(await raises(ValueError, gps.set_interval, 100))
    await gps.set_sentences(gsv=10, gsa=10)
    await gps.set_interval(100)
    await raises(ValueError, gps.set_sentences, others=1)
    await raises(ValueError, gps.set_baudrate, 19200)
    rig.holds({"GSV": 10, "interval_ms": 100, "baudrate": 115200})
    await gps.set_baudrate(230400)
    rig.holds({"GSV": 10, "interval_ms": 100, "baudrate": 230400})
    await gps.set_sentences(others=1)


@SCENARIOS.add()
async def a_save_above_1_hz_stops_the_engine(rig):
    gps, sim = await rig.start("Airoha")
    await gps.set_interval(500)
    await gps.save()
    await gps.save()  # too soon for the engine, unless the driver waits
    assert (await gps.wait_fix(3000)).valid
    sim.reboot()
    same(sim.settings["interval_ms"], 500)


@SCENARIOS.add("refused", "interrupted")
async def a_failed_save_does_not_leave_the_engine_off(rig, how):
    gps, sim = await rig.start("Airoha")
    await gps.set_interval(500)
    if how == "refused":
        rig.uart.trip = b"$PAIR513", sim.refuse
        await raises(CommandError, gps.save)
    else:
        rig.uart.trip = b"$PAIR513", lambda: setattr(sim, "connected", False)
        await raises(Timeout, gps.save)
        sim.connected = True
    same(sim.awake, False)
    assert (await gps.wait_fix(10_000)).valid


@SCENARIOS.add()
async def wake_starts_an_engine_that_a_save_left_off(rig):
    gps, sim = await rig.start("Airoha")
    await gps.set_interval(500)
    rig.uart.trip = b"$PAIR513", lambda: setattr(sim, "connected", False)
    await raises(Timeout, gps.save)
    rig.poll_for(20_000)
    sim.connected = True
    rig.poll_for(5000)
    same(sim.awake, False)
    await gps.wake()
    assert (await gps.wait_fix(10_000)).valid


@SCENARIOS.add()
async def a_rate_too_low_for_the_default_sentences_is_refused(rig):
    gps, _ = await rig.start("Airoha")
    await gps.set_sentences(rmc=1, others=0)
    assert "19200" in str(await raises(ValueError, gps.set_baudrate, 9600))
    rig.holds({"baudrate": 115200})


@SCENARIOS.add(
    ("LC76GPA", "set_interval", 500),
    ("LC29HEA", "set_constellations", "GPS"),
    ("LC29HEA", "set_motion", "general"),
    ("LC29H", "set_motion", "balloon"),
    ("LC76G", "set_motion", "automotive"),
    ("LC76G", "set_motion", "sea"),
)
async def what_a_model_lacks_is_unsupported(rig, model, name, value):
    gps, sim = await rig.start("Airoha", model=model)
    await raises(Unsupported, getattr(gps, name), value)
    assert (await gps.version()).startswith(model)


@SCENARIOS.add()
async def a_combination_that_is_not_listed_is_refused(rig):
    gps, _ = await rig.start("Airoha")
    error = await raises(CommandError, gps.set_constellations, "GPS", "GLONASS", "Galileo")
    same(error.code, 4)


@SCENARIOS.add()
async def a_factory_start_forgets_the_settings(rig):
    gps, _ = await rig.start("Airoha")
    await gps.set_motion("stationary")
    await gps.save()
    await gps.restart("factory")
    rig.poll_for(1000)
    rig.holds({"motion": 0})


@SCENARIOS.add()
async def a_rate_that_the_module_kept_is_found_by_wake(rig):
    gps, sim = await rig.start("Airoha")
    sim.module_baudrate = 460800
    await gps.wake(2000)
    assert (await gps.wait_fix(3000)).valid


@SCENARIOS.add()
async def a_module_that_will_not_reboot_keeps_its_old_rate(rig):
    gps, sim = await rig.start("Airoha")
    rig.uart.trip = b"$PAIR023", lambda: sim.refuse(1, 3)
    assert "stayed at 115200" in str(await raises(CommandError, gps.set_baudrate, 57600))
    assert (await gps.wait_fix(3000)).valid
    sim.reboot()
    assert (await gps.wait_fix(30_000)).valid
    same(sim.module_baudrate, 57600)


@SCENARIOS.add()
async def without_init_the_rate_stays(rig):
    gps, _ = await rig.start("Airoha", bare="telling")
    await raises(Unsupported, gps.set_baudrate, 9600)
    same(rig.uart.written, [])


@SCENARIOS.add(("LC76G", True), ("LC86G", True), ("LC29H", False))
async def the_return_of_power_wakes_some(rig, model, wakes):
    gps, sim = await rig.start("Airoha", model=model, pins=("power",))
    await gps.sleep(600)
    same((sim.awake, sim.power_pin.value()), (False, 0))
    if wakes:
        await gps.wake()
    else:
        await raises(Timeout, gps.wake)
    same(sim.awake, wakes)


@SCENARIOS.add("LC76G", "LC29H")
async def backup_survives_missed_commands_and_a_lost_acknowledgement(rig, model):
    options = {"backup_misses": 24, "backup_ack": False}
    gps, sim = await rig.start("Airoha", model=model, pins=("power", "wake"), **options)
    await gps.set_motion("pedestrian")
    await gps.sleep()
    same((sim.awake, sim.power_pin.value()), (False, 1))
    await gps.wake()
    rig.holds({"motion": 1})


@SCENARIOS.add()
async def the_time_of_an_assist_moves_on_while_it_waits(rig):
    gps, sim = await rig.start("Airoha")
    rig.driver.timeout_ms = 4000
    sim.drop_commands(1)
    await gps.assist(sim.unix_ms() // 1000, PLACE, accuracy_m=30_000)
    same(rig.uart.count(b"$PAIR590,"), 2)
    assert abs(sim.aiding["time_error_ms"]) < 1500
    same((sim.aiding["position"], sim.aiding["accuracy_m"]), (PLACE, 30_000))
    sim.reboot()
    rig.poll_for(2000)
    same(rig.uart.count(b"$PAIR590,"), 2)


@SCENARIOS.add()
async def what_is_too_rough_is_not_sent(rig):
    gps, sim = await rig.start("Airoha")
    await raises(Unsupported, gps.assist, START_S, PLACE, accuracy_s=4)
    same(sim.aiding, {})
    await gps.assist(START_S, PLACE, accuracy_m=30_001)
    same(list(sim.aiding), ["time_error_ms"])


@SCENARIOS.add()
async def bad_arguments_send_nothing(rig):
    gps, _ = rig.open("Airoha")
    for value in WRONG:
        for (
            name
        ) in "restart set_baudrate set_interval set_constellations set_motion assist".split():
            await raises(ValueError, getattr(gps, name), value)
        await raises(ValueError, gps.set_sentences, gga=value)
        await raises(ValueError, gps.assist, START_S, accuracy_s=value)
        await raises(ValueError, gps.assist, START_S, accuracy_m=value)
    for position in (33.4, 70.6), (900_000_001, 0), rig.driver.fix, "here":
        await raises(ValueError, gps.assist, START_S, position)
    await raises(ValueError, gps.assist, START_S - 946_684_800)  # counted from 2000
    await raises(ValueError, gps.set_constellations)
    same(rig.uart.written, [])


@SCENARIOS.add("LC02H", "L76K", "BC20", "GX60x")
async def a_manual_with_no_motion_model_or_assisted_start(rig, family):
    gps, _ = rig.open(family)
    await raises(Unsupported, gps.set_motion, "balloon")
    await raises(Unsupported, gps.assist, START_S, PLACE)
    same(rig.uart.written, [])
