"""package.json, manifest.py and the wheel each hold all that they should."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import threading
import zipfile
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import file_lists
import pytest
from manifest_support import frozen
from rig import ROOT, mpy
from tool_support import contents, fake_board, put

LIBRARY = {name for name in mpy.library_sources() if name.startswith("gnss/")}
SIMULATORS = set(mpy.library_sources()) - LIBRARY
ARCHITECTURES = ["armv6m", "xtensawin", "rv32imc", "x64"]
NATIVE = {f"gnss/_native_{architecture}.mpy" for architecture in ARCHITECTURES}
REGENERATE = "run `python tools/file_lists.py`"


def call(*command, **options):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=300, env=environment, **options
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_file_lists_are_up_to_date():
    assert (ROOT / "package.json").read_text() == file_lists.package_json(), REGENERATE
    assert (ROOT / "manifest.py").read_text() == file_lists.manifest(), REGENERATE
    assert (ROOT / "lib/gnss/__init__.py").read_text() == file_lists.package_init(), REGENERATE


# mip


def test_package_json_lists_the_whole_library():
    urls = dict(json.loads((ROOT / "package.json").read_text())["urls"])
    expected = {name: f"lib/{name}" for name in LIBRARY | NATIVE}
    assert urls == expected | {"gnss_wiring.py": "boards/gnss_wiring.py"}, REGENERATE


@contextmanager
def hosted(folder):
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def test_mip_installs_from_a_hosted_repository(clone, tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with hosted(clone) as url, fake_board(tmp_path / "flash") as port:
        call(sys.executable, "-m", "mpremote", "connect", port, "mip", "install", url)
    check_installed(tmp_path / "flash/lib")


def test_so_does_a_boards_own_mip(clone, tmp_path, micropython):
    with hosted(clone) as url:
        micropython(f"import mip\nmip.install({url + 'package.json'!r}, target={str(tmp_path)!r})")
    check_installed(tmp_path)


def check_installed(folder):
    installed = contents(folder)
    del installed["gnss_wiring.py"]
    assert installed == {name: (ROOT / "lib" / name).read_bytes() for name in LIBRARY | NATIVE}


# manifest.py


def manifest_parts():
    table = re.search(r"(?ms)^FILES = (\{.*?^\})", (ROOT / "manifest.py").read_text())[1]
    return {part: {f"gnss/{f}" for f in files} for part, files in ast.literal_eval(table).items()}


def test_the_manifests_parts_cover_the_library():
    assert set().union(*manifest_parts().values()) == LIBRARY, REGENERATE


def test_a_family_with_absolute_imports_brings_what_it_needs(tmp_path):
    (tmp_path / "demo.py").write_text("import gnss.geo\nfrom gnss.protocols import pmtk\n")
    needed = set(file_lists._needs(tmp_path / "demo.py"))
    assert {ROOT / "lib/gnss/geo.py", ROOT / "lib/gnss/protocols/pmtk.py"} <= needed


def driven(name):
    return f"""
from gnss import {name}
sim = gnss_sim.Sim{name}(cold_start_ms=0)
gps = {name}(sim, clock=sim.clock, wake=sim.wake_pin, reset=sim.reset_pin)
gps.wait_fix(), gps.version(), gps.set_sentences(gll=0), gps.get_sentences(), gps.restart()
gps.set_constellations("GPS"), gps.sleep(), gps.wake(), gps.wait_fix()
"""


USES = {
    "core": "str(fix), list(gps.sky), gps.send('PX'), gps.reset(), gps.version\n"
    "from gnss.modules._driver import Driver\nfrom gnss.protocols.nmea import choice\n"
    "from gnss.modules import _link",  # all that a user's own family may load
    "lc02h": driven("LC02H") + "gps.get_baseline()",
    "l76k": driven("L76K") + "gps.get_port(), gps.set_baudrate(115200)",
    "bc20": driven("BC20") + "gps.navpos, gps.at('AT')",
    "airoha": driven("Airoha") + "gps.set_motion('balloon'), gps.assist(1_800_000_000, fix)",
    "mediatek": driven("MediaTek") + "gps.set_motion('balloon'), gps.assist(1_800_000_000, fix)",
    "ublox": driven("UBlox") + "gps.set_motion('balloon'), gps.assist(1_800_000_000, fix)",
    "aio": "import asyncio\nasyncio.run(gnss.AsyncReceiver(gps).wait_fix())",
    "clock": "gnss.clock.unix_time(fix)",
    "detect": "gnss.detect(sim, clock=sim.clock)",
    "geo": "gnss.geo.distance(fix, fix)",
    "geofence": "gnss.geofence.Circle(fix, 50).update(fix)",
    "odometer": "gnss.odometer.Odometer().update(fix)",
    "pps": "gnss.pps.PPS",
    "sentence": "gnss.Sentence(gps, 'PX1', [('a', 0)])",
    "tracker": "gnss.Tracker(gps, 15, str, still_interval_s=30).run(2)",
    "tracklog": "gnss.TrackLog('track.bin').append(fix)",
}


@pytest.mark.parametrize("part", manifest_parts())
def test_each_part_works_with_only_the_core(part, micropython, tmp_path):
    names = manifest_parts()["core"] | manifest_parts()[part] | SIMULATORS
    put(tmp_path, {name: (ROOT / "lib" / name).read_bytes() for name in names})
    script = f"""
import sys
sys.path[:] = [".frozen", {str(tmp_path)!r}]
import gnss, gnss_sim
sim = gnss_sim.SimGX60x(cold_start_ms=0)
gps = gnss.Receiver(sim, clock=sim.clock, reset=sim.reset_pin)
fix = gps.wait_fix().copy()
{USES[part]}
print(gnss.__file__)
"""
    assert micropython(script, cwd=tmp_path).strip() == str(tmp_path / "gnss/__init__.py")


@pytest.mark.parametrize("mode", ["MODE_FREEZE", "MODE_COMPILE"])
def test_the_manifest_takes_the_whole_library_by_default(mode):
    assert frozen(f"include({str(ROOT)!r})", mode) == LIBRARY | {"gnss_wiring.py"}


def test_the_manifest_takes_only_what_is_asked_for():
    files = frozen(
        f"include({str(ROOT)!r}, drivers=['l76k'], extras=['geofence'], simulators=True)"
    )
    assert {"gnss/modules/l76k.py", "gnss/geofence.py", "gnss/geo.py", *SIMULATORS} <= files
    assert not [f for f in files - SIMULATORS if re.search("lc02h|bc20|pqtm|unicore|track|aio", f)]


@pytest.mark.parametrize("option", ["drivers=['garmin']", "drivers='l76k'", "extras=['core']"])
def test_the_manifest_refuses_an_unknown_part(option):
    with pytest.raises(Exception, match="must be a list with any of"):
        frozen(f"include({str(ROOT)!r}, {option})")


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_the_manifest_freezes_the_native_kernel_that_is_asked_for(architecture):
    statement = f"include({str(ROOT)!r}, native={architecture!r})"
    kernel = f"gnss/_native_{architecture}.mpy"
    assert frozen(statement) == LIBRARY | {"gnss_wiring.py", kernel}
    assert frozen(statement, "MODE_COMPILE") == LIBRARY | {"gnss_wiring.py"}
    # The freezer takes a module's name from inside its file.
    assert kernel.replace(".mpy", ".py\0").encode() in (ROOT / "lib" / kernel).read_bytes()[:40]


def test_the_manifest_refuses_an_unknown_architecture():
    with pytest.raises(Exception, match="native must be"):
        frozen(f"include({str(ROOT)!r}, native='z80')")


@pytest.mark.parametrize(
    "port, flags, tools, minor, expected",
    [
        ("rp2", "-march=armv6m", "arm-none-eabi", 3, "armv6m"),
        ("rp2", "-march=armv7m", "arm-none-eabi", 3, "armv6m"),
        ("rp2", "-march=rv32imc -march-flags=zba", "riscv32-unknown-elf", 3, "rv32imc"),
        ("esp32", "-march=xtensawin", "xtensa-esp32s3-elf", 3, "xtensawin"),
        ("esp32", "-march=rv32imc", "riscv32-esp-elf", 3, "rv32imc"),
        ("rp2", "-march=armv6m", "riscv32-unknown-elf", 3, None),
        ("esp32", "-march=xtensawin", "riscv32-esp-elf", 3, None),
        ("esp32", "", "riscv32-esp-elf", 3, None),
        ("samd", "-march=armv6m", "arm-none-eabi", 3, None),
        ("rp2", "-march=armv6m", "arm-none-eabi", 4, None),
    ],
)
def test_the_manifest_finds_the_architecture_or_says_that_it_cannot(
    port, flags, tools, minor, expected, tmp_path, monkeypatch, capsys
):
    cache = f"CMAKE_AR:FILEPATH=/farm/bin/{tools}-ar\n"
    header = f"#define MPY_VERSION 6\n#define MPY_SUB_VERSION {minor}\n"
    put(tmp_path, {"build/CMakeCache.txt": cache.encode(), "py/persistentcode.h": header.encode()})
    variables = ["-v", f"MPY_DIR={tmp_path}", "-v", f"PORT_DIR={tmp_path}/ports/{port}"]
    arguments = ["makemanifest.py", *variables, "-b", f"{tmp_path}/build", f"-f{flags}"]
    monkeypatch.setattr(sys, "argv", arguments)
    kernels = {f"gnss/_native_{expected}.mpy"} if expected else set()
    assert frozen(f"include({str(ROOT)!r})") & NATIVE == kernels
    assert ("freezing no machine code" in capsys.readouterr().err) == (expected is None)
    assert not frozen(f"include({str(ROOT)!r}, native=None)") & NATIVE


# pip


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A copy of the checkout, so that no build leaves anything in it."""
    folder = tmp_path_factory.mktemp("source") / "micropython-gnss"
    shutil.copytree(
        ROOT,
        folder,
        ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "*.egg-info"),
    )
    return folder


def pip_install(requirement, folder):
    """Gives the scripts of a new environment. It borrows this one's packages, to work offline."""
    call(sys.executable, "-m", "venv", "--without-pip", folder)
    (next(folder.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    options = ["--no-index", "--no-build-isolation", "--no-cache-dir"]
    install = [folder / "bin/python", "-m", "pip", "install", *options, requirement]
    call(*install)
    if not (folder / "bin/gnss").exists():  # pip was content with a copy among the borrowed ones
        call(*install, "--ignore-installed", "--no-deps")
    return folder / "bin"


def test_a_wheel_has_everything_and_works_outside_the_checkout(clone, tmp_path):
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, clone)
    (wheel,) = tmp_path.glob("*.whl")
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        assert {name.partition("/lib/")[2] for name in sdist.getnames()} >= NATIVE
    expected = LIBRARY | NATIVE | SIMULATORS | {"gnss/_cpython.py", "gnss/_types.pyi"}
    tools = ROOT / "tools"
    expected |= {file.relative_to(tools).as_posix() for file in tools.glob("gnss_tool/**/*.py")}
    for folder in "boards", "examples":
        expected |= {f"gnss_tool/{folder}/{file.name}" for file in ROOT.glob(f"{folder}/*.py")}
    assert {
        name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name
    } == expected

    gnss = pip_install(wheel, tmp_path / "env") / "gnss"
    assert call(gnss, "--version", cwd=tmp_path).split() == ["gnss", "1.0.0"]
    assert f"boards, in {tmp_path.resolve()}" in call(gnss, "install", "--help", cwd=tmp_path)
    with fake_board(tmp_path / "flash") as port:
        options = ["--board", "sim_gx60x", "--example", "first_fix", "--port", port]
        assert "\n31.82" in call(gnss, "install", *options, cwd=tmp_path)
    kernel = "lib/gnss/_native_x64.mpy"
    assert contents(tmp_path / "flash")[kernel] == (ROOT / kernel).read_bytes()


def test_pip_installs_from_a_git_url(clone, tmp_path):
    repository = shutil.copytree(clone, tmp_path / "repository")
    call("git", "init", cwd=repository)
    call("git", "add", ".", cwd=repository)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    call("git", *author, "commit", "--no-gpg-sign", "-m", "All", cwd=repository)
    scripts = pip_install(f"git+{repository.as_uri()}", tmp_path / "env")
    shutil.rmtree(repository)
    assert "31.8218855" in call(scripts / "gnss", "decode", ROOT / "tools/demo.nmea", cwd=tmp_path)
    where = call(
        scripts / "python", "-c", "import gnss; gnss.L76K; print(gnss.__file__)", cwd=tmp_path
    )
    assert where.startswith(str(tmp_path / "env"))
