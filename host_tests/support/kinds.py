"""A pytest plugin: which tests `make quick` and `make host` leave out, and what a run skipped."""

from collections import Counter, defaultdict
from math import ceil
from zlib import crc32

import pytest

# By a fixture that the test uses, even through another. The first that fits names its kind.
ON_EMULATORS = {
    "pico": "on an emulated RP2040",
    "esp": "on an emulated ESP32",
    "cores": "on bare emulated cores",
}
BEYOND_CPYTHON = ON_EMULATORS | {
    "needs_llvm": "of the kernel's compiler",
    "clone": "of the packages",
    "micropython": "on unix MicroPython",
}
KINDS = BEYOND_CPYTHON | {"shared": "of recordings and manuals"}


def beyond_the_sample(items):
    """The cases of each sweep, but for a quarter of them, rounded up.

    A checksum of the name chooses. It is the same in every run, and unlike a stride it cannot
    fall in step with one of the parameters.
    """
    sweeps = defaultdict(list)
    for item in items:
        if mark := item.get_closest_marker("sweep"):
            sweeps[item.path, item.originalname, mark.args].append(item)
    for cases in sweeps.values():
        cases.sort(key=lambda item: crc32(item.name.encode()))
        yield from cases[ceil(len(cases) / 4) :]


@pytest.hookimpl(tryfirst=True)  # before -m and -k select
def pytest_collection_modifyitems(items):
    for item in items:
        used = [name for name in KINDS if name in item.fixturenames]
        kind = KINDS[used[0]] if used else None
        if ON_EMULATORS.keys() & used:
            item.add_marker("emulator")
        elif item.get_closest_marker("emulator"):
            kind = "on an emulator"
        if kind:
            item.user_properties.append(("kind", kind))
        if BEYOND_CPYTHON.keys() & used or item.get_closest_marker("emulator"):
            item.add_marker("toolchain")
    for item in beyond_the_sample(items):
        item.add_marker("slow")


@pytest.hookimpl(wrapper=True, tryfirst=True)  # so that it follows the list of failures
def pytest_terminal_summary(terminalreporter, config):
    result = yield
    if config.option.collectonly:
        return result
    skipped = Counter()
    for report in terminalreporter.stats.get("skipped", ()):
        file = report.nodeid.partition("::")[0]
        kind = dict(getattr(report, "user_properties", ())).get("kind", f"in {file}")
        if report.when == "collect":
            kind = f"whole file, {file}"
        skipped[kind, report.longrepr[2].removeprefix("Skipped: ")] += 1
    terminalreporter.section("what did not run", yellow=bool(skipped))
    for (kind, reason), count in sorted(skipped.items()):
        terminalreporter.line(f"Skipped {count} {kind}: {reason}")
    if not skipped:
        terminalreporter.line("No test was skipped.")
    if chosen := config.option.markexpr:
        terminalreporter.line(f'Only tests that are "{chosen}" were chosen. `make test` runs all.')
    return result
