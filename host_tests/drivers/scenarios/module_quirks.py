"""What is particular to each module."""

from driver_rig import Scenarios, raises, same
from gnss import CommandError, Timeout
from gnss.protocols import casic_extra, pcas
from streams import packet as casic
from streams import sentence as nmea

from scenarios.contract import once, steps

SCENARIOS = Scenarios()


def answer_with(rig, part, *replies):
    """The command that holds `part` never reaches the module; `replies` come back instead."""
    rig.uart.trip = part, lambda: (rig.sim.drop_commands(), rig.sim.inject(b"".join(replies)))


def carried(body):
    return b"\r\nOK\r\n\r\n+QGNSSCMD: " + nmea(body)


MALFORMED = [
    ("LC02H", "version", b"VERNO", nmea("PQTMVERNO,X")),
    ("LC02H", "save", b"SAVE", nmea("PQTMSAVEPAR,ERROR")),
    ("LC02H", "restore_defaults", b"RESTORE", nmea("PQTMRESTORE,ERROR,x")),
    ("LC02H", "get_baseline", b"BLD", nmea("PQTMCFGBLD,OK,-0.5")),
    ("LC02H", "get_decimals", b"DP", nmea("PQTMCFGNMEADP,OK,3,6")),
    ("LC02H", "get_constellations", b"CNST", nmea("PQTMCFGCNST,OK,1,7,1,1,1,0")),
    ("LC02H", "get_attitude_format", b"BIAS", nmea("PQTMCFGATTBIAS,OK,9,0.0,1,0.0,0,0.0")),
    ("LC02H", "get_sentences", b"R,RMC", nmea("PQTMCFGMSGRATE,OK,RMC,")),
    ("L76K", "get_interval", b"\6\4", casic(6, 4, bytes(8)) + casic(5, 1, b"\6\4\0\0")),
    ("L76K", "get_sentences", b"\6\1", casic(6, 1) + casic(5, 1, b"\6\1\0\0")),
    ("L76K", "get_port", b"\6\0", casic(6, 0, b"\1" + bytes(7)) + casic(5, 1, b"\6\0\0\0")),
    ("BC20", "version", b"PDTINFO", carried("PDTINFO,a")),
    ("BC20", "get_product", b"PDTINFO", carried("PDTINFO")),
    ("BC20", "get_interval", b"CFGNAV", carried("CFGNAV,1000,,3")),
    ("BC20", "get_constellations", b"CFGSYS", carried("CFGSYS,hZZ")),
    ("BC20", "get_sentences", b"CFGMSG", carried("CFGMSG,0")),
    ("BC20", "get_chip_port", b"CFGPRT", carried("CFGPRT,1,0")),
    ("BC20", "get_time_pulse", b"CFGTP", carried("CFGTP,1,2,x,4,5,6")),
    ("BC20", "get_aiding", b"AIDINFO", carried("AIDINFO,0x1,,,,,,,,0x3")),
    ("BC20", "get_antenna", b"ANTSTAT1", carried("ANTSTAT1,2,-1")),
    ("BC20", "get_leap_second", b"LSF1", carried("LSF1,0,1")),
    ("BC20", "get_agps", b"AGPS", b"\r\n+QGNSSAGPS: 7\r\n\r\nOK\r\n"),
]


@SCENARIOS.add(*MALFORMED)
async def a_malformed_reply_is_counted_and_not_raised(rig, family, name, part, reply):
    gps, _ = await rig.start(family, baudrate=115200)
    answer_with(rig, part, reply)
    await raises(Timeout, getattr(gps, name))
    same(rig.driver.stats.malformed, 3 if family == "LC02H" else 2)


@SCENARIOS.add(
    ("LC02H", "PQTMANTENNASTATUS,2,4,2,1,2"),
    ("LC02H", "PQTMANTENNASTATUS,2,1,2"),
    ("LC02H", "PQTMANTENNASTATUS,2,11,,2,2"),
    ("LC02H", "PAIR010,3,0,1,1"),
    ("LC02H", "PAIR010,0,-1,1,1"),
    ("LC02H", "PAIR010,0"),
    ("LC02H", "PAIR010,1,-2"),
    ("LC02H", "PAIR010,-1,-1"),
    ("LC02H", "PAIR010,1,-1,2044"),
    ("LC02H", "PAIR011"),
    ("LC02H", "PQTMTAR,1,165034.000,4,,0.860,91.0,1.0,50.0,0.2,0.1,0.01,21"),
    ("BC20", "ANTSTAT1,5,0"),
    ("BC20", "ANTSTAT1,25,0"),
    ("BC20", "ANTSTAT1,"),
)
async def a_malformed_output_is_counted(rig, family, body):
    _, sim = await rig.start(family)
    sim.inject(nmea(body))
    rig.poll_for(200)
    same((rig.driver.stats.malformed, rig.driver.antenna), (1, None))


# LC02H


@SCENARIOS.add((2, "sending failed"), (3, "not supported"), (4, "parameter error"), (5, "busy"))
async def lc02h_refusals(rig, code, words):
    gps, sim = await rig.start("LC02H")
    sim.refuse(9, code)
    error = await raises(CommandError, gps.sleep, 10)
    same((error.code, words in str(error), sim.awake), (code, True, True))
    same(rig.uart.count(b"$PAIR650"), 3 if code == 5 else 1)


@SCENARIOS.add((1, 1), (5, 2))
async def lc02h_waits_on_processing_and_retries_on_busy(rig, code, commands):
    gps, sim = await rig.start("LC02H")
    rig.driver.timeout_ms = 600
    once(rig, b"$PAIR650", lambda: sim.refuse(1, code))
    await gps.sleep(10)
    same((sim.awake, rig.uart.count(b"$PAIR650")), (False, commands))


@SCENARIOS.add("PAIR001,650,1", "PAIR001,002,0", "PAIR650,20", "PAIR001,650,x")
async def lc02h_sleep_is_not_completed_by(rig, body):
    gps, _ = await rig.start("LC02H")
    answer_with(rig, b"$PAIR650", nmea(body))
    await raises(Timeout, gps.sleep, 10)


@SCENARIOS.add("PAIR001,650,0", "PAIR650,10")
async def lc02h_sleep_is_completed_by(rig, body):
    """The manual has the echo come only on success, and the module is deaf to a retry."""
    gps, _ = await rig.start("LC02H")
    answer_with(rig, b"$PAIR650", nmea(body))
    await gps.sleep(10)
    same(rig.uart.count(b"$PAIR650"), 1)


@SCENARIOS.add(*[(pin, n, ack) for pin in ("power", "wake") for n in (0, 24) for ack in (0, 1)])
async def lc02h_sleeps_though_it_dozes(rig, pin, misses, ack):
    gps, sim = await rig.start("LC02H", pins=(pin,), backup_misses=misses, backup_ack=ack)
    await gps.set_baseline(500)
    await gps.sleep(20)
    rig.poll_for(2000)
    same((sim.awake, rig.driver.asleep), (False, True))
    same(sim.power_pin.value(), int(pin != "power" or not ack))
    await gps.wake(25_000)
    rig.holds({"baseline_mm": 500})


@SCENARIOS.add("PQTMCFGMSGRATE,OK", "PQTMCFGMSGRATE,OK,GGA,1", "PQTMCFGBLD,ERROR,1")
async def lc02h_query_is_not_completed_by(rig, body):
    gps, _ = await rig.start("LC02H")
    answer_with(rig, b",R,RMC", nmea(body))
    await raises(Timeout, gps.get_sentences)
    assert nmea(body)[:-2] in rig.frames


@SCENARIOS.add()
async def lc02h_outputs(rig):
    gps, sim = await rig.start("LC02H")
    driver = rig.driver
    requests = {("time", None): (None, None), ("position", None): (None, None)}
    requests["orbits", "GPS"] = 2044, 369413
    same((driver.aiding_requests, driver.stats.malformed), (requests, 0))
    same((driver.attitude.heading_udeg, driver.antenna, driver.antenna_b), (None, None, None))
    await gps.set_sentences(attitude=1, antenna=1)
    attitude = driver.attitude
    for heading, quality, state in (359_999_999, 4, "short"), (None, 0, "open"):
        sim.attitude = heading, -89_000_001, -179_500_000
        sim.antenna_b = state
        rig.poll_for(1500)
        same((attitude.heading_udeg, attitude.quality), (heading, quality))
        same((attitude.pitch_udeg, attitude.roll_udeg), (-89_000_001, -179_500_000))
        same((driver.antenna, driver.antenna_b), ("ok", state))


@SCENARIOS.add()
async def lc02h_save_and_restore_defaults(rig):
    gps, sim = await rig.start("LC02H", pins=("reset",))
    await gps.set_constellations("GPS")
    await gps.save()
    await gps.restart()
    rig.poll_for(2500)
    same(set(satellite.system for satellite in rig.driver.sky) - {"SBAS"}, {"GPS"})
    await gps.set_baseline(700)
    await gps.restart("factory")
    rig.poll_for(1000)
    same((len(sim.settings["constellations"]), sim.settings["baseline_mm"]), (5, 220))


# L76K


@SCENARIOS.add()
async def l76k_refuses_a_rate_that_the_line_cannot_carry(rig):
    gps, _ = await rig.start("L76K")
    assert "set_baudrate(115200)" in str(await raises(ValueError, gps.set_interval, 200))
    same(rig.uart.written, [])
    await gps.set_baudrate(115200)
    assert "set_sentences(" in str(await raises(ValueError, gps.set_interval, 200))
    await gps.set_sentences(rmc=1, others=0)
    await gps.set_interval(200)
    await raises(ValueError, gps.set_sentences, gga=1)
    await raises(ValueError, gps.set_message, "gga", 1)
    assert "set_interval(1000)" in str(await raises(ValueError, gps.set_baudrate, 9600))
    rig.holds({"GGA": 0, "interval_ms": 200, "baudrate": 115200})
    rig.poll_for(1500)
    same(steps(rig.times[-5:]), {200})


@SCENARIOS.add("ok", "open", "short", "unknown")
async def l76k_antenna(rig, state):
    _, sim = await rig.start("L76K")
    sim.antenna = state
    rig.poll_for(2500)
    same(rig.driver.antenna, state)


@SCENARIOS.add()
async def l76k_repeats_a_lost_pcas03(rig):
    gps, sim = await rig.start("L76K", binary=True)
    once(rig, b"$PCAS03", sim.drop_commands)
    await gps.set_sentences(gsv=0)
    rig.holds({"GSV": 0})


@SCENARIOS.add()
async def l76k_bare_ack_is_no_answer_to_a_query(rig):
    gps, _ = await rig.start("L76K")
    answer_with(rig, b"\0\0\6\1", casic(5, 1, b"\6\1\0\0"))
    await raises(Timeout, gps.get_sentences)


@SCENARIOS.add()
async def l76k_ack_of_a_query_is_no_answer_to_a_setting(rig):
    gps, _ = await rig.start("L76K")
    answer_with(rig, b"\6\1\x4e\3", casic(6, 1, b"\x4e\3\1\0"), casic(5, 1, b"\6\1\0\0"))
    await raises(Timeout, gps.set_message, "gsv", 0)


@SCENARIOS.add()
async def l76k_latest_setting_stands(rig):
    gps, sim = await rig.start("L76K", baudrate=115200)
    await gps.set_sentences(gga=2, gsv=2, antenna=0)
    await gps.set_message((0x4E, 0), 3)
    await gps.set_message("gsv", 4)
    await gps.set_sentences(gsv=5)
    wanted = {"GGA": 3, "GSV": 5, "ANT": 0}
    rig.holds(wanted)
    sim.reboot()
    rig.poll_for(3000)
    rig.holds(wanted)


@SCENARIOS.add()
async def l76k_binary_alone_is_not_a_lost_link(rig):
    gps, _ = await rig.start("L76K", binary=True)
    await gps.set_sentences(others=0)
    rig.uart.written.clear()
    rig.poll_for(12_000)
    same(rig.uart.written, [])


@SCENARIOS.add()
async def l76k_once(rig):
    gps, _ = await rig.start("L76K")
    await gps.set_message((3, 17), "once")
    same([frame[4:6] for frame in rig.frames], [bytes((3, 17))])


@SCENARIOS.add("restart", "clear")
async def l76k_factory_start_forgets_all(rig, name):
    gps, _ = await rig.start("L76K")
    await gps.set_baudrate(115200)
    await gps.set_sentences(gsv=0)
    await gps.save()
    await getattr(gps, name)("factory" if name == "restart" else "settings")
    await gps.wait_fix(5000)
    rig.holds({"GSV": 1, "baudrate": 9600})


@SCENARIOS.add()
async def l76k_hardware_reset_may_lose_its_ack(rig):
    gps, sim = await rig.start("L76K")
    once(rig, b"\6\2", sim.drop_replies)
    await gps.clear(kind="hardware")
    same(rig.uart.count(b"\4\0\6\2"), 1)


@SCENARIOS.add()
async def l76k_keeps_the_protocols_that_it_needs(rig):
    gps, _ = rig.open("L76K")
    needed = {"binary_in", "text_in", "binary_out"}
    for name in needed:
        await raises(ValueError, gps.set_protocols, "text_out", *(needed - {name}))


@SCENARIOS.add()
async def l76k_takes_the_commands_that_have_only_a_builder(rig):
    gps, sim = await rig.start("L76K")
    sim.write(casic_extra.set_port(115200))
    rig.poll_for(2000)
    await gps.wait_fix(20_000)
    await gps.send(pcas.set_interval(500))
    same((await gps.get_interval(), (await gps.get_port())["baudrate"]), (500, 115200))


# BC20


@SCENARIOS.add((115200, 1000), (115200, 200), (9600, 1000))
async def bc20_gives_each_epoch_once(rig, baudrate, interval_ms):
    gps, _ = await rig.start("BC20", baudrate=baudrate, echo=baudrate == 9600)
    await gps.set_interval(interval_ms)
    rig.poll_for(2000)
    rig.times.clear()
    rig.poll_for(10 * interval_ms)
    same((steps(rig.times), len(rig.times) > 8), ({interval_ms}, True))
    same((rig.driver.fix.alt_ellipsoidal, rig.lines), (True, []))


@SCENARIOS.add()
async def bc20_gives_an_epoch_without_a_time_once(rig):
    _, sim = rig.open("BC20", cold_start_ms=30_000)
    sim.sky_visible = False
    rig.poll_for(5000)
    times = []
    rig.driver.on_fix = lambda fix: times.append(fix.time_ms)
    rig.poll_for(10_000)
    same((set(times), 9 <= len(times) <= 10), ({None}, True))


@SCENARIOS.add()
async def bc20_refuses_a_rate_that_the_line_cannot_carry(rig):
    gps, _ = await rig.start("BC20", baudrate=9600)
    assert "set_baudrate(115200)" in str(await raises(ValueError, gps.set_interval, 500))
    await gps.set_baudrate(115200)
    await gps.set_interval(200)
    assert "set_interval(1000)" in str(await raises(ValueError, gps.set_baudrate, 9600))


@SCENARIOS.add()
async def bc20_does_not_give_an_old_read_as_the_next_fix(rig):
    gps, sim = await rig.start("BC20", rxbuf=4096)
    rig.clock.sleep_ms(2000)
    while not rig.uart.written:
        rig.driver.poll()
    rig.clock.sleep_ms(60_000)
    fix = await gps.wait_fix(5000)
    assert sim.unix_ms() % 86_400_000 - fix.time_ms < 1500
    same(set(rig.uart.written), {b"AT+QGNSSRD?\r\n"})


NEWS = ("+CEREG: 1", "+IP: ERROR", '+QIURC: "recv",0,"$GNGGA,OK*00"', "+QGNSSCM: 1", "+CS: 1")


@SCENARIOS.add(
    *[(echo, before, most) for echo in (0, 1) for before in (0, 1) for most in (1, 7, 999)]
)
async def bc20_passes_on_unsolicited_lines_from_anywhere(rig, echo, before, most):
    gps, sim = await rig.start("BC20", echo=echo, reply_before_ok=before)
    rig.poll_for(100)
    rig.split(most)
    sent = []
    send = sim._send

    def send_with_news(data):
        for line in data.replace(b"\r\n", b"\r\n\0").split(b"\0"):
            sent.append(NEWS[len(sent) % len(NEWS)])
            send(b"\r\n" + sent[-1].encode() + b"\r\n" + line)

    sim._send = send_with_news
    same(await gps.version(), "R3.1.0Build3335")
    await gps.set_sentences(gsv=2)
    same(await gps.at("AT+CSQ"), ["+CSQ: 22,0"])
    same((await gps.at("ATI"))[:2], ["Quectel_Ltd", "Quectel_BC20"])
    same(len(await gps.read("rmc")), 1)
    for _ in range(2):
        await gps.wait_fix(3000)
    del sim._send
    await gps.get_power()
    same(rig.lines, sent)
    same((steps(rig.times), rig.uart.count(b"QSCLK"), rig.driver.stats.malformed), ({1000}, 0, 0))


@SCENARIOS.add()
async def bc20_at(rig):
    gps, sim = rig.open("BC20", echo=True)
    same(await gps.at("at+qgnssc?"), ["+QGNSSC: 0"])
    same(await gps.at("AT+QGNSSCMD=?"), ['+QGNSSCMD: (0,1),"cmdString"'])
    same((await raises(CommandError, gps.at, "AT+NOTHING")).code, None)
    for line, code, words in (
        (b"+CME ERROR: 50", 50, "modem error"),
        (b"+CMS ERROR: 500", 500, "modem error"),
        (b"+CME ERROR: SIM busy", None, "SIM busy"),
    ):
        answer_with(rig, b"AT+X", b"\r\n" + line + b"\r\n")
        error = await raises(CommandError, gps.at, "AT+X")
        same((error.code, words in str(error)), (code, True))
    sim.delay_replies(0, 0)
    once(rig, b"AT+CSQ", lambda: sim.delay_replies(20_000))
    same(await gps.at("AT+CSQ", 30_000), ["+CSQ: 22,0"])
    same(rig.lines, [])


@SCENARIOS.add()
async def bc20_at_reaches_a_silent_modem(rig):
    gps, sim = rig.open("BC20", bridge=True, baudrate=9600)
    for command in "AT", "AT+powerOn":
        await raises(Timeout, gps.at, command, 1500)
        same(rig.uart.written[-1], command.encode() + b"\r\n")
    same(await gps.at("AT+CSQ"), ["+CSQ: 22,0"])


@SCENARIOS.add()
async def bc20_at_is_not_completed_by_the_late_replies_to_its_fence(rig):
    gps, sim = await rig.start("BC20")
    once(rig, b"AT+CSQ", sim.drop_commands)
    await raises(Timeout, gps.at, "AT+CSQ", 100)
    sim.delay_replies(7000)
    same(await gps.at("AT+CSQ"), ["+CSQ: 22,0"])
    same((await gps.at("AT+IPR?"), rig.lines), (["+IPR: 115200"], []))


@SCENARIOS.add("ATI", "AT+NOTHING")
async def bc20_at_is_not_completed_by_a_reply_that_outlasts_its_fence(rig, slow):
    gps, sim = await rig.start("BC20")
    once(rig, slow.encode(), lambda: sim.delay_replies(8000))
    await raises(Timeout, gps.at, slow, 100)
    await raises(Timeout, gps.at, "AT+CSQ")
    same((rig.uart.count(b"AT+CSQ"), await gps.at("AT+IPR?")), (1, ["+IPR: 115200"]))


@SCENARIOS.add(*[(echo, most) for echo in (0, 1) for most in (3, 999)])
async def bc20_at_gives_sentences_as_the_modem_wrote_them(rig, echo, most):
    gps, sim = await rig.start("BC20", echo=echo, reply_before_ok=True)
    rig.split(most)
    lines = await gps.at("AT+QGNSSRD?")
    assert lines[0].startswith("+QGNSSRD: $GNRMC,")
    same(set(line[3:6] for line in lines[1:]), {"GGA", "GLL", "GSA", "GSV", "VTG"})
    same([line[:17] for line in await gps.at('at+qgnssrd="NMEA/GGA"')], ["+QGNSSRD: $GNGGA,"])
    answer = "+QGNSSCMD: " + nmea("CFGNAV,1000,1000,3").decode().strip()
    same(await gps.at('AT+QGNSSCMD=0,"$CFGNAV"'), [answer])
    void = b"+QGNSSRD: $GNRMC,,V,,,,,,,,,,N,V*37"  # as users report it
    news = b"+QIURC: " + nmea("GNTXT,1")
    answer_with(rig, b"RD?", b"\r\n", news, void, b"\r\n\r\nOK\r\n", nmea("GNTXT,2"))
    same(await gps.at("AT+QGNSSRD?"), [void.decode()])


@SCENARIOS.add("wait_fix", "wake", "version")
async def bc20_behind_a_bridge_is_switched_on(rig, verb):
    gps, sim = rig.open("BC20", bridge=True, baudrate=9600)
    await getattr(gps, verb)()
    assert sim.awake and rig.clock.now_ms < 15_000
    await gps.wait_fix(3000)


@SCENARIOS.add("deep sleep", "power cut")
async def bc20_behind_a_bridge_is_woken(rig, cause):
    pins = ("power",) if cause == "power cut" else ()
    gps, sim = rig.open("BC20", pins=pins, bridge=True, baudrate=9600)
    await gps.set_sentences(gsv=0)
    await gps.at("AT+QSCLK=1")
    await gps.sleep()
    rig.clock.sleep_ms(60_000)
    await gps.wake()
    await gps.wait_fix(5000)
    rig.holds({"GSV": 0, "sleep": 0})


@SCENARIOS.add()
async def bc20_behind_a_bridge_is_woken_by_polling_after_a_reboot(rig):
    gps, sim = rig.open("BC20", bridge=True, baudrate=9600)
    await gps.wait_fix(15_000)
    sim.reboot()
    rig.clock.sleep_ms(60_000)
    await gps.wait_fix(30_000)
    rig.holds({"sleep": 0, "baudrate": 9600})


@SCENARIOS.add(*[(others, antenna) for others in (0, 1, 5) for antenna in (0, 1)])
async def bc20_others_leaves_the_antenna_alone(rig, others, antenna):
    gps, _ = await rig.start("BC20")
    await gps.set_sentences(antenna=antenna)
    rig.uart.written.clear()
    await gps.set_sentences(rmc=1, others=others)
    rig.holds({"RMC": 1, "NAVACC": others, "ANTSTAT1": antenna})
    same(rig.uart.count(b"$CFGMSG,3,"), 0)


@SCENARIOS.add(0, 1)
async def bc20_outputs_with_large_numbers(rig, in_hex):
    gps, sim = await rig.start("BC20", hex_uints=in_hex)
    await gps.set_sentences(navpos=1, navvel=1, navtime=1, navacc=1)
    await gps.set_interference_output(True)
    sim.accuracy = 4_294_967_295, 1_000_000_000, 180_000
    rig.poll_for(1500)
    driver = rig.driver
    navacc = driver.navacc
    same((navacc.position_mm, navacc.speed_mm_s, navacc.course_mdeg), sim.accuracy)
    same((driver.navpos.systems, driver.navvel.quality, driver.cwout.level), (5, 3, 1))
    same((driver.navtime.gps_week, driver.stats.malformed), (2401, 0))  # of 2026-01-15


@SCENARIOS.add()
async def bc20_spare_status_reply_completes_nothing(rig):
    gps, _ = await rig.start("BC20")
    answer_with(rig, b"AT+QGNSSDB=1", b"\r\n+QGNSSC: 1\r\n\r\nOK\r\n")
    await raises(Timeout, gps.set_debug_output, True)
    same(rig.lines, [])


@SCENARIOS.add(0, 1)
async def bc20_fail_is_a_refusal(rig, before):
    gps, _ = await rig.start("BC20", reply_before_ok=before)
    assert "FAIL" in str(await raises(CommandError, gps.send, "CFGNAV,1000,300,3"))
    await gps.set_chip_port(baudrate=9600)
    assert "FAIL" in str(await raises(CommandError, gps.set_interference_output, True))
    assert "FAIL" in str(await raises(CommandError, gps.get_interference_output))
    answer_with(rig, b"$RESET", carried("FAIL"))
    same((await raises(CommandError, gps.restart)).code, None)
    same(await gps.get_interval(), 1000)


@SCENARIOS.add()
async def bc20_reads_a_setting_back(rig):
    gps, _ = await rig.start("BC20")
    answer_with(rig, b"$CFGMSG,0,3,0", b"\r\nOK\r\n")
    assert "did not take" in str(await raises(CommandError, gps.set_sentences, gsv=0))


@SCENARIOS.add()
async def bc20_settings_outlive_the_reset_by_cfgsys(rig):
    gps, sim = await rig.start("BC20")
    await gps.set_sentences(gsv=0)
    await gps.set_chip_port(inputs=1)
    await gps.set_chip_port(baudrate=57600)
    await gps.set_agps(True)
    once(rig, b"$CFGSYS,h01", lambda: sim._settings["rates"].update(GSV=1))
    await gps.set_constellations("GPS")
    await gps.wait_fix(5000)
    rig.holds({"GSV": 0})
    sim.reboot()
    rig.poll_for(20_000)
    rig.holds({"GSV": 0, "agps": 1, "constellations": ("GPS",)})
    same(sim.settings["ports"][1], (0, 57600, 1, 3))


@SCENARIOS.add()
async def bc20_is_not_reset_for_ever_by_a_setting_that_it_ignores(rig):
    gps, sim = await rig.start("BC20")
    await gps.set_constellations("GPS")
    answer_with(rig, b"$CFGSYS,h01", b"\r\nOK\r\n")
    sim.reboot()
    rig.poll_for(20_000)
    same(rig.uart.count(b"$CFGSYS,h01"), 2)
    await gps.wait_fix(2000)


@SCENARIOS.add("error", "fail", "ignored")
async def bc20_refused_constellations_leave_the_earlier_choice(rig, how):
    gps, sim = await rig.start("BC20")
    await gps.set_constellations("GPS")
    replies = {"error": b"\r\nERROR\r\n", "fail": carried("FAIL,0"), "ignored": b"\r\nOK\r\n"}
    answer_with(rig, b"$CFGSYS,h10", replies[how])
    await raises(CommandError, gps.set_constellations, "BeiDou")
    rig.uart.trip = None
    sim.reboot()
    rig.holds({"constellations": ("GPS", "BeiDou")})
    rig.poll_for(20_000)
    rig.holds({"constellations": ("GPS",)})


@SCENARIOS.add(0, 200, 400)
async def bc20_is_found_after_a_reboot_before_it_falls_asleep(rig, after_ms):
    gps, sim = await rig.start("BC20")
    await gps.set_baudrate(57600)
    rig.poll_for(2000 + after_ms)
    sim.reboot()
    rig.poll_for(8000)
    rig.holds({"sleep": 0})
    rig.poll_for(5000)
    rig.holds({"baudrate": 57600})
    await gps.wait_fix(2000)


@SCENARIOS.add()
async def bc20_interrupted_power_up_is_waited_out(rig):
    gps, _ = rig.open("BC20")
    rig.clock.interrupt_at = 1000
    await raises(KeyboardInterrupt, gps.version)
    same(await gps.version(), "R3.1.0Build3335")


@SCENARIOS.add()
async def bc20_outputs(rig):
    gps, sim = await rig.start("BC20")
    await gps.set_sentences(navpos=1, navvel=1, navtime=1, navacc=1, antenna=1)
    await gps.set_interference_output(True)
    sim.antenna = "short"
    rig.poll_for(1500)
    lines = await gps.read()
    driver = rig.driver
    assert lines[0].startswith("$GNRMC,") and lines[-1].startswith("$ANTSTAT1,3,0*")
    assert abs(driver.navpos.lat_e9 - driver.fix.lat_e9) < 2000
    same(driver.navvel.week_ms * 10**6, driver.navtime.gps_ns)
    same((driver.navacc.time_ms, driver.cwout.level), (driver.fix.time_ms, 1))
    same((driver.antenna, rig.frames), ("short", []))


@SCENARIOS.add()
async def bc20_feed_takes_lines(rig):
    rig.open("BC20")
    rig.driver.feed(b"\r\n+CEREG: 5\r\n")
    same(rig.lines, ["+CEREG: 5"])


# GX60x


@SCENARIOS.add(("GPS", None), ("GPS BeiDou", "BeiDou"), ("GPS GLONASS", "GLONASS"))
async def gx60x_is_a_receiver(rig, systems, second):
    gps, sim = rig.open("GX60x", second_system=second)
    fix = await gps.wait_fix(5000)
    lat_e7, lon_e7, alt_mm = sim.position()
    # It has moved on for under a second since the epoch began.
    assert abs(fix.lat_e7 - lat_e7) < 3000 and abs(fix.lon_e7 - lon_e7) < 3000
    same(fix.date, (2026, 1, 15))
    rig.poll_for(5000)
    same((steps(rig.times), rig.uart.written), ({1000}, []))
    same(set(satellite.system for satellite in rig.driver.sky), set(systems.split()))
    sim.connected = False
    rig.poll_for(1000)
    assert "no bytes" in str(await raises(Timeout, gps.wait_fix, 2000))
