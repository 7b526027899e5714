"""Real receivers against gpsd, reported cases, and the same results in all three places."""

import csv
import platform
import re
from ast import literal_eval
from functools import reduce
from operator import xor

import pytest
import rig
from folders import SUPPORT
from recordings import CAPTURES, CASES, EXTREMES, own_inputs, read
from rig import mpy
from skipping import existing
from streams import Recorded, gga, gsa, gsv, outcome, rmc


@pytest.mark.parametrize("name", CAPTURES)
def test_each_of_gpsds_positions_is_exactly_one_valid_fix(shared, name):
    fixes = Recorded(read(shared, name)).fixes
    with open(existing(shared / "captures" / f"{name}.expected.tsv")) as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        [fix] = [fix for fix in fixes if fix.valid and fix.time_ms == int(row["time_ms"])]
        assert fix.lat_e7 / 1e7 == pytest.approx(float(row["lat"]), abs=2e-7)
        assert fix.lon_e7 / 1e7 == pytest.approx(float(row["lon"]), abs=2e-7)
        if row["alt_msl"]:  # gpsd took some heights from binary messages
            assert fix.altitude == pytest.approx(float(row["alt_msl"]), abs=0.1)


def test_no_capture_is_left_out(shared):
    assert sorted(path.stem for path in (shared / "captures").glob("*.log")) == CAPTURES


@pytest.mark.parametrize("name", CAPTURES[1:])
@pytest.mark.slow
def test_every_intact_frame_of_a_capture_is_good(shared, name):
    data = read(shared, name)
    found = re.findall(rb"\$([ -#%-)+-~]+)\*([0-9A-F]{2})", data)
    sentences = sum(reduce(xor, body) == int(checksum, 16) for body, checksum in found)
    stats = Recorded(data).stats
    assert stats.frames == sentences + (910 if "dual" in name else 0)  # 130 epochs of 7 packets
    assert stats.bad_checksums == stats.conflicts == 0


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
@pytest.mark.parametrize("size", [1, 7, 4096])
def test_a_reported_case(case, size):
    data = case["input"].encode("latin-1")
    chunks = [data[at : at + size] for at in range(0, len(data), size)]
    heard = Recorded(*chunks, **case.get("options", {}))
    if "malformed" in case:
        assert heard.stats.malformed == case["malformed"]
    assert len(heard.fixes) == len(case["fixes"])
    for fix, expected in zip(heard.fixes, case["fixes"]):
        for name, value in expected.items():
            assert getattr(fix, name) == (tuple(value) if isinstance(value, list) else value)
    if "sky" in case:
        assert sorted([s.system, s.svid, s.cn0, s.used] for s in heard.sky) == sorted(case["sky"])


UNIX_KERNEL = "x64" if platform.machine() == "x86_64" else "bytecode"
EACH_KERNEL = pytest.mark.parametrize("native", [True, False], ids=["native", "bytecode"])


def on_unix(micropython, expression, native):
    script = f"import gnss, streams\nprint({expression})\nprint(gnss.Parser.kernel)"
    result, kernel = micropython(script, native=native).splitlines()
    assert kernel == (UNIX_KERNEL if native else "bytecode")
    return literal_eval(result)


@EACH_KERNEL
@pytest.mark.parametrize("name", CAPTURES)
def test_micropython_agrees_with_cpython_on_a_capture(shared, micropython, name, native):
    path = shared / "captures" / f"{name}.log"
    result = on_unix(micropython, f"streams.outcome(open('{path}', 'rb').read())", native)
    assert result == outcome(path.read_bytes())


@EACH_KERNEL
def test_micropython_agrees_with_cpython_on_the_cases(micropython, native):
    result = on_unix(micropython, f"[streams.outcome(d, 3) for d in {own_inputs()}]", native)
    assert result == [outcome(data) for data in own_inputs()]


def on_board(pico, inputs, library="mpy", files=None, kernel="armv6m"):
    files = {f"/in{index}": data for index, data in enumerate(inputs)} | (files or {})
    files["/streams.mpy"] = mpy.compile_source("streams.py", (SUPPORT / "streams.py").read_bytes())
    script = f"""
import gnss, streams
for index in range({len(inputs)}):
    print(streams.outcome(open("in%d" % index, "rb").read(), 100))
"""
    with pico(files, library=library) as board:
        printed = board.run(script, timeout=900)
        assert board.run("print(gnss.Parser.kernel)").strip() == kernel
    return [literal_eval(line) for line in printed.splitlines()]


def test_the_emulated_rp2040_agrees_with_cpython_on_the_cases(pico):
    assert on_board(pico, own_inputs()) == [outcome(data) for data in own_inputs()]


def test_the_emulated_rp2040_agrees_with_cpython_on_the_start_of_each_capture(pico, shared):
    inputs = [read(shared, name)[:7000] for name in CAPTURES]
    assert on_board(pico, inputs) == [outcome(data) for data in inputs]


ROUTINE = EXTREMES + b"".join(
    gga(second) + gsa() + gsv(f"{second:02},40,083,41", "05,1,2,3") + rmc(second)
    for second in range(3, 9)
)


def test_so_it_does_from_the_files_of_package_json(pico, shared):
    inputs = [ROUTINE, read(shared, "quectel-l76k-dual")[:7000]]
    assert on_board(pico, inputs, "py") == [outcome(data) for data in inputs]


def test_so_it_does_with_the_kernel_as_bytecode(pico, shared):
    inputs = [*own_inputs(), read(shared, "quectel-l76k-dual")[:7000]]
    results = on_board(pico, inputs, "bytecode", kernel="bytecode")
    assert results == [outcome(data) for data in inputs]


def test_so_it_does_with_bytecode_from_the_newest_mpy_cross(pico):
    newest = rig.ROOT / ".venv/mpy-cross-newest/mpy_cross/mpy-cross"
    if not newest.exists():
        pytest.skip("the newest mpy-cross is not installed; `make test` installs it")
    compiled = mpy.compile_all(mpy.library_sources(), newest)
    files = {f"/lib/{name}": content for name, content in compiled.items()}
    assert on_board(pico, [ROUTINE], None, files, "bytecode") == [outcome(ROUTINE)]
