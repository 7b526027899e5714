"""In the packed library, the code of commands is in RAM only from a command to the next fix."""

import gnss_sim
import pytest

EACH_DRIVER = pytest.mark.parametrize("family", ["L76K", "LC02H", "BC20"])

# `loads` counts the times that the file of commands is read, and `short` fails any import.
SET_UP = """
import asyncio, builtins, gnss_sim
loads, short, plain_import = 0, False, __import__

def counted_import(name, *rest):
    global loads
    if name not in sys.modules:
        if short:
            raise MemoryError
        loads += name.endswith("_verbs")
    return plain_import(name, *rest)

def run(ms):
    fixes = 0
    for _ in range(ms // 10):
        fixes += gps.poll() + gps.poll()
        sim.clock.sleep_ms(10)
    return fixes

def loaded():
    return [name for name in sys.modules if name.endswith("_verbs")]

builtins.__import__ = counted_import
sim = getattr(gnss_sim, "Sim" + FAMILY)(cold_start_ms=0, rxbuf=4096)
Driver = getattr(gnss, FAMILY)
"""


@pytest.fixture
def printed(on_packed, family):
    return lambda script: on_packed(f"FAMILY = {family!r}\n{SET_UP}{script}").split()


@EACH_DRIVER
def test_it_loads_once_for_a_run_of_commands_and_never_for_fixes(printed):
    script = """
gps = Driver(sim, clock=sim.clock)
gps.version(), gps.set_sentences(gll=0), gps.get_sentences()
print(loads, len(loaded()))
gps.wait_fix()
print(run(30_000) > 25, gps.wait_fix().valid, loads, len(loaded()))
gps.version(), gps.get_sentences()
print(loads)
"""
    assert printed(script) == ["1", "1", "True", "True", "1", "0", "2"]


@EACH_DRIVER
def test_a_program_can_keep_it(printed):
    script = """
gps = Driver(sim, clock=sim.clock)
gps.keep_commands = short = True
gps.wait_fix(), gps.set_sentences(gsv=3), gps.wait_fix()
sim.reboot()
print(run(20_000) > 5, sim.settings["rates"]["GSV"], loads)
gps.keep_commands = False
gps.wait_fix()
print(len(loaded()))
"""
    assert printed(script) == ["True", "3", "1", "0"]


@pytest.mark.parametrize("family", ["BC20"])
def test_reads_through_a_uart_with_short_writes_load_nothing(printed):
    script = """
gps = Driver(sim, clock=sim.clock)
sim.max_write = 8
gps.wait_fix()
print(run(10_000) > 5, loads)
"""
    assert printed(script) == ["True", "1"]


@pytest.mark.parametrize("family", ["BC20"])
def test_a_refusal_that_no_command_waits_for_loads_nothing(printed):
    script = """
from streams import sentence
gps = Driver(sim, clock=sim.clock, on_frame=lambda frame: print(frame[:5].decode()))
gps.wait_fix()
run(300)
gps.feed(b"\\r\\n" + sentence("FAIL,1"))
print(loads)
"""
    assert printed(script) == ["$FAIL", "1"]


@EACH_DRIVER
def test_commands_that_queue_across_fixes_share_one_copy(printed):
    script = """
gps = gnss.AsyncReceiver(Driver(sim, clock=sim.clock))
async def main():
    await gps.wait_fix()
    waiting = [gps.version(), gps.get_sentences()]
    await gps.wait_fix()
    print(len(loaded()), all(await asyncio.gather(*waiting)), loads)
asyncio.run(main())
"""
    assert printed(script) == ["0", "True", "2"]


@EACH_DRIVER
def test_short_of_ram_a_verb_raises_and_a_recovery_waits(printed, family):
    script = """
gps = Driver(sim, clock=sim.clock)
gps.set_sentences(gsv=3)
gps.wait_fix()
short = True
try:
    gps.version()
except MemoryError:
    print("refused")
sim.reboot()
print(run(10_000) > 5, sim.settings["rates"]["GSV"])
short = False
print(run(20_000) > 5, sim.settings["rates"]["GSV"], len(loaded()))
"""
    talks_unasked = str(family != "BC20")
    assert printed(script) == ["refused", talks_unasked, "1", "True", "3", "0"]


@EACH_DRIVER
@pytest.mark.parametrize("keep", [False, True])
def test_the_search_for_a_baud_rate_needs_no_other_file_and_waits_for_ram(printed, keep):
    script = f"""
gps = Driver(sim, clock=sim.clock)
gps.keep_commands = {keep}
gps.set_sentences(gsv=3)
gps.wait_fix()
before = set(sys.modules)
short = True
sim.reboot()
sim.module_baudrate = 38400
print(run({40_000 if keep else 4000}) > 5)  # a BC20 that is left for longer falls asleep
short = False
print(run(40_000) > 5, sim.settings["rates"]["GSV"], set(sys.modules) == before)
"""
    assert printed(script) == [str(keep), "True", "3", "True"]


@pytest.mark.parametrize("family", ["L76K", "LC02H"])
def test_a_restart_with_no_settings_to_restore_loads_nothing(printed):
    script = """
gps = Driver(sim, clock=sim.clock)
gps.wait_fix()
sim.reboot()
print(run(10_000) > 5, loads)
"""
    assert printed(script) == ["True", "1"]


@EACH_DRIVER
def test_a_subclass_can_extend_verbs_and_answer_for_unknown_names(printed):
    script = """
class Mine(Driver):
    def __init__(self, uart):
        super().__init__(uart=uart, clock=uart.clock)
        self._x = self._ask = self._commands = self._file = None
    def __getattr__(self, name):
        return getattr(self.fix, name)
    def set_sentences(self, **rates):
        super().set_sentences(gll=0, **rates)
gps = Mine(sim)
gps.wait_fix()
gps.set_sentences(gsv=2)
print(sim.settings["rates"]["GSV"], gps.valid, bool(Driver.version(gps)))
"""
    assert printed(script) == ["2", "True", "True"]


@EACH_DRIVER
def test_detection_leaves_no_commands_behind(printed, family):
    script = """
sim.hang()
try:
    gnss.detect(sim, (), clock=sim.clock)
except gnss.Timeout:
    print(len(loaded()))
sim.reboot()
sim.clock.sleep_ms(2000)
gps = gnss.detect(sim, clock=sim.clock)
gps.wait_fix()
print(type(gps).__name__, len(loaded()), "gnss._row" in sys.modules)
"""
    assert printed(script) == ["0", family, "0", "False"]


@pytest.mark.parametrize("family", ["L76K"])
def test_the_builders_are_in_their_package_without_an_import(printed):
    script = 'print(gnss.protocols.pcas.restart("cold"), hasattr(gnss.protocols, "ubx"))'
    assert printed(script) == ["PCAS10,2", "False"]


@EACH_DRIVER
def test_a_recovery_leaves_nothing_in_ram(pico, family):
    start = f"""
import gc, gnss, machine
gps = gnss.{family}(machine.UART(0, 115200, rxbuf=1024))
gps.set_sentences(gsv=0)
def used_after(fixes):
    for _ in range(fixes):
        gps.wait_fix(30_000)
    gc.collect()
    print(gc.mem_alloc())
"""
    with pico() as board:
        sim = getattr(gnss_sim, "Sim" + family)(board.clock, cold_start_ms=0, baudrate=115200)
        board.attach(sim)
        board.run(start)
        before = int(board.run("used_after(1)"))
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
ballast = fill_all_but(5000)
"""
    with pico() as board:
        sim = gnss_sim.SimLC02H(board.clock, cold_start_ms=0)
        board.attach(sim)
        board.run(start)
        sim.reboot()
        assert (board.run("fixes(2)").strip(), sim.settings["rates"]["GSV"]) == ("True", 1)
        assert board.run("ballast = None; fixes(2)").strip() == "True"
        assert sim.settings["rates"]["GSV"] == 0
