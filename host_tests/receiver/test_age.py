"""Fresh and whole fixes, in the cases that random programs do not reach."""

import asyncio
import sys

import gnss
import pytest
from families import LINKS, driver, simulator, wire
from gnss.clock import set_rtc
from streams import Clock, Uart, gga, gsa, rmc, time_ms


def connect(family="GX60x", link="uart", **options):
    sim = simulator(family, **{"cold_start_ms": 0, "rxbuf": 4096} | options)
    return sim, driver(family)(wire(sim, link), clock=sim.clock)


def true_age_ms(sim, fix):
    return (sim.unix_ms() - fix.time_ms) % 86_400_000


def epochs(count):
    return b"".join(gga(second) + gsa() + rmc(second) for second in range(count))


@pytest.mark.parametrize("family, link", LINKS)
def test_a_prompt_loop_gets_every_fix_as_recent(family, link):
    sim, gps = connect(family, link)
    first = gps.wait_fix().time_ms
    times = []
    while len(times) < 6:
        if gps.poll():
            assert gps.recent_fix(1500)
            times.append(gps.fix.time_ms)
        sim.clock.sleep_ms(10)
    times += [gps.wait_fix().time_ms for _ in range(3)]
    assert times == list(range(first + 1000, first + 10_000, 1000))


@pytest.mark.parametrize("family", ["L76K", "UBlox", "MediaTek"])
@pytest.mark.slow
def test_the_first_fix_is_whole_wherever_the_burst_is_joined(family):
    for phase_ms in range(1000, 2000, 23):
        sim = simulator(family, cold_start_ms=0)
        sim.clock.sleep_ms(phase_ms)
        sim.read()
        fix = driver(family)(sim, clock=sim.clock).wait_fix()
        assert None not in (fix.alt_mm, fix.date, fix.speed_mm_s), phase_ms


@pytest.mark.parametrize("rates", [{"rmc": 1}, {"gga": 1}, {"gga": 1, "rmc": 5, "gsa": 2}])
def test_a_module_that_sends_less_gives_every_fix_too(rates):
    sim, gps = connect("MediaTek")
    gps.wait_fix()
    gps.set_sentences(others=0, **rates)
    for each in gps, gnss.Receiver(sim, clock=sim.clock):
        for _ in range(3):  # it may take a round of the slowest sentence to see what is usual
            first = each.wait_fix(5000).time_ms
        times = [each.wait_fix(1500).time_ms for _ in range(10)]
        assert times == list(range(first + 1000, first + 11_000, 1000))


@pytest.mark.parametrize("rxbuf", [0, 4096])
@pytest.mark.parametrize("timeout_ms", [100, 120_000])
@pytest.mark.parametrize("data", [gga(), rmc(), gga() + rmc(), rmc(0) + rmc(1), epochs(9)])
def test_a_mock_that_was_filled_beforehand_gives_a_fix(data, timeout_ms, rxbuf):
    gps = gnss.Receiver(Uart(data, rxbuf), clock=Clock())
    assert gps.wait_fix(timeout_ms).valid and gps.clock.now < 1500


def test_it_gives_each_fix_to_a_prompt_async_loop():
    async def times():
        fixes = aiter(gnss.AsyncReceiver(gnss.Receiver(Uart(epochs(9)), clock=Clock())))
        return [(await anext(fixes)).time_ms for _ in range(9)]

    assert asyncio.run(times()) == [time_ms(second) for second in range(9)]


@pytest.mark.parametrize("pause_ms", [1500, 3000, 20_000])
def test_a_slow_async_loop_gets_the_newest(pause_ms):
    sim, gps = connect("LC02H")

    async def ages():
        found = []
        async for fix in gnss.AsyncReceiver(gps):
            found.append(true_age_ms(sim, fix))
            if len(found) == 6:
                return found
            sim.clock.sleep_ms(pause_ms)

    assert max(asyncio.run(ages())) <= 1200


def test_what_a_uart_held_before_the_receiver_was_made_is_not_taken_for_new():
    sim = simulator("GX60x", cold_start_ms=0, rxbuf=8192)
    sim.clock.sleep_ms(10_600)
    gps = gnss.Receiver(sim, clock=sim.clock)
    while not gps.poll():
        pass
    assert gps.fix.valid and gps.recent_fix(60_000) is None
    assert set_rtc(gps.fix, type("Rtc", (), {"datetime": None})(), gps.age_ms) is False
    assert gps.update() and true_age_ms(sim, gps.recent_fix()) < 1000


@pytest.mark.parametrize("ring_size", [None, 2048])
def test_a_line_that_never_rests_keeps_its_fixes_recent(ring_size):
    class Busy(Uart):
        """A few more bytes have come whenever some have been read."""

        def readinto(self, buffer, count):
            super().readinto(buffer, count)
            flow(3)
            return count

    def flow(count):
        gps.uart.arrive(bytes(data[:count]))
        del data[:count]

    data = bytearray(b"".join(gga(second, quality=second > 20) for second in range(30)))
    gps = gnss.Receiver(Busy(), clock=Clock(), ring_size=ring_size)
    while not gps.fix.valid:
        gps.clock.sleep_ms(200)
        flow(11)
        if ring_size:
            gps.drain()
        gps.poll()
    assert gps.age_ms < 1500


def test_an_epoch_may_take_over_2_s_on_the_line():
    sim, gps = connect("GX60x", baudrate=1200)
    sim._settings["interval_ms"] = 5000
    assert gps.wait_fix(20_000).valid and gps.age_ms > 2000


def test_a_callback_that_is_slow_once_costs_that_fix_and_one_that_always_is_does_not():
    sim, gps = connect("LC02H")
    gps.wait_fix()
    delays = [5000]
    gps.on_fix = lambda fix: sim.clock.sleep_ms(delays.pop() if delays else 0)
    assert true_age_ms(sim, gps.wait_fix()) < 2000
    gps.on_fix = lambda fix: sim.clock.sleep_ms(2500)
    assert gps.wait_fix(60_000).valid


def test_bytes_that_are_fed_to_a_receiver_are_new():
    gps = gnss.Receiver(Uart(), clock=Clock())
    gps.clock.sleep_ms(60_000)
    gps.feed(gga())
    gps.flush()
    assert gps.age_ms == 0


@pytest.mark.parametrize("epochs_between", [1, 2, 3])
@pytest.mark.slow
def test_a_copy_is_whole_wherever_another_thread_parses(epochs_between):
    def epoch(second):
        return gga(second, f"48{second % 60:02}.000,N,01122.456,E", quality=second % 3 > 0)

    for line in range(1, 200):
        parser, left = gnss.Parser(), [line]
        parser.feed(b"".join(map(epoch, range(5))))

        def other_thread(frame, event, _, parser=parser, left=left):
            frame.f_trace_opcodes = True
            left[0] -= 1
            if not left[0]:
                parser.feed(b"".join(map(epoch, range(5, 5 + epochs_between))))
            return other_thread

        parser.fix.copy()  # which loads its code
        previous = sys.gettrace()
        sys.settrace(other_thread)
        try:
            kept = parser.fix.copy()
        finally:
            sys.settrace(previous)
        second = (kept.time_ms - time_ms(0)) // 1000
        expected = round((48 + second / 60) * 1e7) if second % 3 else None
        assert (kept.valid, kept.lat_e7) == (expected is not None, expected)
