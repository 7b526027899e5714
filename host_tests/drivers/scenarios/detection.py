"""Scenarios of `detect`."""

import gnss
from driver_rig import Scenarios, raises, same

from scenarios.contract import TWINS

SCENARIOS = Scenarios()
BAUDRATES = (4800, 9600, 19200, 38400, 57600, 115200)


async def _detect(rig, uart=None, **options):
    return gnss.detect(uart or rig.uart, clock=rig.clock, **options)


@SCENARIOS.add(
    *[(f, b) for f in ("LC02H", "L76K", "BC20", "GX60x") for b in BAUDRATES],
    *[(f, b) for f in ("UBlox", "MediaTek", "Airoha") for b in (9600, 38400, 115200)],
    ("UBlox", 230400),
    ("Airoha", 460800),
)
async def finds_family_and_rate(rig, family, baudrate):
    _, sim = rig.open(family, baudrate=baudrate)
    sim.init(baudrate=9600)
    before = sim.settings
    gps = await _detect(rig)
    same(type(gps), type(rig.driver))
    same(("baudrate=%d," % baudrate in repr(sim), sim.settings), (True, before))
    assert rig.clock.now_ms < 20_000
    gps.wait_fix(10_000)


@SCENARIOS.add("LC86G", "LC29H")
async def the_other_airoha_models(rig, model):
    rig.open("Airoha", model=model)
    same(type(await _detect(rig)), gnss.Airoha)


@SCENARIOS.add(*[(generation, output) for generation in (6, 10) for output in ("both", "ubx")])
async def a_ublox_gets_few_bytes_at_a_wrong_rate(rig, generation, output):
    _, sim = rig.open("UBlox", generation=generation, output=output, baudrate=57600, extensions=8)
    sim.init(baudrate=9600)
    before, wrong, write = sim.settings, [], rig.uart.write

    def counting(data):
        if "baudrate=57600," not in repr(sim):
            wrong.append(len(data))
        return write(data)

    rig.uart.write = counting
    gps = await _detect(rig)
    same((type(gps), sim.settings), (gnss.UBlox, before))
    assert 0 < sum(wrong) < 100, wrong  # at three wrong rates; it bears 100 in each second
    assert rig.clock.now_ms < 7000
    gps.wait_fix(15_000)


@SCENARIOS.add(("ubx", "UBlox"), ("both", "Receiver"))
async def a_ublox_that_takes_no_commands(rig, output, family):
    rig.open("UBlox", output=output, clone=True)
    same(type(await _detect(rig)).__name__, family)


@SCENARIOS.add()
async def a_ublox_that_may_send_only_nmea(rig):
    _, sim = rig.open("UBlox", output="nmea")
    rig.uart.trip = b"$PUBX,00*33\r\n", lambda: sim.inject(b"$PUBX,00,120001.00*1F\r\n")
    same(type(await _detect(rig)), gnss.UBlox)


@SCENARIOS.add()
async def the_echo_of_a_query_is_no_answer(rig):
    _, sim = rig.open("GX60x")
    rig.uart.write = lambda data: sim.inject(data) or len(data)
    same(type(await _detect(rig)), gnss.Receiver)


@SCENARIOS.add("LC02H", "UBlox", "MediaTek", "Airoha")
async def a_module_whose_sentences_are_off(rig, family):
    gps, sim = rig.open(family)
    await gps.set_sentences(others=0)
    rig.poll_for(2000)
    sim.init(baudrate=19200)
    same(type(await _detect(rig)), type(rig.driver))


@SCENARIOS.add(*[(rate, extra_ms) for rate in (9600, 4800) for extra_ms in (0, 2300, 4600)])
async def an_l76k_whose_replies_queue_behind_its_sentences(rig, baudrate, extra_ms):
    _, sim = rig.open("L76K", baudrate=baudrate, epoch_bytes=1095)
    rig.poll_for(50_000 + extra_ms)
    same(type(await _detect(rig)), gnss.L76K)


@SCENARIOS.add(9600, 38400, 115200)
async def an_l76k_whose_replies_are_six_seconds_late(rig, baudrate):
    _, sim = rig.open("L76K", baudrate=baudrate)
    sim.delay_replies(6000)
    same(type(await _detect(rig)), gnss.L76K)


@SCENARIOS.add(0, 1)
async def a_modem_is_handed_over_clean(rig, echo):
    """Its answers to the queries neither complete a command nor reach the application."""
    _, sim = rig.open("BC20", echo=echo, baudrate=9600)
    sim.delay_replies(900, 2)
    gps = await _detect(rig, on_line=rig.lines.append)
    rig.uart.trip = TWINS["BC20"][1][2], sim.drop_commands

    async def command():
        gps.set_debug_output(True)

    await raises(gnss.Timeout, command)
    same(rig.lines, [])


@SCENARIOS.add()
async def a_late_error_from_the_queries_fails_no_command(rig):
    _, sim = rig.open("BC20")
    gps = await _detect(rig)
    sim.delay_replies(300)
    sim.write(b"AT$PCAS06\r\n")  # as a modem may take the other modules' queries
    gps.set_debug_output(True)
    rig.holds({"debug_nmea": 1})


@SCENARIOS.add()
async def silence_and_noise_are_told_apart(rig):
    _, sim = rig.open("GX60x", baudrate=921600)
    sim.init(baudrate=19200)
    assert "no frames" in str(await raises(gnss.Timeout, _detect, rig))
    sim.read()
    sim.connected = False
    assert "no bytes" in str(await raises(gnss.Timeout, _detect, rig))
    same(("baudrate=19200," in repr(sim), rig.clock.now_ms < 8 * 3400), (True, True))
    sim.connected = True
    same(type(await _detect(rig, baudrates=[921600])), gnss.Receiver)


@SCENARIOS.add(0, 1)
async def a_uart_that_does_not_tell_its_rate(rig, has_init):
    class Plain:
        pass

    _, sim = rig.open("L76K", baudrate=115200)
    uart = Plain()
    for name in ["any", "readinto", "write"] + ["init"] * has_init:
        setattr(uart, name, getattr(sim, name))
    gps = await _detect(rig, uart)
    same(type(gps), gnss.L76K)
    if has_init:
        gps.set_interval(200, force=True)  # which takes knowing that the line is fast
        rig.holds({"interval_ms": 200})


@SCENARIOS.add()
async def bad_rates_send_nothing(rig):
    rig.open("L76K")
    for baudrates in 9600, None, ["9600"], (0,):
        await raises(ValueError, _detect, rig, baudrates=baudrates)
    same(rig.uart.written, [])
