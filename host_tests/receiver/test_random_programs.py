"""Random programs on every family and link, against the simulator's true time and position.

To cover another call, add a step to Program.
"""

import asyncio
import os
import random

import gnss
import pytest
from families import LINKS, driver, simulator, wire

SEEDS = int(os.environ.get("GNSS_SEEDS", "3"))
STEPS = 30
# The longest from an epoch's time to its last byte, which may be the first that a program sees.
DELAY_MS = {"LC02H": 400, "Airoha": 400, "BC20": 1100}
USUAL_DELAY_MS = 1000  # at 9600 baud


class Program:
    def __init__(self, family, link, seed):
        self.rng = rng = random.Random(f"{family} {link} {seed}")
        self.family, self.link = family, link
        self.sim = simulator(family, cold_start_ms=0, rxbuf=rng.choice([1024, 2048, 4096]))
        self.clock = self.sim.clock
        self.delay_ms = DELAY_MS.get(family, USUAL_DELAY_MS)
        self.stream = wire(self.sim, link)
        self.raises = False
        self.done = []
        self.clock.sleep_ms(rng.randrange(1000))
        self.restart()

    def run(self):
        steps = [self.poll, self.update, self.wait_fix, self.async_for, self.track]
        steps += [self.sleep] * 3 + [self.unplug, self.light_sleep, self.restart, self.failing]
        for _ in range(STEPS):
            step = self.rng.choice(steps)
            self.done.append((step.__name__, self.clock.now_ms))
            step()
            self.check_age()
        self.raises, self.sim.connected = False, True
        self.check_handed_over(self.gps.wait_fix(30_000))

    # What must hold.

    def true_age_ms(self, fix):
        return (self.sim.unix_ms() - fix.time_ms) % 86_400_000

    def check_age(self):
        fix = self.gps.fix
        if fix.valid:
            assert self.gps.age_ms >= self.true_age_ms(fix) - self.delay_ms, self.done
        if self.gps.recent_fix():
            assert self.true_age_ms(fix) <= 3000 + self.delay_ms, self.done

    def check_handed_over(self, fix, whole=True):
        age_ms = self.true_age_ms(fix)
        assert fix.valid and age_ms <= 2000 + self.delay_ms, self.done
        lat_e7, lon_e7 = self.sim._route._state(self.sim._now - age_ms)[:2]
        assert abs(fix.lat_e7 - lat_e7) < 20 and abs(fix.lon_e7 - lon_e7) < 20, self.done
        if whole:
            assert None not in (fix.alt_mm, fix.date, fix.speed_mm_s, fix.dimension), self.done

    def on_fix(self, fix):
        self.check_age()
        if self.raises:
            raise OSError("the network is down")

    # Calls of the library.

    def loop(self, call, pauses):
        pause_ms = self.rng.choice(pauses)
        for _ in range(self.rng.randrange(1, 4 if pause_ms > 500 else 25)):
            try:
                call()
            except OSError:
                pass
            self.check_age()
            self.clock.sleep_ms(pause_ms)

    def poll(self):
        self.loop(self.gps.poll, [0, 10, 30, 200, 1000])

    def update(self):
        self.loop(self.gps.update, [50, 200, 1000, 5000])

    def wait_fix(self):
        try:
            self.check_handed_over(self.gps.wait_fix(self.rng.choice([300, 1500, 5000])))
        except (gnss.Timeout, OSError):
            pass

    def async_for(self):
        async def three_fixes(pause_ms):
            count = 0
            async for fix in gnss.AsyncReceiver(self.gps, silence_ms=2000):
                if fix.valid:
                    self.check_handed_over(fix, whole=False)
                if (count := count + 1) == 3:
                    return
                self.clock.sleep_ms(pause_ms)

        try:
            asyncio.run(three_fixes(self.rng.choice([0, 700, 3000, 20_000])))
        except (gnss.Timeout, OSError):
            pass

    def track(self):
        """One search. The tracker leaves the module asleep, so it is stopped before that."""
        if self.sim.connected and not self.raises:
            found = []

            def stop(fix):
                found.append(fix)
                self.check_handed_over(fix)

            self.gps.sleep = lambda seconds: None
            tracker = gnss.Tracker(self.gps, 15, stop, settle_s=0, sleep="idle", on_report=leave)
            with pytest.raises(Left) as left:
                tracker.run()
            assert found and left.value.args[0].error is None, (left.value, self.done)

    # What happens to it.

    def sleep(self):
        self.clock.sleep_ms(self.rng.choice([0, 1000, 3000, 20_000, 600_000]))
        self.clock.sleep_ms(self.rng.randrange(1000))

    def unplug(self):
        self.sim.connected = not self.sim.connected

    def light_sleep(self):
        """The UART receives nothing meanwhile."""
        was_connected, self.sim.connected = self.sim.connected, False
        self.sleep()
        self.sim.connected = was_connected

    def failing(self):
        self.raises = not self.raises

    def restart(self):
        """A UART that is set up anew is empty, and one behind a bridge may still be full."""
        if self.link != "i2c":
            self.sim.init(baudrate=self.sim.module_baudrate)
            if self.sim.any() < self.sim._line.rxbuf or self.rng.random() < 0.5:
                self.sim.read()
        # A BC20 that is not reached soon after power-up falls asleep, and needs its pin.
        pins = {"wake": self.sim.wake_pin} if self.family == "BC20" else {}
        self.gps = driver(self.family)(self.stream, self.on_fix, clock=self.clock, **pins)


class Left(BaseException):
    pass


def leave(report):
    raise Left(report)


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("family, link", LINKS)
def test_no_program_gets_an_old_or_partial_fix(family, link, seed):
    Program(family, link, seed).run()
