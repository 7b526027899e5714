"""The drivers' scenarios, on both fronts and both interpreters."""

import importlib
import inspect
import pkgutil

import gnss
import pytest
import scenarios
from driver_rig import FRONTS
from scenario_cases import cases
from scenarios.verbs import VERBS
from streams import Clock, Uart

FAMILIES = ("LC02H", "L76K", "BC20")
RUN_ELSEWHERE = {"detection", "i2c", "tasks"}  # by test_detect.py, test_i2c.py and test_aio.py
FILES = sorted({file.name for file in pkgutil.iter_modules(scenarios.__path__)} - RUN_ELSEWHERE)
TABLES = {file: importlib.import_module("scenarios." + file).SCENARIOS for file in FILES}
CHEAP = {"manual_examples", "verbs"}
CASES = [case for file in FILES for case in cases(TABLES[file], file, every_row=file in CHEAP)]


# Both fronts run the same steps, and test_aio.py keeps the second in `make quick`.
@pytest.mark.parametrize("front", [FRONTS[0], pytest.param(FRONTS[1], marks=pytest.mark.slow)])
@pytest.mark.parametrize("file, name", CASES)
def test_on_cpython(file, name, front):
    TABLES[file].run(name, front)


@pytest.mark.parametrize("file", FILES)
def test_on_micropython(run_on_micropython, file):
    assert run_on_micropython(file, FRONTS) == f"{len(TABLES[file]) * len(FRONTS)} passed\n"


@pytest.mark.parametrize("family", FAMILIES)
def test_no_verb_is_left_out_of_the_table(family):
    verbs = {
        name
        for name, _ in inspect.getmembers(getattr(gnss, family), inspect.isfunction)
        if name[0] != "_" and not hasattr(gnss.Receiver, name)
    }
    assert verbs <= {name for owner, name, _ in VERBS if owner == family}


@pytest.mark.parametrize("family", FAMILIES)
def test_dir_shows_every_verb_in_the_table(family):
    gps = getattr(gnss, family)(Uart(), clock=Clock())
    verbs = {name for owner, name, _ in VERBS if owner == family}
    assert verbs and verbs - set(dir(gps)) == set()


@pytest.mark.parametrize(
    "family, protocols",
    [("LC02H", "pair pqtm"), ("L76K", "casic pcas"), ("BC20", "at unicore")],
)
def test_a_driver_in_use_loads_only_its_own_files(micropython, family, protocols):
    script = f"""
import sys
from gnss import {family} as Driver
from gnss_sim import Sim{family} as Sim
sim = Sim(cold_start_ms=0)
gps = Driver(sim, clock=sim.clock)
gps.version(), gps.set_sentences(gsv=2), gps.wait_fix(), gps.age_ms
print(*sys.modules)
"""
    loaded = [name.split(".") for name in micropython(script).split()]
    own = {family.lower()} | {"LC02H": {"_pair"}, "BC20": {"_at"}}.get(family, set())
    assert {name[2] for name in loaded if name[1:-1] == ["modules"]} == own
    assert {name[2] for name in loaded if name[1:-1] == ["protocols"]} == set(protocols.split())
    assert ["asyncio"] not in loaded


def test_the_l26k_is_an_l76k():
    assert gnss.L26K is gnss.L76K
