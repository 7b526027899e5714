"""`detect`, on both interpreters."""

import sys

import gnss
import gnss_sim
import pytest
from families import LINKS, simulator, wire
from scenario_cases import cases
from scenarios.detection import SCENARIOS


@pytest.mark.parametrize("name", cases(SCENARIOS))
def test_on_cpython(name):
    SCENARIOS.run(name, "blocking")


def test_on_micropython(run_on_micropython):
    assert run_on_micropython("detection", ["blocking"]) == f"{len(SCENARIOS)} passed\n"


@pytest.mark.parametrize("starts_ms", [*range(1220, 1340, 20), *range(1880, 1940, 20)])
def test_a_module_that_starts_talking_as_its_rate_is_given_up(starts_ms):
    sim = gnss_sim.SimGX60x(cold_start_ms=0, output_delay_ms=0)
    sim.clock.sleep_ms(5000 - starts_ms)
    sim.read()
    sim.connected = False
    sleep_ms = sim.clock.sleep_ms

    def sleep_and_connect(ms):
        sleep_ms(ms)
        sim.any()
        sim.connected = sim.clock.now_ms >= 4990

    sim.clock.sleep_ms = sleep_and_connect
    assert gnss.detect(sim, (9600,), clock=sim.clock).wait_fix(3000).valid


@pytest.mark.parametrize("family, link", [pair for pair in LINKS if pair[0] != "GX60x"])
def test_a_family_whose_driver_is_not_installed_gives_a_receiver(family, link, monkeypatch):
    monkeypatch.setitem(sys.modules, "gnss.modules." + family.lower(), None)
    sim = simulator(family, cold_start_ms=0)
    gps = gnss.detect(wire(sim, link), clock=sim.clock)
    assert type(gps) is gnss.Receiver
    assert family == "BC20" or gps.wait_fix(10_000).valid  # a BC20 speaks only when asked
