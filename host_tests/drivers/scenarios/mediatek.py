"""A MediaTek's verbs, its two ways to sleep and its antenna. Expected bytes are other drivers'."""

from driver_rig import Scenarios, raises, same
from gnss import CommandError, Error, Timeout, Unsupported
from gnss_sim import Route

from scenarios.contract import once

SCENARIOS = Scenarios()
NOON = 1_768_478_400  # date -u -d '2026-01-15 12:00' +%s
DEFAULT_RATES = {"gga": 1, "gll": 0, "gsa": 1, "gsv": 5, "rmc": 1, "vtg": 1, "zda": 0}

# The verb, its arguments, the start of its command, what it gives and what it sets.
VERBS = (
    ("version", (), b"$PMTK605*31", "AXN_5.1.7_3333_19020118,0027,PA1010D,1.0", {}),
    ("get_interval", (), b"$PMTK400*36", 1000, {}),
    ("get_sentences", (), b"$PMTK414*33", DEFAULT_RATES, {}),
    ("get_constellations", (), b"$PMTK355*31", ("GPS", "GLONASS"), {}),
    ("set_interval", (5000,), b"$PMTK220,5000*1B", None, {"fix_interval_ms": 5000}),
    ("set_sentences", (2,), b"$PMTK314,2,2,2,2,2,2,0,", None, {"GLL": 2, "ZDA": 2}),
    (
        "set_constellations",
        ("GPS", "BeiDou"),
        b"$PMTK353,1,0,0,0,1*2B",
        None,
        {"constellations": ("GPS", "BeiDou")},
    ),
    ("set_motion", ("balloon",), b"$PMTK886,3*2B", None, {"motion": "balloon"}),
    ("set_baudrate", (38400,), b"$PMTK251,38400*27", None, {"baudrate": 38400}),
    ("assist", (NOON,), b"$PMTK740,2026,01,15,12,00,0", None, {}),
    ("restart", (), b"$PMTK101*32", None, {}),
    ("sleep", (), b"$PMTK161,0*28", None, {}),
)
KEPT = {
    "baudrate": 115200,
    "interval_ms": 100,
    "fix_interval_ms": 100,
    "constellations": ("GPS", "Galileo"),
    "motion": "fitness",
    "GSA": 0,
    "antenna": 1,
}


def start(rig, **options):
    return rig.start("MediaTek", **options)


async def configure(gps):
    await gps.set_baudrate(115200)
    await gps.set_interval(100)
    await gps.set_motion("pedestrian")
    await gps.set_sentences(gsa=0, antenna=1)
    await gps.set_constellations("GPS", "Galileo")


@SCENARIOS.add(*VERBS)
async def a_verb_succeeds(rig, name, args, command, gives, sets):
    gps, _ = await start(rig)
    same(await getattr(gps, name)(*args), gives)
    same(rig.uart.count(command), 1)
    rig.holds(sets)
    same(rig.frames, [])


@SCENARIOS.add(*VERBS)
async def a_verb_is_refused(rig, name, args, command, *_):
    gps, sim = await start(rig)
    before = sim.settings
    once(rig, command, sim.refuse)
    error = await raises(CommandError, getattr(gps, name), *args)
    same(error.code, None if name == "set_baudrate" else 2)
    same(sim.settings, before)
    same(await gps.get_interval(), 1000)


@SCENARIOS.add(*VERBS)
async def a_verb_meets_silence(rig, name, args, *_):
    gps, sim = await start(rig)
    sim.connected = False
    await raises(Timeout, getattr(gps, name), *args)
    sim.connected = True
    same(await gps.get_interval(), 1000)


@SCENARIOS.add(*[row for row in VERBS if row[0] not in ("restart", "set_baudrate")])
async def a_verb_outlives_a_lost_reply(rig, name, args, command, gives, sets):
    gps, sim = await start(rig, bare="mute")
    once(rig, command, sim.drop_replies)
    same(await getattr(gps, name)(*args), gives)
    rig.holds(sets)
    rig.poll_for(2000)
    same(sim.awake, name != "sleep")


@SCENARIOS.add()
async def bad_arguments_send_nothing(rig):
    gps, _ = await start(rig)
    for verb, *args in (
        (gps.set_interval, 99),
        (gps.set_interval, 1500),
        (gps.set_baudrate, 1234),
        (gps.set_sentences, 6),
        (gps.set_constellations, "QZSS"),
        (gps.set_constellations, "GPS", None),
        (gps.set_constellations, "GLONASS", "BeiDou"),
        (gps.set_motion, "rocket"),
        (gps.restart, "tepid"),
        (gps.assist, NOON * 1000),
    ):
        await raises(ValueError, verb, *args)
    await raises(ValueError, gps.set_sentences, gst=1)
    await raises(ValueError, gps.set_sentences, antenna=2)
    await raises(Unsupported, gps.set_motion, "sea")
    await raises(Unsupported, gps.assist, NOON, accuracy_s=4)
    await raises(Unsupported, gps.save)
    same(rig.uart.written, [])


@SCENARIOS.add()
async def an_mt3339_says_what_it_lacks(rig):
    gps, _ = await start(rig, chip="MT3339", baudrate=57600)
    await raises(Unsupported, gps.set_motion, "balloon")
    await raises(Unsupported, gps.set_constellations, "GPS", "GLONASS")
    await raises(Unsupported, gps.get_constellations)
    await gps.set_sentences(zda=3)
    same(await gps.get_sentences(), dict(DEFAULT_RATES, zda=3))
    await gps.set_interval(100)
    rig.holds({"interval_ms": 100, "fix_interval_ms": 200})


@SCENARIOS.add()
async def positions_do_not_repeat_at_a_short_interval(rig):
    gps, _ = await start(rig, baudrate=115200)
    await gps.set_interval(200)
    latitudes = set()
    for _ in range(5):
        latitudes.add((await gps.wait_fix(500)).lat_e7)
    same(len(latitudes), 5)


@SCENARIOS.add()
async def an_interval_is_restored_after_the_sentences_that_make_room_for_it(rig):
    gps, sim = await start(rig)
    await raises(CommandError, gps.set_interval, 200)
    await gps.set_sentences(rmc=1, others=0)
    await gps.set_interval(200)
    await gps.set_sentences(gga=1)
    sim.reboot()
    rig.poll_for(4000)
    rig.holds({"interval_ms": 200, "RMC": 1, "GGA": 1, "GSA": 0})


@SCENARIOS.add("reboot", "restart", "standby", "wake", "power", "reset")
async def settings_come_back(rig, way):
    gps, sim = await start(rig, pins=[way] if way in ("wake", "power", "reset") else [])
    await configure(gps)
    if way == "reboot":
        sim.reboot()
        rig.poll_for(15_000)
    elif way in ("restart", "reset"):
        await getattr(gps, way)()
    else:
        await gps.sleep()
        rig.poll_for(1000)
        same(sim.awake, False)
        await gps.wake()
    rig.holds(KEPT)
    await gps.wait_fix(5000)


@SCENARIOS.add()
async def the_restart_after_new_constellations_causes_no_other(rig):
    gps, sim = await start(rig)
    await gps.set_constellations("GPS")
    await gps.sleep()
    await gps.wake()
    same(rig.uart.count(b"PMTK353"), 1)
    sim.reboot()
    rig.poll_for(4000)
    rig.uart.written.clear()
    rig.poll_for(4000)
    same(rig.uart.written, [])
    rig.holds({"constellations": ("GPS",)})


@SCENARIOS.add()
async def constellations_that_the_module_alters_are_an_error(rig):
    gps, sim = await start(rig)

    def answer_otherwise():
        sim.drop_commands()
        sim.inject(b"$PMTK001,353,3,1,0,0,0,0,1*35\r\n")

    once(rig, b"PMTK353", answer_otherwise)
    await raises(CommandError, gps.set_constellations, "GPS", "Galileo")


@SCENARIOS.add(9600, 115200)
async def a_factory_start_forgets_everything(rig, baudrate):
    gps, sim = await start(rig)
    before = sim.settings
    await gps.set_baudrate(baudrate)
    await gps.set_motion("balloon")
    await gps.restart("factory")
    await gps.wait_fix(5000)
    same(sim.settings, before)


@SCENARIOS.add()
async def a_uart_without_init_is_not_stranded(rig):
    gps, sim = await start(rig, bare="telling", baudrate=57600)
    await raises(Unsupported, gps.set_baudrate, 9600)
    await raises(Unsupported, gps.restart, "factory")
    await raises(Unsupported, gps.sleep)
    await gps.set_sentences(vtg=0)
    await gps.sleep(force=True)
    sim.reboot()
    rig.poll_for(3000)
    rig.holds({"VTG": 0})


@SCENARIOS.add()
async def nothing_is_sent_during_standby(rig):
    gps, sim = await start(rig)
    await gps.set_sentences(vtg=0)
    await gps.sleep(8)
    rig.uart.written.clear()
    rig.poll_for(6000)
    for verb in gps.version, gps.restart, gps.sleep:
        await raises(Error, verb)
    await raises(Error, gps.send, "PMTK000")
    await raises(Timeout, gps.wait_fix, 500)
    same((rig.uart.written, sim.awake), ([], False))
    rig.poll_for(3000)
    same((rig.driver.asleep, sim.awake), (False, True))


@SCENARIOS.add()
async def a_late_acknowledgement_of_standby_is_not_trusted(rig):
    gps, sim = await start(rig)
    once(rig, b"PMTK161", lambda: sim.delay_replies(2300))
    await gps.sleep()
    rig.poll_for(3000)
    same((rig.driver.asleep, sim.awake), (True, False))


@SCENARIOS.add("version", "wake", "restart")
async def a_standby_from_before_the_program_is_ended(rig, name):
    gps, sim = rig.open("MediaTek")
    sim.write(b"$PMTK161,0*28\r\n")
    rig.poll_for(1000)
    same(sim.awake, False)
    await getattr(gps, name)()
    await gps.wait_fix(5000)


@SCENARIOS.add(0, 1)
async def backup_lasts_until_the_pin_ends_it(rig, acknowledged):
    gps, sim = await start(rig, pins=["wake"], backup_ack=acknowledged)
    for _ in range(2):
        await gps.sleep()
        sim.write(b"$PMTK000*32\r\n")
        rig.poll_for(2000)
        same(sim.awake, False)
        await gps.wake()
        await gps.wait_fix(5000)
    same(rig.uart.count(b"$PMTK225,4*2F"), 2)


@SCENARIOS.add()
async def silence_is_not_taken_for_backup_without_proof(rig):
    gps, sim = await start(rig, pins=["wake"])
    once(rig, b"PMTK225", sim.drop_commands)
    await gps.sleep()
    same(sim.awake, False)
    await gps.wake()
    sim.hang()
    await raises(Timeout, gps.sleep)
    await raises(Timeout, gps.wake)


@SCENARIOS.add(
    (b"$PGTOP,11,1*6D", "short", "PGTOP"),
    (b"$PGTOP,11,2*6E", "open", "PGTOP"),
    (b"$PGTOP,11,3*6F", "ok", "PGTOP"),
    (b"$PGTOP,11,4*68", "unknown", "PGTOP"),
    (b"$PCD,11,1*66", "open", "PCD"),
    (b"$PCD,11,2*65", "ok", "PCD"),
    (b"$PCD,11,3*64", "short", "PCD"),
    (b"$GPTXT,01,01,02,ANTSTATUS=OK*3B", "ok", "TXT"),
    (b"$GPTXT,01,01,02,ANTSTATUS=OPEN*2B", "open", "TXT"),
    (b"$GPTXT,01,01,02,ANTSTATUS=SHORT*6D", "short", "TXT"),
)
async def an_antenna_report_is_read(rig, line, state, _):
    _, sim = await start(rig)
    same(rig.driver.antenna, None)
    sim.inject(line + b"\r\n")
    rig.poll_for(600)
    same(rig.driver.antenna, state)


@SCENARIOS.add("GlobalTop", "CDTop", "Quectel")
async def every_maker_reports_its_antenna_when_asked(rig, maker):
    gps, sim = await start(rig, maker=maker)
    await gps.set_sentences(antenna=1)
    for sim.antenna in "short", "open", "ok":
        rig.poll_for(2000)
        same(rig.driver.antenna, sim.antenna)


@SCENARIOS.add()
async def a_balloon_needs_its_model(rig):
    gps, _ = rig.open("MediaTek", route=Route([(0, 0, 0, 30_000_000)]))
    await raises(Timeout, gps.wait_fix, 3000)
    await gps.set_motion("balloon")
    same((await gps.wait_fix(3000)).alt_mm, 30_000_000)


@SCENARIOS.add()
async def assistance_is_fresh_after_a_repeat_and_is_not_restored(rig):
    gps, sim = await start(rig)
    once(rig, b"PMTK741", sim.drop_commands)
    await gps.assist(sim.unix_ms() // 1000, (-334_489_000, -1_706_693_000))
    same(sim.assisted["position"], (-334_489_000, -1_706_693_000))
    assert -2000 < sim.assisted["time_error_ms"] <= 0
    rig.uart.written.clear()
    await gps.restart()
    await gps.assist(NOON, (0, 0), accuracy_m=30_001)
    same((rig.uart.count(b"PMTK740"), rig.uart.count(b"PMTK741")), (1, 0))
