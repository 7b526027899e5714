"""PPS against a made-up module that knows the true time. test_pps_line.py has the simulators."""

from datetime import datetime, timedelta, timezone

import pytest
from gnss import AsyncReceiver, Receiver
from gnss.pps import PPS
from streams import PLACE, Uart, sentence

START = datetime(2025, 12, 31, 23, 59, 40, tzinfo=timezone.utc)
START_MS = int(START.timestamp()) * 1000


class World:
    """The pin, the clock and the module in one. `ms` is the true time since START."""

    IRQ_RISING = 8

    def __init__(self, first_tick=12_345, period=1000):
        self.ms, self.first_tick, self.period = 0, first_tick, period
        self.latency = lambda epoch: 150  # None loses the sentence
        self.edge = lambda ms: ms % 1000 == 0
        self.label = lambda epoch: epoch
        self.leap = None  # the epoch that is 23:59:60
        self.queue = []
        self.valid = True
        self.uart = Uart()
        self.gps = Receiver(self.uart, clock=self)
        self.pps = PPS(self.gps, self, clock=self)

    def irq(self, handler, trigger=None, hard=False):
        self.handler, self.hard = handler, hard

    def ticks_ms(self):
        return (self.first_tick + self.ms) % 2**30

    def publish(self, epoch):
        when = START + timedelta(milliseconds=self.label(epoch))
        clock = "235960" if epoch // 1000 * 1000 == self.leap else f"{when:%H%M%S}"
        body = f"{clock}.{epoch % 1000:03},{'VA'[self.valid]},{PLACE},0.5,12.5,{when:%d%m%y},,"
        self.uart.arrive(sentence("GPRMC," + body))

    def run(self, seconds, ask=True):
        """The set of errors in ms, with None for no answer."""
        errors = set()
        for _ in range(int(seconds * 1000)):
            self.ms += 1
            if self.edge(self.ms):
                self.handler(self)
            if self.ms % self.period == 0 and self.latency(self.ms) is not None:
                self.queue.append(self.ms)
            while self.queue and self.ms >= self.queue[0] + (self.latency(self.queue[0]) or 0):
                self.publish(self.queue.pop(0))
            if self.ms % 10 == 0:
                self.gps.poll()
            if ask and self.ms % 10 == 0:
                answer = self.pps.unix_ms()
                errors.add(answer and answer - START_MS - self.ms)
        return errors


def locked(**options):
    world = World(**options)
    assert world.run(4) == {None, 0}
    return world


@pytest.mark.parametrize("period", [1000, 200, 100, 2000])
@pytest.mark.parametrize("latency", [20, 450, 950])
@pytest.mark.sweep
def test_exact_through_midnight_and_tick_wrap(period, latency):
    world = World(2**30 - 12_500, period)
    world.latency = lambda epoch: latency
    assert world.run(6) == {None, 0}
    assert world.run(20) == {0}


@pytest.mark.parametrize("period", [1000, 200])
@pytest.mark.parametrize("latency", [None, 1300, 2600])
def test_late_or_missing_sentences_change_nothing(period, latency):
    world = locked(period=period)
    world.latency = lambda epoch: latency if 5000 <= epoch < 12_000 else 150
    assert world.run(15) == {0}


def test_a_fix_from_the_end_of_a_second_may_arrive_after_the_next_pulse():
    world = World(period=200)
    world.latency = lambda epoch: 300 if epoch % 1000 == 800 else None
    assert world.run(6) == {None, 0}


def test_a_late_first_sentence_does_not_give_a_wrong_second():
    world = World()
    world.latency = lambda epoch: 1100 if epoch <= 1000 else 150
    assert world.run(6) == {None, 0}


def test_a_lock_on_late_sentences_mends_once_they_are_punctual():
    world = World()
    world.latency = lambda epoch: 1100 if epoch <= 4000 else 150
    world.run(7)
    assert world.run(2) == {0}


def test_one_sentence_from_the_future_is_ignored():
    world = locked()
    world.label = lambda epoch: epoch + 60_000 * (epoch == 6000)
    assert world.run(5) == {0}


@pytest.mark.parametrize("step, seconds", [(3000, 11), (2000, 13)])
def test_a_receiver_that_steps_back_is_followed(step, seconds):
    """The parser may take a time that it has only just published for a straggler's."""
    world = locked()
    world.label = lambda epoch: epoch - step
    world.run(seconds)
    assert world.run(2) == {-step}


@pytest.mark.parametrize("period", [1000, 200])
@pytest.mark.parametrize("unasked_s", [0.06, 5])
def test_a_leap_second_repeats_a_second(period, unasked_s):
    world = locked(period=period)
    world.label = lambda epoch: epoch - 1000 * (epoch >= 20_000)
    world.leap = 20_000
    assert world.run(16.1) == {0}
    world.run(unasked_s, ask=False)
    assert world.run(12) == {-1000}


def test_no_time_without_a_valid_fix_or_without_pulses():
    no_fix, no_pulse = World(), World()
    no_fix.valid = False
    no_pulse.edge = lambda ms: False
    assert no_fix.run(6) == no_pulse.run(6) == {None}
    assert "no valid fix" in no_fix.pps.why_not() and "no pulses" in no_pulse.pps.why_not()
    assert locked().pps.why_not() is None


def test_a_question_a_second_is_enough_to_lock():
    world = World()
    for _ in range(4):
        world.run(0.99, ask=False)
        errors = world.run(0.01)
    assert errors == {0}


def test_an_async_receiver_will_do():
    world = World()
    world.pps = PPS(AsyncReceiver(world.gps), world, clock=world)
    assert world.run(4) == {None, 0}


def test_missed_pulses_noise_and_bounce_change_nothing():
    world = locked()
    noise = {5001, 5002, 5003, 5004, 5400, 6900, 7030}
    world.edge = lambda ms: ms in noise or (ms % 1000 == 0 and ms not in (7000, 8000, 9000))
    assert world.run(10) == {0}


def test_noise_before_the_first_pulse_only_delays_the_lock():
    world = World()
    world.edge = lambda ms: ms == 300 or ms % 1000 == 0
    assert world.run(6) == {None, 0}


def test_a_pulse_faster_than_1_hz_gives_no_time():
    world = World(period=200)
    world.edge = lambda ms: ms % 200 == 0
    assert world.run(8) == {None}


def test_when_pulses_stop_the_time_lasts_five_seconds_and_returns_with_them():
    world = locked()
    world.edge = lambda ms: False
    assert world.run(5) == {0}
    assert world.run(1) == {None}
    world.ms += 2**30 - 6000  # the ticks are back at the last pulse
    assert world.run(6) == {None}
    world.edge = lambda ms: ms % 1000 == 0
    assert world.run(5) == {None, 0}


def test_a_drifting_crystal_and_rare_questions():
    world = locked()
    for _ in range(12):
        world.first_tick += 1  # 100 ppm
        world.run(10, ask=False)
    assert world.run(1) == {0}


def test_a_pulse_in_the_middle_of_a_question():
    world = locked()
    world.run(0.999)
    ticks_ms = world.ticks_ms

    def interrupted():
        world.pps._ticks_ms = ticks_ms
        before = ticks_ms()
        world.ms += 1
        world.handler(world)
        return before

    world.pps._ticks_ms = interrupted
    assert world.pps.unix_ms() == START_MS + 5000


def test_the_interrupt_is_hard_where_it_can_be_and_close_releases_it():
    class SoftOnly(World):
        def irq(self, handler, trigger=None):
            self.handler = handler

    assert SoftOnly().run(4) == {None, 0}
    world = World()
    assert world.hard
    world.pps.close()
    assert world.handler is None and world.gps._watcher is None
    with pytest.raises(ValueError, match="Pin"):
        PPS(world.gps, 16)


def test_a_hard_interrupt_on_an_emulated_rp2040_allocates_nothing(pico):
    # Pin 15 is wired to 16. The ticks wrap, and take the handler through each of its branches.
    lines = [sentence(f"GPRMC,0000{second:02},A,{PLACE},,,290240,,") for second in range(13)]
    script = f"""
import micropython
from machine import Pin
from gnss import Receiver
from gnss.pps import PPS
lines = {lines}
class World:
    ms, data = 0, b""
    def any(self):
        return len(self.data)
    def readinto(self, buffer, count):
        buffer[:count], self.data = self.data, b""
        return count
    def ticks_ms(self):
        return self.ms - 9500 if self.ms >= 9500 else 0x3FFFFFFF - 9499 + self.ms
world = World()
gps = Receiver(world, clock=world, quiet_ms=20)
pin = Pin(15, Pin.OUT, value=0)
pps = PPS(gps, Pin(16, Pin.IN), clock=world)
for world.ms in (0, 8000, 8001, 8300, 9000, 10000, 12000):
    micropython.heap_lock()
    pin(1)
    pin(0)
    micropython.heap_unlock()
    for world.data in b"", b"", b"", lines[world.ms // 1000], b"":
        world.ms += 41
        gps.poll()
    pps.unix_ms()
print(pps.unix_ms())
"""
    midnight = int(datetime(2040, 2, 29, tzinfo=timezone.utc).timestamp())
    with pico() as board:
        pps_input = board._chip.rp2040.gpio[16]
        board.watch_pin(15, lambda level: pps_input.set_input_value(bool(level)))
        assert board.run(script) == f"{midnight * 1000 + 12_205}\n"


@pytest.mark.parametrize("asks", [True, False])
@pytest.mark.parametrize("fault, cause", [("sky", "no valid fix for 30 s"), ("wire", "data wire")])
def test_the_time_lasts_30_s_without_a_valid_fix_and_returns_with_one(fault, cause, asks):
    world = locked()
    if fault == "sky":
        world.valid = False
    else:
        world.latency = lambda epoch: None
    assert world.run(28) == {0}
    world.run(3, ask=False)
    # The pulse has drifted, and goes back to the second with the fix.
    world.edge = lambda ms: ms % 1000 == 35
    if asks:
        assert world.run(5) == {None} and cause in world.pps.why_not()
    else:
        world.run(5, ask=False)
    world.valid, world.latency = True, lambda epoch: 150
    world.run(0.5, ask=False)
    world.edge = lambda ms: ms % 1000 == 0
    assert world.run(8) == {None, 0}
