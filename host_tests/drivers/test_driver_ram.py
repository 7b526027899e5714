"""What the library keeps in an emulated RP2040's RAM, as `gnss install` puts it there."""

from functools import cache

import gnss_sim
import pytest
from bench import ram
from bench.targets import Emulated
from streams import gga, rmc

EACH_DRIVER = pytest.mark.parametrize("family", ["L76K", "LC02H", "BC20"])


# docs/performance.md has the figures, which these keep from growing.
CEILINGS = {
    "Parser": 19_000,
    "Receiver": 30_300,
    "MediaTek": 46_800,
    "L76K": 49_200,
    "LC02H": 49_300,
    "Airoha": 51_200,
    "UBlox": 51_700,
    "BC20": 55_400,
    "tracker": 69_000,
}


@cache
def in_use(what):
    with Emulated.open({"data": gga(1) + rmc(1)}, {}) as board:
        if what == "Parser":
            return ram.parser_in_use(board)
        return ram.tracker_in_use(board) if what == "tracker" else ram.driver_in_use(board, what)


@pytest.mark.parametrize("what", CEILINGS)
def test_ram_has_not_grown(pico, what):
    assert 8 * 1024 < in_use(what) <= CEILINGS[what]


@pytest.mark.parametrize("free", [76_000, 80_000, 84_000, 100_000])
def test_a_tracker_starts_on_machine_code_with_so_much_free_heap(pico, free):
    """More room is not always easier, since it leaves more garbage to scatter the rest."""
    code = ram.TRACKER.format("deep") + "; assert LC02H.kernel == 'armv6m'"
    with Emulated.open({}, {}) as board:
        kept, _ = ram.footprint(board, code, before=ram.OPEN_PORT.format(115200), free=free)
    assert kept <= CEILINGS["tracker"]


@EACH_DRIVER
def test_keep_commands_can_be_set(micropython, family):
    script = f"""
import gnss, gnss_sim
sim = gnss_sim.Sim{family}(cold_start_ms=0)
gps = gnss.{family}(sim, clock=sim.clock)
print(gps.keep_commands)
gps.keep_commands = True
gps.set_sentences(gsv=3)
print(gps.wait_fix().valid, sim.settings["rates"]["GSV"])
"""
    assert micropython(script).split() == ["False", "True", "3"]


@EACH_DRIVER
def test_a_recovery_leaves_nothing_in_ram_but_its_code(pico, family):
    start = f"""
import gc, gnss, machine
gps = gnss.{family}(machine.UART(0, 115200, rxbuf=1024))
gps.set_sentences(gsv=0)
def used_after(fixes):
    for _ in range(fixes):
        gps.wait_fix(30_000)
    gc.collect()
    used = gc.mem_alloc()
    gps.wait_fix(3000)
    gc.collect()
    print(min(used, gc.mem_alloc()))
"""
    with pico() as board:
        sim = getattr(gnss_sim, "Sim" + family)(board.clock, cold_start_ms=0, baudrate=115200)
        board.attach(sim)
        board.run(start)
        board.run("used_after(1)")
        sim.reboot()  # the first recovery loads the code
        before = int(board.run("used_after(4)"))
        sim.reboot()
        after = int(board.run("used_after(4)"))
    assert sim.settings["rates"]["GSV"] == 0
    assert after - before <= 128  # which comes and goes from fix to fix


def test_on_a_full_heap_fixes_go_on_and_the_settings_return_once_there_is_room(pico):
    start = """
from machine import UART
from gnss import LC02H
gps = LC02H(UART(0, 115200, rxbuf=2048))
gps.set_sentences(gsv=0)
def fixes(count):
    print(all(gps.wait_fix(5000).valid for _ in range(count)))
fixes(1)
def fill_all_but(size):
    spare, ballast = bytearray(size), None
    try:
        while True:
            ballast = ballast, bytes(100)
    except MemoryError:
        return ballast
def crowded():  # in one call, since the prompt itself needs more room than this leaves
    ballast = fill_all_but(500)
    fixes(2)
"""
    with pico() as board:
        sim = gnss_sim.SimLC02H(board.clock, cold_start_ms=0)
        board.attach(sim)
        board.run(start)
        sim.reboot()
        assert board.run("crowded()").strip() == "True"
        assert sim.settings["rates"]["GSV"] == 1
        assert board.run("fixes(2)").strip() == "True"
        assert sim.settings["rates"]["GSV"] == 0


@pytest.mark.parametrize("family", ["LC02H", "Airoha", "MediaTek", "UBlox", "L76K"])
def test_a_reboot_raises_nothing_when_there_is_no_room_at_all(micropython, family):
    script = f"""
import micropython, gnss, gnss_sim
sim = gnss_sim.Sim{family}(cold_start_ms=0, rxbuf=16384)
gps = gnss.{family}(sim, clock=sim.clock)
gps.set_sentences(gsv=0)
sim.reboot()
sim.clock.sleep_ms(6000)
data, at = sim.read(), 0
def readinto(buffer, count):
    global at
    for index in range(count):
        buffer[index] = data[at + index]
    at += count
    return count
sim.any, sim.readinto = lambda: min(len(data) - at, 97), readinto
def run():
    fixes = 0
    micropython.heap_lock()
    for _ in range(300):
        fixes += gps.poll() and gps.fix.valid
    micropython.heap_unlock()
    return fixes
fixes = run()
del sim.any, sim.readinto
for _ in range(6):
    gps.wait_fix()
print(fixes > 0, sim.settings["rates"]["GSV"])
"""
    assert micropython(script).split() == ["True", "0"]
