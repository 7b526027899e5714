"""Every driver on a UART that has `any`, `readinto` and `write`, and nothing else."""

import gnss
from driver_rig import Scenarios, raises, same
from families import DRIVERS, FAMILIES
from gnss import Timeout, Unsupported

from scenarios.contract import usual_gsv
from scenarios.verbs import BYTES_PRT, UNSUPPORTED, VERBS, succeeds

SCENARIOS = Scenarios()
ALL_PINS = ("power", "wake", "reset")
STARTS = ("hot", "warm", "cold", "factory")
# A u-blox has a factory start, but may come out of it at another baud rate.
STARTS_REFUSED = {"LC02H": ("warm", "cold"), "BC20": ("factory",), "UBlox": ("factory",)}
FACTORY_STARTS = (("restart", "factory"), ("clear", "settings"))


async def _refused(rig, name, *args, **kwargs):
    rig.uart.written.clear()
    await raises(Unsupported, getattr(rig.gps, name), *args, **kwargs)
    same(rig.uart.written, [])


async def _start(rig, family, row, bare):
    await rig.start(family, pins=row.get("pins", ()), baudrate=row.get("baudrate"), bare=bare)


@SCENARIOS.add(*VERBS)
async def works_or_sends_nothing(rig, family, name, row):
    await _start(rig, family, row, "mute")
    if name == "set_baudrate" or "baudrate" in row:
        await _refused(rig, name, *row["args"], **row["kwargs"])
    else:
        await succeeds(rig, name, row)


@SCENARIOS.add(*[verb for verb in VERBS if verb[1] != "set_baudrate"])
async def silence_is_a_timeout(rig, family, name, row):
    """Silence is what makes a driver try other baud rates."""
    await _start(rig, family, row, "telling")
    rig.uart.trip = row["sends"], lambda: setattr(rig.sim, "connected", False)
    await raises(Timeout, getattr(rig.gps, name), *row["args"], **row["kwargs"])
    rig.uart.trip = None
    rig.sim.connected = True
    await succeeds(rig, name, row)


@SCENARIOS.add(*UNSUPPORTED)
async def a_missing_verb_is_unsupported(rig, family):
    rig.open(family, bare="mute")
    for name in UNSUPPORTED[family].split():
        await _refused(rig, name)


@SCENARIOS.add(*[(family, start) for family in DRIVERS for start in STARTS])
async def each_start(rig, family, start):
    gps, _ = await rig.start(family, pins=("reset",), bare="mute")
    await gps.set_sentences(gsv=3)
    if start in STARTS_REFUSED.get(family, ()):
        return await _refused(rig, "restart", start)
    await gps.restart(start)
    rig.holds({"GSV": usual_gsv(family) if start == "factory" else 3})
    await gps.wait_fix(40_000)


@SCENARIOS.add(*[(family, pin) for family in FAMILIES for pin in ("power", "reset")])
async def reset(rig, family, pin):
    gps, _ = await rig.start(family, pins=(pin,), bare="mute")
    rate = 1 if family == "GX60x" else 3
    if rate > 1:
        await gps.set_sentences(gsv=rate)
    await gps.reset()
    rig.holds({"GSV": rate})
    await gps.wait_fix(10_000)


@SCENARIOS.add(*[(f, pin) for f in DRIVERS for pin in ("power", "wake")] + [("GX60x", "power")])
async def sleep_and_wake(rig, family, pin):
    gps, _ = await rig.start(
        family, pins={"wake", pin} if family != "GX60x" else (pin,), bare="mute"
    )
    await gps.sleep()
    rig.times.clear()
    rig.poll_for(15_000)
    same(rig.times, [])
    await gps.wake()
    await gps.wait_fix(10_000)


@SCENARIOS.add(*DRIVERS)
async def a_reboot_is_mended(rig, family):
    gps, sim = await rig.start(family, bare="mute")
    await gps.set_sentences(gsv=3)
    sim.reboot()
    rig.holds({"GSV": usual_gsv(family)})
    rig.poll_for(20_000)
    rig.holds({"GSV": 3})
    await gps.wait_fix(3000)


@SCENARIOS.add(*DRIVERS)
async def a_module_at_another_rate_is_a_timeout_until_it_is_back(rig, family):
    gps, sim = await rig.start(family, pins=ALL_PINS, bare="mute")
    await gps.set_sentences(gsv=3)
    usual, sim.module_baudrate = sim.module_baudrate, 38400
    rig.poll_for(20_000)
    await raises(Timeout, gps.version)
    if family != "LC02H":  # whose restart is by its pin, and brings the usual rate back
        await raises(Timeout, gps.restart)
    sim.module_baudrate = usual
    await gps.version()
    await gps.wait_fix(10_000)


@SCENARIOS.add(*FAMILIES)
async def detect_gives_a_working_driver(rig, family):
    rig.open(family, bare="mute")
    gps = gnss.detect(rig.driver.uart, clock=rig.clock)
    same(type(gps), type(rig.driver))
    gps.wait_fix(10_000)


@SCENARIOS.add()
async def detect_of_a_module_at_another_rate_is_a_timeout(rig):
    async def detect():
        gnss.detect(rig.driver.uart, clock=rig.clock)

    _, sim = rig.open("L76K", bare="mute")
    sim.module_baudrate = 38400
    await raises(Timeout, detect)


@SCENARIOS.add(*FACTORY_STARTS)
async def l76k_is_not_sent_to_a_rate_that_the_uart_cannot_follow(rig, name, argument):
    await rig.start("L76K", baudrate=115200, bare="telling")
    await _refused(rig, name, argument)
    gps, _ = await rig.start("L76K", baudrate=115200, bare="mute")
    await raises(Unsupported, getattr(gps, name), argument)
    same(rig.uart.written, [BYTES_PRT + b"\0\0\x06\x00"])  # only the module knows the rate
    await gps.wait_fix(3000)


@SCENARIOS.add()
async def l76k_set_protocols_keeps_a_rate_that_the_uart_does_not_tell(rig):
    gps, _ = await rig.start("L76K", baudrate=115200, bare="mute")
    await gps.set_protocols("binary_in", "text_in", "binary_out")
    rig.holds({"protocols": 0x13, "baudrate": 115200})


@SCENARIOS.add("L76K", "BC20")
async def an_interval_that_needs_a_faster_line_is_unsupported(rig, family):
    await rig.start(family, baudrate=9600, bare="telling")
    await _refused(rig, "set_interval", 200)
