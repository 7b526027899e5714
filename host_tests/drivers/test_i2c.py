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
