import pytest
import rig
from hypothesis import HealthCheck, settings
from rig import esp32, flash, rp2040, unix
from skipping import skip_unless_found

settings.register_profile(
    "quick",
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def micropython():
    """micropython(script) runs source text under unix MicroPython and returns its output."""
    skip_unless_found(unix.find_interpreter)
    return unix.run


@pytest.fixture(scope="session")
def run_on_micropython(micropython):
    """Runs a file of drivers/scenarios, and returns its failures and how many passed."""

    def run(file, fronts):
        script = f"from scenarios.{file} import SCENARIOS\nSCENARIOS.run_all({fronts})"
        return micropython(script, path=[rig.ROOT / "host_tests/drivers"], heap="8M", timeout=600)

    return run


@pytest.fixture(scope="session")
def pico():
    """`with pico(files) as board:` boots stock firmware on an emulated RP2040."""
    skip_unless_found(flash.find_firmware)
    return rp2040.Pico


@pytest.fixture(scope="session")
def esp():
    """`esp(image, files)` boots stock firmware on an emulated ESP32."""

    def boot(image, *arguments, **options):
        skip_unless_found(lambda: esp32.find_image(image))
        return esp32.Esp32(image, *arguments, **options)

    return boot


@pytest.fixture(scope="session")
def shared():
    """The folder of captures and manuals, which are not part of the repository."""
    if not rig.SHARED.is_dir():
        pytest.skip(f"no recordings in {rig.SHARED}; see docs/testing.md")
    return rig.SHARED
