"""Scenarios in which tasks share one driver."""

import asyncio

from driver_rig import Scenarios, raises, same
from families import DRIVERS
from gnss import AsyncReceiver, Error, Receiver, Timeout
from gnss_sim import RealClock, SimGX60x, VirtualClock

from scenarios.contract import SECOND_TWIN, TWINS, call, once, steps

SCENARIOS = Scenarios()


async def _start(rig, family):
    return await rig.start(family, clock=VirtualClock(), baudrate=115200)


async def _collect(gps, count):
    times = []
    async for fix in gps:
        times.append(fix.time_ms)
        if len(times) == count:
            return times


async def _cancel(task):
    task.cancel()
    try:
        await task
    except asyncio.CancelledError:
        return
    raise AssertionError("the task had ended")


@SCENARIOS.add(*DRIVERS)
async def commands_queue_while_two_loops_get_every_fix(rig, family):
    gps, sim = await _start(rig, family)
    sim.delay_replies(200, 4)
    first, second, _, _, rates = await asyncio.gather(
        _collect(gps, 4),
        _collect(gps, 4),
        gps.set_sentences(gsv=2),
        gps.set_sentences(gsv=3, gll=0),
        gps.get_sentences(),
    )
    same((rates["gsv"], rates["gll"], steps(first), first), (3, 0, {1000}, second))


@SCENARIOS.add(*DRIVERS)
async def a_cancelled_command_leaves_the_driver_usable(rig, family):
    gps, sim = await _start(rig, family)
    first, second = TWINS[family]
    once(rig, first[2], lambda: sim.delay_replies(700))
    running = asyncio.create_task(call(rig, first))
    queued = asyncio.create_task(gps.set_sentences(gga=0))
    await rig.clock.async_sleep_ms(300)
    await _cancel(queued)
    await _cancel(running)
    once(rig, second[2], sim.drop_commands)  # so the late reply could pass for its own
    await call(rig, second)
    rig.holds(dict(SECOND_TWIN[family], GGA=1))
    await gps.wait_fix(3000)


@SCENARIOS.add()
async def a_blocking_verb_does_not_cut_in(rig):
    gps, sim = await _start(rig, "LC02H")
    sim.delay_replies(500)
    task = asyncio.create_task(gps.get_baseline())
    await rig.clock.async_sleep_ms(100)

    async def blocking():
        rig.driver.version()

    assert "under way" in str(await raises(Error, blocking))
    same(await task, 220)


@SCENARIOS.add()
async def a_late_task_still_gets_its_reply(rig):
    gps, sim = await _start(rig, "LC02H")
    rig.poll_for(300)
    sim.init(rxbuf=8192)
    sim.delay_replies(900)
    task = asyncio.create_task(gps.get_baseline())
    await rig.clock.async_sleep_ms(50)
    rig.clock.sleep_ms(1500)  # another task holds the processor
    same((await task, rig.uart.count(b"BLD")), (220, 1))


@SCENARIOS.add()
async def silence_ends_the_loop(rig):
    gps, sim = await _start(rig, "GX60x")
    sim.connected = False
    began = rig.clock.now_ms
    await raises(Timeout, _collect, AsyncReceiver(rig.driver, silence_ms=1500), 2)
    assert 1500 <= rig.clock.now_ms - began < 2000


@SCENARIOS.add()
async def attributes_are_the_drivers(rig):
    gps, _ = await _start(rig, "L76K")
    fixes = []
    gps.on_fix = fixes.append
    gps.timeout_ms = 123
    task = asyncio.create_task(gps.run())
    await rig.clock.async_sleep_ms(2500)
    await _cancel(task)
    same((len(fixes), rig.driver.timeout_ms, gps.antenna), (2, 123, "ok"))
    assert gps.fix is rig.driver.fix


@SCENARIOS.add()
async def waiting_in_real_time_is_no_busy_loop(rig):
    sim = SimGX60x(RealClock())
    sim.connected = False
    receiver = Receiver(sim)
    polls = []
    poll = receiver.poll
    receiver.poll = lambda: polls.append(1) or poll()
    await raises(Timeout, AsyncReceiver(receiver).wait_fix, 200)
    assert 1 <= len(polls) <= 25, len(polls)
