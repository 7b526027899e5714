"""What all drivers promise about replies, retries, interruptions and restarts.

Each table has a row for each of `DRIVERS`, so a new driver fails here until it has its own.
"""

from driver_rig import Scenarios, raises, same
from families import DRIVERS
from gnss import CommandError, Timeout, Unsupported

SCENARIOS = Scenarios()
WITH_SET_BAUDRATE = [family for family in DRIVERS if family != "LC02H"]
TRIES = {"LC02H": 3, "L76K": 2, "BC20": 2, "UBlox": 2, "MediaTek": 3, "Airoha": 3}

# Two settings that get the same acknowledgement: (verb, keywords, bytes in the command)
TWINS = {
    "LC02H": [("set_sentences", {n: 2}, b",W," + n.upper().encode()) for n in ("gsv", "vtg")],
    "L76K": [
        ("set_message", {"message": name, "rate": 2}, b"\x06\x01\x4e" + number)
        for name, number in (("gsv", b"\3"), ("vtg", b"\5"))
    ],
    "BC20": [
        ("set_agps", {"on": True}, b"AGPS=1"),
        ("set_debug_output", {"on": True}, b"DB=1"),
    ],
    "UBlox": [
        ("set_sentences", {name: 2}, b"\x06\x01\x03\x00\xf0" + number)
        for name, number in (("gsv", b"\3"), ("vtg", b"\5"))
    ],
    # Its set_sentences begins with a query, which would take up a late reply by itself.
    "MediaTek": [
        ("set_motion", {"model": "pedestrian"}, b"$PMTK886,1"),
        ("set_motion", {"model": "balloon"}, b"$PMTK886,3"),
    ],
    "Airoha": [
        ("set_sentences", {"gsv": 2}, b"$PAIR062,3,"),
        ("set_sentences", {"vtg": 2}, b"$PAIR062,5,"),
    ],
}
SECOND_TWIN = {
    "LC02H": {"VTG": 2},
    "L76K": {"VTG": 2},
    "BC20": {"debug_nmea": 1},
    "UBlox": {"VTG": 2},
    "MediaTek": {"motion": "balloon"},
    "Airoha": {"VTG": 2},
}
GSV_COMMAND = {
    "LC02H": b",W,GSV",
    "L76K": b"\x06\x01\x4e\x03",
    "BC20": b"$CFGMSG,0,3,",
    "UBlox": b"\x06\x01\x03\x00\xf0\x03",
    "MediaTek": b"$PMTK314,",
    "Airoha": b"$PAIR062,3,",
}
# The one at which the module changes its rate. For an Airoha that is the reboot.
BAUDRATE_COMMAND = {
    "L76K": b"$PCAS01",
    "BC20": b"AT+IPR",
    "UBlox": b"\x06\x00\x14\x00",
    "MediaTek": b"$PMTK251,",
    "Airoha": b"$PAIR023",
}
# One that the module does not start with.
OTHER_BAUDRATE = {
    "LC02H": 38400,
    "L76K": 57600,
    "BC20": 19200,
    "UBlox": 19200,
    "MediaTek": 19200,
    "Airoha": 57600,
}


def usual_gsv(family):
    return 5 if family == "MediaTek" else 1


def once(rig, part, action):
    def trip():
        rig.uart.trip = None
        action()

    rig.uart.trip = part, trip


def call(rig, twin):
    return getattr(rig.gps, twin[0])(**twin[1])


def steps(times):
    return set(later - earlier for earlier, later in zip(times, times[1:]))


async def _second_twin_is_not_completed_by_another_reply(rig, family):
    second = TWINS[family][1]
    rig.uart.trip = second[2], rig.sim.drop_commands
    await raises(Timeout, call, rig, second)
    rig.uart.trip = None
    await call(rig, second)
    rig.holds(SECOND_TWIN[family])


@SCENARIOS.add(
    *[(f, x) for f in DRIVERS for x in ("drop_commands", "drop_replies", "corrupt_replies")]
)
async def one_fault_is_retried(rig, family, fault):
    _, sim = await rig.start(family)
    twin = TWINS[family][1]
    once(rig, twin[2], getattr(sim, fault))
    await call(rig, twin)
    same(rig.uart.count(twin[2]), 2)
    rig.holds(SECOND_TWIN[family])


@SCENARIOS.add(*DRIVERS)
async def a_late_reply_completes_nothing(rig, family):
    _, sim = await rig.start(family)
    first = TWINS[family][0]
    late_ms = rig.driver.timeout_ms * TRIES[family] + 500
    once(rig, first[2], lambda: sim.delay_replies(late_ms))
    await raises(Timeout, call, rig, first)
    await _second_twin_is_not_completed_by_another_reply(rig, family)


@SCENARIOS.add(*DRIVERS)
async def the_spare_reply_to_a_retry_completes_nothing(rig, family):
    _, sim = await rig.start(family)
    first = TWINS[family][0]
    rig.uart.trip = (
        first[2],
        lambda: sim.delay_replies(
            rig.driver.timeout_ms + 100 if not rig.uart.count(first[2]) else 300
        ),
    )
    await call(rig, first)
    same(rig.uart.count(first[2]), 2)
    await _second_twin_is_not_completed_by_another_reply(rig, family)


@SCENARIOS.add(*DRIVERS)
async def a_late_refusal_fails_nothing(rig, family):
    _, sim = await rig.start(family)
    first, second = TWINS[family]
    late_ms = rig.driver.timeout_ms * TRIES[family] + 500
    once(rig, first[2], lambda: (sim.delay_replies(late_ms), sim.refuse()))
    await raises(Timeout, call, rig, first)
    await call(rig, second)
    rig.holds(SECOND_TWIN[family])


# The others' `send` awaits its reply (BC20), or gives text where their twins are binary.
@SCENARIOS.add(
    ("LC02H", "PQTMCFGMSGRATE,W,GSV,2"), ("MediaTek", "PMTK886,1"), ("Airoha", "PAIR062,3,2")
)
async def the_reply_to_send_completes_nothing(rig, family, text):
    gps, sim = await rig.start(family)
    sim.delay_replies(300)
    await gps.send(text)
    await _second_twin_is_not_completed_by_another_reply(rig, family)


# A BC20 gives its fixes only as replies.
@SCENARIOS.add(*[family for family in DRIVERS if family != "BC20"])
async def fixes_flow_while_a_command_waits(rig, family):
    _, sim = await rig.start(family)
    rig.driver.timeout_ms = 6000
    sim.delay_replies(5000)
    rig.times.clear()
    await call(rig, TWINS[family][0])
    assert len(rig.times) >= 4
    same(steps(rig.times), {1000})


@SCENARIOS.add(*DRIVERS)
async def fixes_flow_through_a_run_of_commands(rig, family):
    gps, _ = await rig.start(family)
    while len(rig.times) < 4:
        await gps.version()
        assert rig.clock.now_ms < 12_000
    same(steps(rig.times), {1000})


@SCENARIOS.add(*DRIVERS)
async def short_writes_are_completed(rig, family):
    gps, sim = rig.open(family)
    sim.max_write = 1
    await gps.set_sentences(gsv=3)
    await gps.wait_fix(5000)
    rig.holds({"GSV": 3})
    sim.max_write = 0
    await raises(Timeout, gps.version)


@SCENARIOS.add(*[(family, size) for family in DRIVERS for size in (3, 100)])
async def an_interrupt_at_any_time_leaves_the_driver_usable(rig, family, size):
    """With writes of 3 bytes, it also leaves half a command on the line."""
    for after_ms in 10, 20, 30, 50, 80, 130, 280:
        gps, sim = await rig.start(family, baudrate=115200)
        sim.max_write = size
        sim.delay_replies(300)
        rig.clock.interrupt_at = rig.clock.now_ms + after_ms
        await raises(KeyboardInterrupt, gps.set_sentences, gsv=4)
        sim.max_write = None
        await gps.set_constellations("GPS")
        rig.holds({"constellations": ("GPS",)})
        await _second_twin_is_not_completed_by_another_reply(rig, family)
        await gps.wait_fix(8000)


async def _configure(rig, family):
    await rig.gps.set_sentences(gsv=3)
    gll = 1 if family == "MediaTek" else 0  # what it does not start with
    await rig.gps.set_sentences(gll=gll)
    wanted = {"GSV": 3, "GLL": gll}
    if family == "LC02H":
        await rig.gps.set_baseline(500)
        wanted["baseline_mm"] = 500
    else:
        await rig.gps.set_constellations("GPS")
        wanted["constellations"] = ("GPS",)
    return wanted


@SCENARIOS.add(*DRIVERS)
async def a_reboot_is_mended_by_polling(rig, family):
    gps, sim = await rig.start(family)
    wanted = await _configure(rig, family)
    sim.reboot()
    rig.holds({"GSV": usual_gsv(family)})
    rig.poll_for(20_000)
    rig.holds(wanted)
    await gps.wait_fix(3000)
    rig.uart.written.clear()
    rig.poll_for(3000)
    same(set(rig.uart.written) - {b"AT+QGNSSRD?\r\n"}, set())


@SCENARIOS.add(*DRIVERS)
async def a_reboot_is_mended_before_the_next_command(rig, family):
    gps, sim = await rig.start(family)
    wanted = await _configure(rig, family)
    rig.poll_for(2000 if family != "BC20" else 6000)
    sim.reboot()
    rig.clock.sleep_ms(1200)
    if family == "LC02H":
        await gps.save()  # which must not store the defaults
        sim.reboot()
    else:
        same((await gps.get_sentences())["gsv"], 3)
    rig.holds(wanted)


@SCENARIOS.add(*DRIVERS)
async def a_refused_setting_holds_up_no_other(rig, family):
    _, sim = await rig.start(family)
    wanted = await _configure(rig, family)
    rig.uart.trip = GSV_COMMAND[family], sim.refuse
    sim.reboot()
    rig.poll_for(20_000)
    if family == "MediaTek":  # which takes all its rates in one command
        wanted["GLL"] = 0
    rig.holds(dict(wanted, GSV=usual_gsv(family)))


@SCENARIOS.add(*[(family, fault) for family in DRIVERS for fault in ("silence", "interrupt")])
async def a_broken_off_restore_is_taken_up_again(rig, family, fault):
    gps, sim = await rig.start(family)
    wanted = await _configure(rig, family)
    sim.reboot()
    if fault == "silence":
        once(rig, GSV_COMMAND[family], lambda: sim.drop_commands(3))
    else:
        once(rig, GSV_COMMAND[family], lambda: setattr(rig.clock, "interrupt_at", 0))
        rig.clock.sleep_ms(1200)
        await raises(KeyboardInterrupt, gps.version)
    rig.poll_for(35_000)
    same(rig.uart.trip, None)
    rig.holds(wanted)


@SCENARIOS.add(
    ("L76K", 115200),
    ("L76K", 19200),
    ("BC20", 9600),
    *[(family, OTHER_BAUDRATE[family]) for family in WITH_SET_BAUDRATE],
)
async def a_reboot_to_another_baud_rate_is_mended(rig, family, baudrate):
    gps, sim = await rig.start(family)
    wanted = await _configure(rig, family)
    await gps.set_baudrate(baudrate)
    sim.reboot()
    rig.poll_for(45_000)
    rig.holds(dict(wanted, baudrate=baudrate))
    await gps.wait_fix(3000)


@SCENARIOS.add(*[(family, OTHER_BAUDRATE[family]) for family in DRIVERS])
async def a_module_that_changes_its_rate_is_followed(rig, family, baudrate):
    gps, sim = await rig.start(family)
    wanted = await _configure(rig, family)
    sim.module_baudrate = baudrate
    rig.poll_for(1000)
    await gps.wait_fix(45_000)
    await gps.version()
    rig.holds(dict(wanted, baudrate=baudrate))


@SCENARIOS.add(
    *[(family, OTHER_BAUDRATE[family]) for family in DRIVERS],
    *[(family, rate) for family in ("UBlox", "MediaTek") for rate in (38400, 57600, 115200)],
)
async def commands_alone_find_a_changed_rate(rig, family, baudrate):
    gps, sim = await rig.start(family)
    version = await gps.version()
    rig.poll_for(1800)
    sim.module_baudrate = baudrate
    if family == "BC20":  # which makes no noise, and so is sought only after a timeout
        await raises(Timeout, gps.version)
    same(await gps.version(), version)


@SCENARIOS.add(
    *[(f, b) for f in WITH_SET_BAUDRATE for b in (4800, 9600, 19200, 38400, 57600, 115200)]
)
async def set_baudrate_changes_both_ends(rig, family, baudrate):
    gps, sim = await rig.start(family)
    if family == "Airoha" and baudrate < 19200:  # which its sentences would fill
        await raises(ValueError, gps.set_baudrate, baudrate)
        baudrate = 115200
    else:
        await gps.set_baudrate(baudrate)
    same((sim.module_baudrate, "baudrate=%d," % baudrate in repr(sim)), (baudrate, True))
    await gps.wait_fix(8000)


@SCENARIOS.add(*WITH_SET_BAUDRATE)
async def set_baudrate_finds_a_module_that_went_elsewhere(rig, family):
    gps, sim = await rig.start(family)
    once(rig, BAUDRATE_COMMAND[family], lambda: setattr(sim, "module_baudrate", 38400))
    error = await raises(CommandError, gps.set_baudrate, 57600)
    assert "38400" in str(error)
    await gps.wait_fix(5000)


@SCENARIOS.add(*[(f, ms) for f in WITH_SET_BAUDRATE for ms in (10, 30, 270)])
async def an_interrupted_set_baudrate_is_recovered(rig, family, ms):
    gps, sim = await rig.start(family)
    sim.delay_replies(300)
    rig.clock.interrupt_at = rig.clock.now_ms + ms
    await raises(KeyboardInterrupt, gps.set_baudrate, 38400)
    rig.poll_for(1000)
    await gps.wait_fix(45_000)
    await gps.version()


@SCENARIOS.add(*WITH_SET_BAUDRATE)
async def set_baudrate_needs_a_uart_with_init(rig, family):
    gps, _ = await rig.start(family, bare="telling")
    await raises(Unsupported, gps.set_baudrate, 38400)
    same(rig.uart.written, [])


@SCENARIOS.add(*DRIVERS)
async def a_restart_keeps_the_settings(rig, family):
    by_pin = family == "LC02H"  # which has no other restart
    gps, sim = await rig.start(family, pins=("reset",) if by_pin else ())
    wanted = await _configure(rig, family)
    await gps.restart("hot" if by_pin else "warm")
    rig.holds(wanted)
    await gps.wait_fix(5000)
