"""What a program sees if it breaks into a poll, as Ctrl-C and a timer's callback do."""

import gc
import os
import random
import sys
from contextlib import contextmanager, suppress
from functools import cache
from itertools import count

import pytest
from gnss import BC20, Parser, Receiver
from gnss_sim import SimBC20
from rig import LIBRARY
from streams import Clock, Uart, gga, rmc, time_ms

# Nothing breaks into these where the kernel is machine code.
MACHINE_CODE = (os.sep + "_kernel" + os.sep, "_cpython.py")


@cache
def is_traced(file, skipped):
    return file.startswith(str(LIBRARY / "gnss") + os.sep) and not any(s in file for s in skipped)


@contextmanager
def at_each_call_and_return(action, skipped):
    def trace(frame, event, _):
        if not is_traced(frame.f_code.co_filename, skipped):
            return None
        frame.f_trace_lines = False
        if event in ("call", "return"):
            action()
        return trace

    previous = sys.gettrace()
    gc.disable()  # or closing an earlier round's generator would take the interrupt
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(previous)
        gc.enable()


def interrupter(moments, chosen):
    def interrupt():
        if next(moments) == chosen:
            raise KeyboardInterrupt

    return interrupt


def epoch(second):
    """The odd ones are void. Each ends only when the next starts, as their endings differ."""
    place = f"{second + 10}00.000,N,01100.000,E"
    void = second % 2
    return gga(second, place, 1 - void) + (rmc(second, place, "V") if void else b"")


def view(fix):
    return fix.valid, fix.time_ms, fix.lat_e7


TRUTH = [
    (False, time_ms(second), None) if second % 2 else (True, time_ms(second), (second + 10) * 10**7)
    for second in range(4)
]
NOTHING_YET = (False, None, None)


def test_the_fix_is_one_whole_epoch_at_every_moment():
    gps = Receiver(Uart(b"".join(map(epoch, range(5)))), clock=Clock())
    seen = set()
    with at_each_call_and_return(lambda: seen.add(view(gps.fix)), ("_cpython.py",)):
        for _ in range(20):
            gps.poll()
    assert seen == {NOTHING_YET, *TRUTH}


@pytest.mark.sweep
@pytest.mark.parametrize("first", range(4))
def test_and_after_an_interrupt_at_any_moment(first):
    for moment in count(first, 4):
        uart, moments, seen = Uart(), count(), set()
        gps = Receiver(uart, clock=Clock())
        interrupt = interrupter(moments, moment)
        for second in range(5):
            uart.arrive(epoch(second))
            for _ in range(4):
                with suppress(KeyboardInterrupt), at_each_call_and_return(interrupt, MACHINE_CODE):
                    gps.poll()
                seen.add(view(gps.fix))
        # The interrupt may cost the bytes that were just read, and so one epoch.
        assert seen <= {NOTHING_YET, *TRUTH} and len(seen) >= len(TRUTH), moment
        if next(moments) <= moment:
            break
    assert moment > 100


def test_a_flush_right_after_a_fix_ends_the_epoch_that_had_begun():
    gps = Receiver(Uart(epoch(1) + epoch(2)), clock=Clock())
    assert gps.poll() and view(gps.fix) == TRUTH[1]
    gps.flush()
    assert view(gps.fix) == TRUTH[2]


def test_feed_raises_a_callbacks_exception_even_if_that_is_false():
    class Empty(Exception):
        def __len__(self):
            return 0

    def on_fix(fix):
        raise Empty

    with pytest.raises(Empty):
        Parser(on_fix).feed(epoch(0) + epoch(1))


def test_a_bc20_read_is_whole_whoever_polls_and_drains_meanwhile():
    sim, chance = SimBC20(cold_start_ms=0), random.Random(1)
    gps = BC20(sim, clock=sim.clock)
    gps.wait_fix()
    whole = len(gps.read())
    gps.on_wait = gps.poll  # bound before the read, as a task of the program's would have it

    def drain():
        if chance.random() < 0.03:
            sim.clock.sleep_ms(10)
            gps.drain()

    with at_each_call_and_return(drain, MACHINE_CODE):
        lengths = {len(gps.read()) for _ in range(40)}
    assert lengths == {whole} and whole > 5


def test_a_modem_can_be_flushed_after_an_interrupt_at_any_moment():
    for moment in count():
        uart, moments = Uart(b"+QGNSSRD: " + epoch(0) + b"OK\r\n"), count()
        gps = BC20(uart, clock=Clock())
        with suppress(KeyboardInterrupt):
            with at_each_call_and_return(interrupter(moments, moment), MACHINE_CODE):
                gps.poll()
        gps.flush()
        uart.arrive(b"\r\n" + epoch(2))
        for _ in range(9):
            gps.poll()
        gps.flush()
        assert view(gps.fix) == TRUTH[2], moment
        if next(moments) <= moment:
            break
    assert moment > 20
