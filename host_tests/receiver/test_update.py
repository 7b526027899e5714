"""A loop that calls update() and then sleeps, and recent_fix()."""

import gnss
import gnss_sim
import pytest
from streams import Clock, Uart, gga, gsv, rmc, time_ms

FAMILIES = ["GX60x", "L76K", "LC02H", "BC20"]


def connect(family, rxbuf=2048, **options):
    sim = getattr(gnss_sim, "Sim" + family)(cold_start_ms=0, rxbuf=rxbuf, **options)
    return sim, getattr(gnss, family, gnss.Receiver)(sim, clock=sim.clock)


def loop(gps, turns, pause_ms=1013):
    """Counts the new fixes. The odd pause takes the loop through each phase of an epoch."""
    count = 0
    for _ in range(turns):
        gps.clock.sleep_ms(pause_ms)
        before = gps.clock.now_ms
        count += gps.update()
        assert gps.clock.now_ms == before, "it blocked"
    return count


def true_age_ms(sim, gps):
    return sim.unix_ms() % 86_400_000 - gps.fix.time_ms


def epochs(count):
    return b"".join(gga(second) + gsv("05,40,083,41") + rmc(second) for second in range(count))


@pytest.mark.parametrize(
    "family, options", [(family, {}) for family in FAMILIES] + [("BC20", {"bridge": True})]
)
@pytest.mark.slow
def test_a_once_a_second_loop_keeps_up(family, options):
    sim, gps = connect(family, **options)
    loop(gps, 30)
    for _ in range(80):
        assert loop(gps, 1) and gps.recent_fix() is gps.fix
        assert true_age_ms(sim, gps) < 2300  # an interval, and an L76K's 1.3 s to send an epoch
    assert gps.stats.overruns == 0


@pytest.mark.parametrize("family", FAMILIES[1:])
def test_it_brings_the_settings_back_after_a_restart(family):
    sim, gps = connect(family)
    gps.set_sentences(gll=0)
    if family != "LC02H":
        gps.set_baudrate(38400)
    baudrate = sim.module_baudrate
    sim.reboot()
    assert sim.settings["rates"]["GLL"] == 1
    loop(gps, 50)
    assert (sim.settings["rates"]["GLL"], sim.module_baudrate) == (0, baudrate)
    assert loop(gps, 5) == 5


def test_it_leaves_the_newest_fix_and_says_so_once():
    seen = []
    gps = gnss.Receiver(Uart(epochs(100)), lambda fix: seen.append(fix.time_ms), clock=Clock())
    assert gps.update() is True
    assert gps.fix.time_ms == time_ms(99) and seen == [time_ms(second) for second in range(100)]
    assert gps.update() is False


def test_it_reads_on_when_a_port_shows_a_part_at_a_time():
    class Partial(Uart):
        def any(self):
            return min(super().any(), 500)

    gps = gnss.Receiver(Partial(epochs(20)), clock=Clock())
    assert gps.update() and gps.fix.time_ms >= time_ms(18)


@pytest.mark.parametrize("gives", [True, False], ids=["never stops", "only promises"])
def test_it_is_bounded(gives):
    class Endless(Uart):
        reads = 0

        def any(self):
            return 1000

        def readinto(self, buffer, count):
            self.reads += 1
            assert self.reads < 10_000
            buffer[:count] = (gga() * 5)[:count]
            return count if gives else None

    gps = gnss.Receiver(Endless(), clock=Clock())
    gps.update()
    assert gps.uart.reads and gps.stats.bytes <= 1000 + 4096 + 320


@pytest.mark.parametrize("tells_size", [True, False])
@pytest.mark.parametrize("family", FAMILIES[:3])
def test_a_fix_from_an_overflowed_buffer_has_its_true_age(family, tells_size, monkeypatch):
    if not tells_size:
        monkeypatch.setattr(getattr(gnss_sim, "Sim" + family), "__repr__", lambda sim: "UART")
    sim, gps = connect(family)
    loop(gps, 10)
    for _ in range(5):
        assert loop(gps, 1, 20_130)
        assert true_age_ms(sim, gps) > 12_000 and gps.recent_fix() is None
        assert gps.age_ms == pytest.approx(true_age_ms(sim, gps), abs=2300)
        assert gps.recent_fix(30_000) is gps.fix
    loop(gps, 3)
    assert gps.recent_fix() and true_age_ms(sim, gps) < 2300


def test_a_long_sleep_gives_a_recent_fix_if_the_buffer_holds_it_all():
    sim, gps = connect("GX60x", 16384, start=(2026, 1, 15, 23, 59, 35))  # midnight is in the third
    for _ in range(5):
        assert loop(gps, 1, 10_130)
    assert gps.recent_fix() and true_age_ms(sim, gps) < 2000
    sim.clock.sleep_ms(2000)
    sim.connected = False
    assert loop(gps, 1, 8000) and gps.fix.valid and gps.recent_fix() is None


@pytest.mark.parametrize("family", FAMILIES)
def test_an_unplugged_module_leaves_a_valid_fix_but_no_recent_one(family):
    sim, gps = connect(family)
    assert gps.recent_fix() is None
    loop(gps, 20)
    sim.connected = False
    loop(gps, 6)
    assert gps.fix.valid and gps.recent_fix() is None
    sim.connected = True
    loop(gps, 60)
    assert gps.recent_fix()
    sim.sky_visible = False
    assert loop(gps, 4) and gps.recent_fix() is None


def test_the_first_fix_after_a_silence_is_recent():
    gps = gnss.Receiver(Uart(), clock=Clock())
    for _ in range(60):
        gps.update()
        gps.clock.sleep_ms(1000)
    gps.uart.arrive(epochs(2))
    assert gps.update() and gps.age_ms <= 1000


def test_an_old_fix_does_not_turn_recent_when_the_ticks_wrap():
    gps = gnss.Receiver(Uart(epochs(5)), clock=Clock())
    assert gps.update() and gps.recent_fix()
    for _ in range(8):
        gps.clock.sleep_ms(2**28)
        assert gps.recent_fix() is None


def test_a_loop_of_polls_that_has_fallen_behind_has_no_recent_fix():
    sim, gps = connect("GX60x")
    for _ in range(40):
        sim.clock.sleep_ms(1000)
        if gps.poll() and true_age_ms(sim, gps) > 3000:
            assert gps.fix.valid and gps.recent_fix() is None
            return
    pytest.fail("it never fell behind")


def test_they_are_no_verbs_for_asyncio():
    gps = gnss.Receiver(Uart(epochs(5)), clock=Clock())
    receiver = gnss.AsyncReceiver(gps)
    assert (receiver.update, receiver.recent_fix) == (gps.update, gps.recent_fix)


@pytest.mark.parametrize("native", [True, False], ids=["native", "bytecode"])
def test_they_allocate_nothing(micropython, native):
    script = f"""
import micropython
from gnss import Receiver
from streams import Clock, Uart
gps = Receiver(Uart({epochs(20)!r}, rxbuf=1024), clock=Clock())
new = fix = None
micropython.heap_lock()
new = gps.update()
fix = gps.recent_fix()
micropython.heap_unlock()
print(new, fix is gps.fix, gps.stats.overruns > 0)
"""
    assert micropython(script, native=native) == "True True True\n"
