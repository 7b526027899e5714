"""PPS on a simulated line that is late, full or both. The time must be right, or None."""

import random

import gnss
import gnss_sim
import pytest
from gnss.pps import PPS
from streams import sentence

RMC_ALONE = sentence("PCAS03,0,0,0,0,1,0,0,0,0,0,,,0,0")
RMC_LAST = sentence("PCAS03,0,0,1,1,1,0,0,0,0,0,,,0,0")


class Bench:
    """The pulse's pin, and the UART, which hands bytes over `batch` at a time or after a pause."""

    IRQ_RISING = 8

    def __init__(self, family="L76K", batch=1, ticks=2**30 - 9000, **options):
        self.clock = gnss_sim.VirtualClock(ticks)
        options = {"cold_start_ms": 0, "rxbuf": 2048} | options
        self.sim = getattr(gnss_sim, "Sim" + family)(self.clock, **options)
        self.batch, self.handed, self.write = batch, 0, self.sim.write
        self.gps = getattr(gnss, family, gnss.Receiver)(self, clock=self.clock)
        self.pps = None

    def __repr__(self):
        return repr(self.sim)

    def any(self):
        held = self.sim.any() - self.handed
        self.handed += held - held % self.batch if self.sim._line.backlog else held
        return self.handed

    def readinto(self, buffer, count):
        self.handed -= count
        return self.sim.readinto(buffer, count)

    def irq(self, handler, trigger=None, hard=False):
        self.handler = handler

    def sleep(self, ms):
        end = self.clock.now_ms + ms
        while (pulse := self.clock.now_ms // 1000 * 1000 + 1000) <= end:
            self.clock.now_ms = pulse
            self.handler(self)
        self.clock.now_ms = end

    def settle(self, seconds):
        """The module has been running for a while before there is a PPS."""
        for _ in range(seconds * 5):
            self.clock.sleep_ms(200)
            while self.gps.poll() or self.any():
                pass
        return self

    def run(self, seconds, pause=lambda: 10):
        """The set of errors in ms, with None for no answer."""
        self.pps = self.pps or PPS(self.gps, self, clock=self.clock)
        errors = set()
        end = self.clock.now_ms + seconds * 1000
        while self.clock.now_ms < end:
            self.sleep(pause())
            self.gps.poll()
            answer = self.pps.unix_ms()
            errors.add(answer and answer - self.sim.unix_ms())
        return errors


@pytest.mark.parametrize("family", ["L76K", "LC02H", "GX60x"])
@pytest.mark.parametrize("poll_ms", [1, 10, 50])
@pytest.mark.slow
def test_each_module_as_it_comes_gives_the_time(family, poll_ms):
    bench = Bench(family)
    assert bench.run(5, lambda: poll_ms) == {None, 0}
    assert bench.run(3, lambda: poll_ms) == {0}


@pytest.mark.parametrize("delay_ms", [0, 20, 300, 600, 880])
@pytest.mark.parametrize("baudrate, size", [(9600, 900), (38400, 1100), (115200, 1500)])
def test_a_line_with_any_room_gives_the_time(delay_ms, baudrate, size):
    bench = Bench(output_delay_ms=delay_ms, baudrate=baudrate, epoch_bytes=size)
    assert bench.run(6) == {None, 0}
    assert bench.run(2) == {0}


@pytest.mark.parametrize("batch", [1, 120])
@pytest.mark.parametrize("head_start_s", [0, 60])
@pytest.mark.sweep
def test_a_line_that_lags_gives_no_time_and_the_remedy_works(batch, head_start_s):
    bench = Bench(batch=batch, epoch_bytes=1100).settle(head_start_s)
    assert bench.run(30) == {None}
    assert "raise the baud rate" in bench.pps.why_not()
    bench.sim.module_baudrate = 115200
    bench.sim.init(baudrate=115200)
    bench.gps.take_over(115200)
    assert bench.run(5) == {None, 0}


@pytest.mark.parametrize("lag_bytes", [500, 960, 1920, 3000])
def test_a_constant_lag_from_the_very_start_gives_no_time(lag_bytes):
    bench = Bench(epoch_bytes=960, output_delay_ms=0)
    bench.clock.sleep_ms(999)
    bench.sim.inject(b"\r\n" * (lag_bytes // 2))
    assert bench.run(20) == {None}


def test_a_lock_outlasts_a_line_that_starts_to_lag():
    bench = Bench()
    bench.run(5)
    bench.sim.write(b"$PCAS04,7*1E\r\n")
    assert bench.run(60) == {0}
    assert bench.sim.unix_ms() % 86_400_000 - bench.gps.fix.time_ms > 3000


@pytest.mark.parametrize("phase_ms", range(0, 1000, 90))
@pytest.mark.sweep
def test_lost_bytes_are_not_taken_for_an_idle_line(phase_ms):
    """As when the board naps for a part of each second, and its UART with it."""
    bench = Bench(epoch_bytes=1000).settle(40)

    def pause():
        bench.sim.connected = (bench.clock.now_ms + phase_ms) % 1000 >= 250
        return 10

    assert bench.run(25, pause) == {None}


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.sweep
@pytest.mark.slow
def test_right_or_none_on_any_line(seed):
    rng = random.Random(seed)
    locks = 0
    for _ in range(25):
        baudrate = rng.choice([4800, 9600, 9600, 9600, 19200, 38400, 115200])
        load = rng.choice([0, rng.uniform(0.3, 1), rng.uniform(0.9, 1.05), 1, rng.uniform(1, 2)])
        batch = rng.choice([1, 1, 120])
        case = {
            "family": rng.choice(["L76K", "L76K", "GX60x"]),
            "baudrate": baudrate,
            "epoch_bytes": min(int(load * baudrate / 10), 4000),
            # The docs' limits: a UART that keeps bytes back adds to the delay.
            "output_delay_ms": rng.choice([0, 300, 980, rng.randint(0, 980), rng.randint(0, 980)]),
            "rxbuf": rng.choice([256, 1024, 4096]),
            "batch": batch,
            "ticks": rng.randrange(2**30 - 30_000, 2**30),
        }
        if batch > 1:
            case["output_delay_ms"] = min(case["output_delay_ms"], 980 - 1_200_000 // baudrate)
        bench = Bench(**case)
        if rng.random() < 0.3:  # an L76K's RMC alone, or after a long wait behind GSV
            bench.sim.write(rng.choice([RMC_ALONE, RMC_LAST]))
        bench.settle(rng.choice([0, 0, 3, 30]))
        bench.clock.sleep_ms(rng.randrange(1000))
        period = rng.choice([5, 10, 20, 50, 100, 125, 200, 250, 500, 1000, rng.randint(5, 1500)])
        spread = rng.choice([0, 0, period // 2])
        errors = bench.run(20, lambda p=period, s=spread: p + rng.randint(-s, s))
        assert errors <= {None, 0}, (case, period, spread)
        locks += 0 in errors
    assert locks >= 3


def fast(interval_ms, sentences, **options):
    bench = Bench(baudrate=115200, **options)
    bench.gps.set_sentences(others=0, **sentences)
    bench.gps.set_interval(interval_ms, force=True)
    return bench


@pytest.mark.parametrize("sentences", [{"rmc": 1}, {"rmc": 1, "gga": 1, "vtg": 1}])
@pytest.mark.parametrize("delay_ms", [0, 30, 150])
@pytest.mark.parametrize("phase_ms", [0, 3, 70, 190])
@pytest.mark.sweep
def test_5_hz_polled_once_an_epoch_gives_the_time(sentences, delay_ms, phase_ms):
    bench = fast(200, sentences, output_delay_ms=delay_ms)
    bench.clock.sleep_ms((phase_ms - bench.clock.now_ms) % 200)
    assert bench.run(6, lambda: 200) == {None, 0}
    assert bench.run(3, lambda: 200) == {0}


@pytest.mark.parametrize("phase_ms", [0, 3, 20, 45])
def test_so_does_10_hz_polled_every_50_ms(phase_ms):
    bench = Bench("MediaTek", baudrate=115200)
    bench.gps.set_sentences(rmc=1, gga=1, gsa=1, others=0)
    bench.gps.set_interval(100)
    bench.clock.sleep_ms((phase_ms - bench.clock.now_ms) % 50)
    assert bench.run(6, lambda: 50) == {None, 0}


@pytest.mark.parametrize("poll_ms", [10, 200])
def test_a_full_line_gives_no_time_at_5_hz_either(poll_ms):
    bench = fast(200, {"rmc": 1})
    bench.sim.module_baudrate = 4800
    bench.sim.init(baudrate=4800)
    bench.gps.take_over(4800)
    bench.sim._epoch_bytes = 110  # of the 96 that fit
    assert bench.settle(20).run(15, lambda: poll_ms) == {None}


def test_polls_that_pps_watches_allocate_nothing(micropython):
    script = """
import micropython
from gnss import Receiver
from gnss.pps import PPS
from streams import Clock, Uart, gga, rmc
class Pin:
    IRQ_RISING = 1
    def irq(self, handler, trigger, hard):
        self.handler = handler
clock, uart, pin = Clock(), Uart(), Pin()
gps = Receiver(uart, clock=clock)
pps = PPS(gps, pin, clock=clock)
def run(second):
    data = gga(second) + rmc(second)
    micropython.heap_lock()
    pin.handler(pin)
    for step in range(100):
        if step == 30:
            uart.data, uart.at = data, 0
        gps.poll()
        clock.now += 10
    micropython.heap_unlock()
    return pps.unix_ms()
print([run(second) for second in range(1, 6)][-1] % 86_400_000)
"""
    assert int(micropython(script)) == 36_006_000
