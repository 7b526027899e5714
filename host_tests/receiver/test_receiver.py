import random
import sys

import pytest
from gnss import Receiver, Timeout, Unsupported
from streams import Clock, Uart, gga, gsa, gsv, rmc, sentence, time_ms, vtg


def epoch(second):
    return gga(second) + gsa() + gsv("05,40,083,41") + rmc(second)


def epochs(first, last):
    return b"".join(map(epoch, range(first, last)))


def receiver(uart, now=0, **options):
    clock, times = Clock(now), []
    return (
        Receiver(uart, lambda fix: times.append(fix.time_ms), clock=clock, **options),
        clock,
        times,
    )


def settle(gps, clock):
    for _ in range(400):
        gps.poll()
        clock.now += gps.uart.any() == 0


class Timed(Uart):
    """Gives `data` anew each second."""

    def __init__(self, clock, make):
        super().__init__()
        self.clock, self.make, self.second = clock, make, 0

    def any(self):
        while self.second * 1000 <= self.clock.now:
            self.arrive(self.make(self.second))
            self.second += 1
        return super().any()


def test_the_constructor_touches_nothing_and_an_idle_poll_returns_at_once():
    gps, clock, _ = receiver(Uart())
    assert (gps.poll(), gps.age_ms, gps.fix.valid, clock.now) == (False, None, False, 0)
    assert gps.uart.written == b""


def test_poll_is_true_once_for_each_fix():
    gps, _, _ = receiver(Uart(b"".join(map(rmc, range(30)))))
    seen = [gps.fix.time_ms for _ in range(100) if gps.poll()]
    assert len(seen) >= 29 and seen[-28:] == [time_ms(second) for second in range(2, 30)]


@pytest.mark.parametrize("data", [epochs(0, 20), b"$" * 5000, sentence("PX") * 700, b"\xba" * 5000])
def test_a_poll_takes_no_more_than_320_bytes(data):
    gps, _, _ = receiver(Uart(data), ring_size=4096)
    gps.drain()
    while (before := gps.stats.bytes) < len(data):
        gps.poll()
        assert gps.stats.bytes - before <= 320


@pytest.mark.parametrize("baudrate, quiet_ms", [(115200, 52), (9600, 175)])
def test_a_quiet_line_ends_the_epoch_even_as_the_ticks_wrap(baudrate, quiet_ms):
    gps, clock, _ = receiver(Uart(epoch(0), baudrate=baudrate), now=2**30 - 20)
    assert not any(gps.poll() for _ in range(5))
    clock.now += (
        120 * 10_000 // baudrate
    )  # the pause between an ESP32's deliveries with `timeout_char`
    assert not gps.poll()
    clock.now = 2**30 - 20 + quiet_ms
    assert gps.poll()
    clock.now += 700
    assert gps.age_ms == 700 + quiet_ms  # from its first byte


@pytest.mark.parametrize("size", [16, 61, 512])
def test_the_ring_wraps_without_loss(size):
    data, chance = epochs(0, 40), random.Random(size)
    gps, clock, times = receiver(Uart(rxbuf=100_000), ring_size=size)
    while data:
        count = chance.randrange(90)
        gps.uart.arrive(data[:count])
        data = data[count:]
        chance.choice([gps.drain, gps.drain, gps.poll])()
    while gps.uart.any():
        gps.poll()
    settle(gps, clock)
    assert times == [time_ms(second) for second in range(40)]
    assert (gps.stats.frames, gps.stats.skipped, gps.stats.overruns) == (160, 0, 0)


@pytest.mark.parametrize("seed", range(6))
def test_an_interrupt_may_drain_between_any_two_bytecodes_of_a_poll(seed):
    chance, data = random.Random(seed), [epochs(0, 25)]
    gps, clock, times = receiver(Uart(rxbuf=100_000), ring_size=chance.choice([40, 512]))

    def interrupt(frame, event, _):
        if not frame.f_code.co_filename.endswith(("ring.py", "_stream/__init__.py", "receiver.py")):
            return None
        frame.f_trace_opcodes = True
        if event == "opcode" and chance.random() < 0.01:
            count = chance.randrange(30)
            gps.uart.arrive(data[0][:count])
            data[0] = data[0][count:]
            gps.drain()
        return interrupt

    previous = sys.gettrace()
    sys.settrace(interrupt)
    try:
        while data[0] or gps.uart.any():
            gps.poll()
    finally:
        sys.settrace(previous)
    settle(gps, clock)
    assert times == [time_ms(second) for second in range(25)]
    assert (gps.stats.frames, gps.stats.skipped, gps.stats.overruns) == (100, 0, 0)


def test_draining_adds_the_rings_room_to_the_uarts():
    gps, clock, times = receiver(Uart(rxbuf=256), ring_size=1024)
    for second in range(5):
        gps.uart.arrive(epoch(second))
        gps.drain()
    settle(gps, clock)
    assert (len(times), gps.stats.overruns) == (5, 0)


def test_a_full_ring_counts_once_if_the_uarts_size_is_unknown():
    gps, _, _ = receiver(Uart(epochs(0, 9)), ring_size=64)
    gps.drain()
    gps.drain()
    assert gps.stats.overruns == 1


@pytest.mark.parametrize("drained", [False, True])
def test_an_overrun_is_counted_and_nothing_is_joined_across_it(drained):
    # The two halves would make a good GGA, and the VTG would join the first epoch.
    before, after = gga(0) + gga(1)[:30], gga(1)[30:] + vtg() + gga(9)
    gps, clock, times = receiver(Uart(rxbuf=len(before) - 32 * drained), ring_size=32)
    gps.uart.arrive(before[:32])
    if drained:
        gps.drain()
    gps.uart.arrive(before[32:] + b"lost")
    if drained:
        gps.drain()
    courses = []
    for at in range(len(after) + 400):
        if gps.poll():
            courses.append(gps.fix.course_mdeg)
        if at > 9:
            gps.uart.arrive(after[at - 10 : at - 9])
        clock.now += 1
    assert (times, courses) == ([time_ms(0), time_ms(9)], [None, None])
    assert gps.stats.overruns == 1


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("drained", [False, True])
def test_overflows_in_quick_succession_mix_no_epochs(seed, drained):
    chance, pairs = random.Random(seed), []
    data = b"".join(gga(s) + gsv("05,40,083,41") * 3 + vtg(course=f"{s}") for s in range(300))
    uart = Uart(rxbuf=1024)
    gps = Receiver(uart, lambda fix: pairs.append((fix.time_ms, fix.course_mdeg)), clock=Clock())
    while data:
        count = chance.randrange(100, 600)
        uart.arrive(data[:count])
        data = data[count:]
        if drained:
            gps.drain()
        gps.poll()
    assert len(pairs) > 40 and gps.stats.overruns > 20  # or this would show nothing
    assert [p for p in pairs if p[1] not in (None, p[0] - time_ms(0))] == []


def test_wait_fix_passes_over_invalid_fixes():
    clock = Clock()
    gps = Receiver(Timed(clock, lambda s: gga(s, quality=s > 3)), clock=clock)
    assert gps.wait_fix(10_000).time_ms == time_ms(4)
    assert clock.now < 4100


def test_wait_fix_does_not_fall_behind_a_program_that_pauses():
    clock = Clock()
    gps = Receiver(Timed(clock, epoch), clock=clock)
    for _ in range(20):
        clock.now += 1900
        assert time_ms(0) + clock.now - gps.wait_fix(5000).time_ms <= 2000
    clock.now += 9000
    gps.poll()
    assert time_ms(0) + clock.now - gps.wait_fix(5000).time_ms <= 1000


def test_wait_fix_returns_on_a_line_that_is_never_quiet():
    clock, uart, data = Clock(), Uart(rxbuf=1024), [epochs(0, 100)]

    def sleep_ms(ms):
        clock.now += ms
        uart.arrive(data[0][: ms * 12])  # 115200 baud
        data[0] = data[0][ms * 12 :]

    clock.sleep_ms = sleep_ms
    gps = Receiver(uart, clock=clock)
    for _ in range(10):
        gps.wait_fix(1000)
    assert clock.now < 500


def test_a_timeout_meant_as_seconds_does_not_blame_the_wiring():
    with pytest.raises(Timeout, match="60 ms: that is less than"):
        Receiver(Uart(), clock=Clock()).wait_fix(60)


def test_the_counters_print():
    gps, _, _ = receiver(Uart(b"junk" + gga()))
    gps.poll()
    counts = "frames=1 bad_checksums=0 malformed=0 skipped=4 conflicts=0 overruns=0"
    gps.poll()
    assert str(gps.stats) == f"bytes={len(gga()) + 4} {counts}"


def test_wait_fix_passes_over_what_waited_while_nobody_polled():
    clock = Clock()
    gps = Receiver(Timed(clock, epoch), clock=clock)
    clock.now = 9500
    assert gps.wait_fix(5000).time_ms == time_ms(9) and 500 <= gps.age_ms <= 520
    gps.uart.make = lambda second: epoch(second) if not 12 < second < 20 else b""
    clock.now = 19_500
    assert gps.wait_fix(5000).time_ms == time_ms(20)


def test_wait_fix_passes_over_what_lay_in_an_overflowed_buffer():
    clock = Clock(now=60_000)
    uart = Timed(clock, epoch)
    uart.rxbuf = 1024
    assert Receiver(uart, clock=clock).wait_fix(5000).time_ms >= time_ms(60)


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda s: gsv("01,1,1,20"), "no new epoch.*RMC or GGA"),
        (lambda s: b"", "no bytes.*wiring.*power"),
        (lambda s: b"\x80\xf8$\x00x" * 50, "no frames.*baud rate.*115200"),
        (
            lambda s: gga(s, quality=0) + gsv("01,1,1,20", "02,1,1,"),
            "sky view.*2 satellites.*1 with",
        ),
    ],
)
def test_a_timeout_names_the_likely_cause(make, cause):
    clock = Clock()
    with pytest.raises(Timeout, match=cause):
        Receiver(Timed(clock, make), clock=clock).wait_fix(timeout_ms=3000)
    assert 3000 <= clock.now < 3020


def test_a_callback_that_raises_loses_no_bytes():
    times = []

    def on_fix(fix):
        times.append(fix.time_ms)
        raise KeyError

    gps = Receiver(Uart(epochs(0, 9)), on_fix, clock=Clock())
    errors = 0
    for _ in range(50):
        try:
            gps.poll()
        except KeyError:
            errors += 1
    assert (times, errors, gps.stats.frames) == ([time_ms(s) for s in range(9)], 9, 36)


def test_a_callback_may_poll():
    times = []

    def on_fix(fix):
        times.append(fix.time_ms)
        gps.poll()

    gps = Receiver(Uart(epochs(0, 9)), on_fix, clock=Clock())
    for _ in range(50):
        gps.poll()
    assert (times, gps.stats.frames) == ([time_ms(s) for s in range(9)], 36)


def test_send_frames_a_sentence_and_completes_short_writes():
    gps, _, _ = receiver(Uart())
    gps.send("PCAS01,1")
    assert gps.uart.written == b"$PCAS01,1*1D\r\n"  # from the L76K manual


def test_a_uart_that_takes_nothing_times_out():
    gps, _, _ = receiver(Uart())
    gps.uart.write = lambda data: None
    with pytest.raises(Timeout):
        gps.send("PCAS01,1")


@pytest.mark.parametrize("text", ["", "$PX", "PX*00", "PX\r\n$PY", "Pé", "P" * 251, b"PX"])
def test_text_that_could_break_out_of_a_sentence_is_refused(text):
    gps, _, _ = receiver(Uart())
    with pytest.raises(ValueError):
        gps.send(text)
    assert gps.uart.written == b""


@pytest.mark.parametrize(
    "options",
    [{"ring_size": 3}, {"power": 5}, {"quiet_ms": -1}, {"invert": ("pwr",)}, {"invert": "power"}],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(ValueError):
        Receiver(Uart(), **options)


def test_something_that_is_no_uart_is_refused():
    with pytest.raises(ValueError, match="uart"):
        Receiver(0)


def test_a_plain_receiver_has_no_commands():
    gps, _, _ = receiver(Uart())
    for use in gps.version, lambda: gps.set_interval(200), gps.sleep:
        with pytest.raises(Unsupported):
            use()
    assert hasattr(gps, "antenna") and gps.antenna is None


@pytest.mark.parametrize("rxbuf", [256, 1024])
def test_a_program_that_polls_once_a_second_still_gets_recent_fixes(rxbuf):
    clock = Clock()
    uart = Timed(clock, lambda second: epoch(second) + gsv("05,40,083,41") * 12)
    uart.rxbuf = rxbuf
    gps, ages = Receiver(uart, clock=clock), []
    for second in range(60):
        clock.now = second * 1000
        if gps.poll():
            ages.append(time_ms(second) - gps.fix.time_ms)
    assert len(ages) >= 15 and max(ages) <= 8000


@pytest.mark.parametrize(
    "text",
    [
        "UART(0, baudrate=38400, bits=8, rxbuf=512, timeout=0)",
        "<Tap UART(0, baudrate=38400, rxbuf=512)>",
        "UART(0, rxbuf=512, baudrate=38400) on GP4",
    ],
)
def test_the_uarts_settings_are_read_from_anywhere_in_its_repr(text):
    uart = type("Wrapped", (Uart,), {"__repr__": lambda self: text})()
    gps = Receiver(uart, clock=Clock())
    assert (gps._port.baudrate, gps._port._capacity) == (38400, 512)


def test_parsed_bytes_free_their_room_in_the_ring_at_once():
    gps, _, _ = receiver(Uart(b"x" * 300), ring_size=320)
    gps.drain()
    gps.poll()
    gps.uart.arrive(b"x" * 320)
    gps.drain()
    assert (gps.uart.any(), gps.stats.overruns) == (0, 0)


def test_a_hard_interrupt_gets_the_default_ring_from_the_next_poll(micropython):
    script = """
import micropython, streams
from gnss import Receiver
gps = Receiver(streams.Uart(), clock=streams.Clock())
def interrupt():
    micropython.heap_lock()
    gps.drain()
    micropython.heap_unlock()
interrupt()
gps.poll()
gps.uart.arrive(bytes(200))
interrupt()
print(gps.uart.any())
"""
    assert micropython(script) == "0\n"
