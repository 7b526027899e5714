"""The drivers on an I2C bus, on both interpreters."""

import gnss
import gnss_sim
import pytest
from driver_rig import FRONTS
from families import ON_I2C
from rig import ROOT
from scenario_cases import cases
from scenarios.i2c import SCENARIOS


@pytest.mark.parametrize("front", FRONTS)
@pytest.mark.parametrize("name", cases(SCENARIOS))
def test_on_cpython(name, front):
    SCENARIOS.run(name, front)


def test_on_micropython(run_on_micropython):
    assert run_on_micropython("i2c", ["blocking"]) == f"{len(SCENARIOS)} passed\n"


# The simulators allocate, so one driver's transfers are recorded, and played to another.
STEADY = """
import micropython
import gnss, gnss_sim

sim = gnss_sim.Sim{family}(cold_start_ms=0, baudrate=115200)
real = gnss_sim.SimI2C(sim)
tape = []

class Recorder:
    def readfrom_into(self, address, buffer):
        tape.append(None)
        real.readfrom_into(address, buffer)
        tape[-1] = bytes(buffer)
    def writeto(self, address, data):
        tape.append(None)
        real.writeto(address, data)
        tape[-1] = b""
    def readfrom_mem_into(self, address, register, buffer):
        tape.append(None)
        real.readfrom_mem_into(address, register, buffer)
        tape[-1] = bytes(buffer)

class Player:
    at = moved = 0
    nack = OSError(5)
    def readfrom_into(self, address, buffer):
        data = self.writeto(address, buffer)
        for index in range(len(data)):
            buffer[index] = data[index]
    def writeto(self, address, data):
        self.at += 1
        self.moved += len(data)
        if tape[self.at - 1] is None:
            raise self.nack
        return tape[self.at - 1]
    def readfrom_mem_into(self, address, register, buffer):
        self.readfrom_into(address, buffer)

class Clock:  # with no sleep_ms, which a poll must not call
    now = 0
    def ticks_ms(self):
        return self.now

gps = gnss.{family}(Recorder(), clock=sim.clock)
for step in range(2400):
    sim.connected = not 1300 < step < 1500
    gps.poll()
    sim.clock.sleep_ms(5)

bus, clock = Player(), Clock()
gps = gnss.{family}(bus, clock=clock)
def run(count):
    fixes = most = 0
    for _ in range(count):
        bus.moved = 0
        fixes += gps.poll() and gps.fix.valid
        most = max(most, bus.moved)
        clock.now += 5
    return fixes << 16 | most
run(800)
micropython.heap_lock()
result = run(1600)
micropython.heap_unlock()
print(result >> 16, result & 0xFFFF, gps.uart.errors)
"""


@pytest.mark.parametrize("family", ON_I2C)
def test_polls_are_short_and_allocate_nothing_even_when_unplugged(micropython, family):
    fixes, most, errors = map(int, micropython(STEADY.format(family=family), heap="8M").split())
    assert fixes >= 6 and errors > 0
    assert most <= (128 if family == "Airoha" else 67)


def test_a_uart_loads_nothing_of_i2c(micropython):
    script = f"""
import sys, gnss, gnss_sim
for family in {ON_I2C}:
    sim = getattr(gnss_sim, "Sim" + family)(cold_start_ms=0)
    gnss.detect(sim, clock=sim.clock).wait_fix()
print([name for name in sys.modules if "i2c" in name])
"""
    assert micropython(script, heap="8M") == "[]\n"


@pytest.mark.parametrize("family", ["UBlox", "MediaTek"])
def test_a_board_file_sets_up_its_bus(micropython, family):
    script = f"""
import sys, gnss_sim
sys.path.append({str(ROOT / "boards")!r})
class machine:
    Pin = int
    def I2C(number, **options):
        print(number, sorted(options.items()))
        return gnss_sim.SimI2C(gnss_sim.Sim{family}(gnss_sim.RealClock(), cold_start_ms=0))
sys.modules["machine"] = machine
from pico_{family.lower()}_i2c import gps
print(type(gps).__name__, bool(gps.version()))
"""
    expected = f"0 [('freq', 400000), ('scl', 5), ('sda', 4)]\n{family} True\n"
    assert micropython(script, heap="8M") == expected


@pytest.mark.parametrize("family", ["UBlox", "MediaTek", "Airoha"])
def test_a_tracker_runs_on_a_bus(family):
    sim = getattr(gnss_sim, "Sim" + family)(cold_start_ms=3000)
    gps = getattr(gnss, family)(gnss_sim.SimI2C(sim), clock=sim.clock)
    reports = []
    gnss.Tracker(gps, 120, lambda fix: None, sleep="idle", on_report=reports.append).run(4)
    assert [(report.fix.valid, report.error) for report in reports] == [(True, None)] * 4
    if family == "MediaTek":  # nothing could end its standby
        assert not any(b"PMTK161" in command for command in sim.commands)
    else:
        assert sim.awake_ms < sim.clock.now_ms // 4


class Taping:
    """Notes each transfer: its count of bytes read and the bytes, or 255 for no acknowledgement."""

    def __init__(self, bus):
        self.bus, self.tape = bus, bytearray()

    def __getattr__(self, name):
        def transfer(*arguments):
            self.tape.append(255)
            getattr(self.bus, name)(*arguments)
            data = b"" if name == "writeto" else bytes(arguments[-1])
            self.tape[-1:] = bytes([len(data)]) + data

        getattr(self.bus, name)
        return transfer


ON_BOARD = """
import gc, micropython
from gnss import {family}
tape = open("tape", "rb").read()

class Player:
    at = 0
    nack = OSError(5)
    def readfrom_into(self, address, buffer):
        count = tape[self.at]
        self.at += 1
        if count == 255:
            raise self.nack
        for index in range(count):
            buffer[index] = tape[self.at + index]
        self.at += count
    writeto = readfrom_into
    def readfrom_mem_into(self, address, register, buffer):
        self.readfrom_into(address, buffer)

class Clock:
    now = 0
    def ticks_ms(self):
        return self.now

def run(count):
    fixes = 0
    for _ in range(count):
        fixes += gps.poll() and gps.fix.valid
        clock.now += 10
    return fixes

bus, clock = Player(), Clock()
{family}(type("Uart", (), dict(any=lambda _: 0, readinto=None))(), clock=clock)
gc.collect()
before = gc.mem_alloc()
gps = {family}(bus, clock=clock)
gc.collect()
kept = gc.mem_alloc() - before
run(130)
micropython.heap_lock()
fixes = run(220)
micropython.heap_unlock()
print(fixes, kept)
"""


@pytest.mark.parametrize("family", ON_I2C)
def test_polls_allocate_nothing_on_the_emulated_rp2040(pico, family):
    """The emulator has no I2C device, so the board replays the simulated bus's transfers."""
    sim = getattr(gnss_sim, "Sim" + family)(cold_start_ms=0, baudrate=115200)
    bus = Taping(gnss_sim.SimI2C(sim))
    gps = getattr(gnss, family)(bus, clock=sim.clock)
    for _ in range(350):
        gps.poll()
        sim.clock.sleep_ms(10)
    with pico({"/tape": bytes(bus.tape)}) as board:
        fixes, kept = map(int, board.run(ON_BOARD.format(family=family)).split())
    assert fixes >= 2 and kept <= 11_000
