"""A simulated board for the tracker: its clock, `machine`, `esp32`, pins and watchdog."""

import heapq
import itertools
import sys
from types import SimpleNamespace

from gnss import Tracker, tracker
from gnss.clock import unix_time
from sleep_support import FAMILIES

START_S = 1_768_478_400  # the simulators' own: date -u -d '2026-01-15 12:00' +%s
BOOT_MS = 400
RP2040_LONGEST_SLEEP_MS = 2**32 // 1000  # its alarm counts microseconds in 32 bits
WATCHDOG_MS = 5000  # machine.WDT's default


class Restart(BaseException):
    """The microcontroller resets."""


class End(BaseException):
    """The test's time is over."""


class BoardPin:
    def __init__(self, board, wire):
        self._board, self._wire = board, wire
        self._floating = self._level = wire.value()
        self._held = False

    def value(self, level):
        self._board.check_running()
        self._level = level
        if not self._held:
            self._wire.value(level)

    def init(self, hold):
        if self._board.port == "rp2":
            raise TypeError("extra keyword arguments given")
        self._wire.value(self._level)
        self._held = hold

    def lose_level(self, hold_lasts):
        self._held &= hold_lasts
        self._level = self._floating
        if not self._held:
            self._wire.value(self._floating)


class Board:
    """`rate` is its clock's speed. No wait is shorter than `step_ms`, which speeds tests up."""

    def __init__(self, patch, wiring, port="rp2", rate=1.0, step_ms=40, **options):
        family, *names = wiring.split()
        simulator, self._driver = FAMILIES[family]
        self.sim = sim = simulator(**{"cold_start_ms": 2000, **options})
        self.port = port
        self.points = []  # in seconds since the start
        self.reports = []
        self.deep_sleeps = self.light_ms = self.deep_ms = self.longest_hunger_ms = 0
        self.line_cut = False
        self.uart_inits = 0
        self.off_rate = False  # the UART's clock has moved, so nothing gets through
        self._clock_moved = False
        self._rate, self._step_ms = rate, step_ms
        self._pins = {name: BoardPin(self, getattr(sim, name + "_pin")) for name in names}
        self._baudrate = sim.module_baudrate
        self._events, self._order = [], itertools.count()
        self._stopped = None
        self._first_tick = 2**30 - 2000
        self._booted_at = self._fed_at = 0
        self._deep_hold = self._hold_lasts = False
        machine = SimpleNamespace(lightsleep=self._lightsleep, deepsleep=self._deepsleep)
        self._set_up_uart = sim.init
        patch.setattr(sim, "init", self._init_uart)
        esp32 = SimpleNamespace(gpio_deep_sleep_hold=lambda on: setattr(self, "_deep_hold", on))
        patch.setitem(sys.modules, "machine", machine)
        patch.setitem(sys.modules, "esp32", esp32 if port == "esp32" else None)
        patch.setattr(tracker, "time", self)
        patch.setattr(tracker, "platform", port)

    # What a test does.

    @property
    def now_s(self):
        return self.sim.clock.now_ms / 1000

    def at(self, seconds, action, *args):
        heapq.heappush(self._events, (round(seconds * 1000), next(self._order), action, args))

    def between(self, start_s, end_s, name, value):
        """Gives the simulator's, or else the board's, attribute a value for a while."""
        owner = self.sim if hasattr(self.sim, name) else self
        self.at(start_s, setattr, owner, name, value)
        self.at(end_s, setattr, owner, name, getattr(owner, name))

    def reset(self):
        self._stop(Restart)

    def track(self, seconds, interval_s, on_fix=None, **options):
        """Runs the program, from its start after each reset, until `seconds`."""

        def note(fix):
            self.points.append((unix_time(fix) or START_S) - START_S)
            if on_fix:
                on_fix(fix)

        self.at(seconds, self._stop, End)
        options.setdefault("on_report", self.reports.append)
        restarted = False
        while True:
            try:
                if restarted:
                    self._boot()
                self.gps = self._driver(self.sim, clock=self, **self._pins)
                Tracker(self.gps, interval_s, note, **options).run()
            except Restart:
                restarted = True
            except End:
                return

    # What the program sees: `time` and the watchdog.

    def ticks_ms(self):
        self.check_running()
        passed = int((self.sim.clock.now_ms - self._booted_at) * self._rate)
        return (self._first_tick + passed) % 2**30

    def sleep_ms(self, ms):
        self.check_running()
        self._pass(max(ms, self._step_ms))

    def feed(self):
        self._fed_at = self.sim.clock.now_ms

    def check_running(self):
        if self._stopped:  # a real reset runs no `finally`
            raise self._stopped

    def _init_uart(self, **settings):
        self._set_up_uart(**settings)
        self.uart_inits += 1
        self.off_rate = False
        self.sim.connected = not self.line_cut

    def _lightsleep(self, ms):
        assert self.port != "rp2" or ms < RP2040_LONGEST_SLEEP_MS, "sleep too long"
        # Any interrupt ends it early.
        ms = ms * 2 // 3 if self.light_ms == 0 and ms > 1000 else ms
        self.light_ms += ms
        if self.port == "rp2" and not self._clock_moved:
            self.off_rate = self._clock_moved = True
        self._pass(ms, receiving=False)

    def _deepsleep(self, ms):
        assert ms > 0
        self.deep_sleeps += 1
        if self.port == "rp2":
            self._lightsleep(ms)
        else:
            for pin in self._pins.values():
                pin.lose_level(self._deep_hold)
            self.deep_ms += ms
            self._fed_at += ms * 2  # its watchdog is off
            self._pass(ms, receiving=False)
            self._hold_lasts = self._deep_hold
        self.reset()

    def _stop(self, reason):
        self._stopped = reason
        raise reason

    def _boot(self):
        for pin in self._pins.values():
            pin.lose_level(self._hold_lasts)
        self._stopped = None
        self._hold_lasts = self._deep_hold = self._clock_moved = False
        self.feed()
        self._pass(BOOT_MS, receiving=False)
        self.sim.init(baudrate=self._baudrate)
        self.sim.read()
        self._first_tick, self._booted_at = 0, self.sim.clock.now_ms

    def _pass(self, ms, receiving=True):
        sim, events = self.sim, self._events
        clock = sim.clock
        end = clock.now_ms + max(round(ms / self._rate), 1)
        if sim.connected != (receiving and not (self.line_cut or self.off_rate)):
            sim.connected = not sim.connected
        try:
            while events and events[0][0] <= end:
                due, _, action, args = heapq.heappop(events)
                clock.now_ms = max(due, clock.now_ms)
                action(*args)
            clock.now_ms = end
        finally:
            if not receiving:
                sim.connected = not (self.line_cut or self.off_rate)
        self.longest_hunger_ms = max(self.longest_hunger_ms, end - self._fed_at)
