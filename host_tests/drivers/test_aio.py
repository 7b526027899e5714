"""The asyncio front with several tasks. Each verb's own test is in test_drivers.py."""

import pytest
from scenarios.tasks import SCENARIOS


@pytest.mark.parametrize("name", SCENARIOS)
def test_on_cpython(name):
    SCENARIOS.run(name, "async")


def test_on_micropython(run_on_micropython):
    assert run_on_micropython("tasks", ["async"]) == f"{len(SCENARIOS)} passed\n"
