"""`gnss install` and `gnss pull`, through mpremote, against unix MicroPython as the board."""

import errno
import os
import re
import threading
import time
from types import SimpleNamespace

import gpxpy
import pytest
import serial
from gnss_tool import _cli, _device, _firmware, _install, _ports
from rig import ROOT, mpy
from tool_support import X64_MPY, contents, fake_board, put, terminal
from tracklog_support import log_points

FIRST_FIX = (ROOT / "examples/first_fix.py").read_bytes()
LIBRARY = {f"lib/{name}" for name in mpy.library_sources() if name.startswith("gnss/")}
WIRING = {"lib/gnss_wiring.mpy", "lib/gnss_board.py"}
BYTECODE = {name[:-2] + "mpy" for name in LIBRARY} | WIRING
COMPILED = BYTECODE | {"lib/gnss/_native_x64.mpy"}


@pytest.fixture
def flash(tmp_path, micropython):
    """The files of a board that unix MicroPython plays."""
    return tmp_path / "flash"


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs the command in this process, where no real port can be found."""
    monkeypatch.setattr(_ports.list_ports, "comports", list)
    # mpremote paces a board without raw-paste mode, which this one does not need.
    pacing = SimpleNamespace(sleep=lambda seconds: None, monotonic=time.monotonic)
    monkeypatch.setattr("mpremote.transport_serial.time", pacing)

    def run(*arguments):
        status = _cli.main(list(map(str, arguments)))
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def install(run, flash):
    def install(*options, board="pico_l76k", **firmware):
        with fake_board(flash, **firmware) as port:
            return run("install", "--board", board, "--port", port, *options)

    return install


def wait_for(file):
    deadline = time.monotonic() + 10
    while not file.exists():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_it_copies_the_compiled_library_and_the_board_and_nothing_else(install, flash):
    status, _, said = install()
    assert status == 0 and "library compiled." in said and "runs as machine code for x64" in said
    assert set(contents(flash)) == COMPILED
    assert contents(flash)["lib/gnss_board.py"] == (ROOT / "boards/pico_l76k.py").read_bytes()


def test_it_runs_the_example_on_a_simulated_board(install, flash):
    status, output, _ = install("--example", "first_fix", board="sim_l76k")
    assert status == 0
    assert re.search(r"^31\.82\d{5}, 117\.11\d{5} ", output, re.MULTILINE)
    assert "main.py" not in contents(flash)


def test_a_traceback_names_the_librarys_files_lines_and_functions(install, tmp_path):
    put(tmp_path, {"program.py": b"import gnss\ngnss.Parser(sky_size=0)"})
    status, _, said = install("--example", tmp_path / "program.py")
    file, line, function = re.findall(r'File "(.*)", line (\d+), in (.*)', said)[-1]
    assert (status, file, function) == (1, "gnss/parser.py", "__init__")
    assert "sky_size must be" in (ROOT / "lib" / file).read_text().splitlines()[int(line) - 1]


@pytest.mark.parametrize(
    "number, architecture",
    [(4, "armv6m"), (7, "armv6m"), (10, "xtensawin"), (11, "rv32imc")],
    ids=["rp2040", "rp2350", "esp32", "esp32c3"],
)
def test_a_board_gets_its_own_native_kernel_alone(install, flash, number, architecture):
    install()
    status, _, said = install(mpy=6 | 3 << 8 | number << 10)
    kernel = f"lib/gnss/_native_{architecture}.mpy"
    assert status == 0 and set(contents(flash)) == BYTECODE | {kernel}
    assert contents(flash)[kernel] == (ROOT / kernel).read_bytes()
    # This board only claims to have that processor.
    assert re.search(f"Warning: .* as bytecode.* for {architecture} did not load", said)


@pytest.mark.parametrize(
    "abi",
    [6 | 3 << 8, 6 | 3 << 8 | 12 << 10, 6 | 2 << 8 | 2 << 10],
    ids=["no native code", "another CPU", "mpy 6.2"],
)
def test_firmware_with_no_native_kernel_gets_bytecode(install, flash, abi):
    status, output, said = install("--example", "first_fix", board="sim_l76k", mpy=abi)
    assert status == 0 and "31.82" in output
    assert "runs as bytecode" in said and "Warning" not in said
    assert {name for name in contents(flash) if "gnss_sim" not in name} == BYTECODE


def test_firmware_that_mpy_cross_does_not_know_gets_source(install, flash):
    install()
    status, _, said = install(mpy=X64_MPY + 1)
    assert status == 0 and "as source" in said and "runs as bytecode" in said
    assert set(contents(flash)) == LIBRARY | {"lib/gnss_wiring.py", "lib/gnss_board.py"}


def test_old_firmware_is_refused_with_the_remedy(install, flash):
    status, _, said = install(version=(1, 19, 1), mpy=6 | 4 << 10)
    assert status == 1 and re.search("1.19.1 on linux is too old.*micropython.org", said)
    assert not contents(flash)


def test_the_files_of_version_1_0_are_replaced(install, flash):
    names = "__init__ parser _derived _lc02h _lc02h_verbs _receiver_verbs modules/lc02h".split()
    put(flash, {f"lib/gnss/{name}.mpy": b"M\x06" for name in names})
    status, _, said = install()
    assert status == 0 and "Removed 3 stale files" in said
    assert set(contents(flash)) == COMPILED


def test_a_second_install_copies_only_what_differs(install, flash):
    install()
    good = contents(flash)
    assert "up to date" in install()[2]
    put(flash, {"lib/gnss/fix.mpy": b"torn"})
    assert "Copying 1 file " in install()[2]
    assert contents(flash) == good


def test_stale_copies_that_would_hide_the_library_are_removed(install, flash):
    old = {name.removeprefix("lib/"): b"raise SystemExit" for name in LIBRARY}
    put(flash, old | {"gnss_board.py": (ROOT / "boards/heltec_v4.py").read_bytes()})
    put(flash / "lib", old | {"gnss/_retired.mpy": b"", "gnss_wiring.py": b"", "other.py": b"x"})
    assert install()[0] == 0
    assert set(contents(flash)) == COMPILED | {"lib/other.py"}
    assert not (flash / "gnss").exists()


def test_files_of_the_users_with_our_names_are_kept(install, flash):
    put(flash, {"gnss.py": b"1", "gnss.py.old": b"2", "gnss/track.bin": b"3"})
    put(flash, {"lib/gnss_board.py": b"4", "lib/gnss/__init__.py": b"5"})
    status, _, said = install()
    assert status == 0 and "Kept your /lib/gnss_board.py as /lib/gnss_board.py.old" in said
    assert {name: data for name, data in contents(flash).items() if name not in COMPILED} == {
        "gnss.py.old2": b"1",
        "gnss.py.old": b"2",
        "gnss.old/track.bin": b"3",
        "lib/gnss_board.py.old": b"4",
        "lib/gnss.old/__init__.py": b"5",
    }


def test_data_inside_a_copy_of_the_library_is_kept(install, flash):
    for folder in flash, flash / "lib":
        put(folder, {"gnss/_kernel.py": b"", "gnss/track.bin": b"points"})
    install()
    files = contents(flash)
    assert files["gnss.old/track.bin"] == files["lib/gnss/track.bin"] == b"points"


def test_an_example_becomes_main_on_request_and_is_started(run, flash):
    put(flash, {"main.py": (ROOT / "examples/sky_view.py").read_bytes()})  # not the user's own
    with fake_board(flash) as port:
        run("install", "--board", "pico_l76k", "--example", "first_fix", "--main", "--port", port)
        wait_for(flash / "restarted")
    assert set(contents(flash)) == COMPILED | {"main.py", "restarted"}
    assert contents(flash)["main.py"] == FIRST_FIX


def test_a_users_main_is_replaced_only_by_force_and_then_kept(install, flash):
    put(flash, {"main.py": b"mine"})
    status, _, said = install("--example", "first_fix", "--main")
    assert status == 1 and "--force" in said
    assert contents(flash) == {"main.py": b"mine"}
    install()
    assert contents(flash)["main.py"] == b"mine"
    install("--example", "first_fix", "--main", "--force")
    assert (contents(flash)["main.py"], contents(flash)["main.py.old"]) == (FIRST_FIX, b"mine")


def test_the_users_own_board_and_program(install, tmp_path):
    program = b"from gnss_board import gps\nprint(gps, '\\x1b[2J [red]')\n1 / 0"
    put(tmp_path, {"mine.py": b"\xef\xbb\xbfgps = 'mine'\r\n", "program.py": program})
    status, output, said = install("--example", tmp_path / "program.py", board=tmp_path / "mine.py")
    assert output == "mine \\x1b[2J [red]\n"
    assert status == 1 and "ZeroDivisionError" in said


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("--board nope", "no board 'nope'.*pico_l76k"),
        ("--board gnss_wiring", "no board"),
        ("--board absent.py", "no board file absent.py"),
        ("--board pico_l76k --example nope", "no example 'nope'.*first_fix"),
        ("--board pico_l76k --example lc02h_heading", "is for the LC02H"),
        ("--board pico_l76k", "no board found.*cable"),
        ("--board pico_l76k --port no-such-port", "there is no port no-such-port"),
    ],
)
def test_a_wrong_name_or_no_device_is_explained(run, arguments, words):
    status, _, said = run("install", *arguments.split())
    assert status == 1 and re.search(words, said)


@pytest.mark.parametrize("flag", ["--main", "--force"])
def test_a_flag_that_would_do_nothing_is_refused(run, flag):
    with pytest.raises(SystemExit, match="2"):
        run("install", "--board", "pico_l76k", flag)


def test_the_only_usb_port_is_taken_but_none_of_several(run, flash, monkeypatch):
    with fake_board(flash) as port:
        ports = [SimpleNamespace(device=port, vid=1), SimpleNamespace(device="builtin", vid=None)]
        monkeypatch.setattr(_ports.list_ports, "comports", lambda: ports)
        assert run("install", "--board", "pico_l76k")[0] == 0
        ports[1].vid = 2
        assert "Choose one with --port" in run("install", "--board", "pico_l76k")[2]


def test_a_busy_port_is_explained(run):
    with terminal() as (_, port), serial.Serial(port, exclusive=True):
        for command in (
            ["install", "--board", "pico_l76k", "--port"],
            ["pull", "--port"],
            ["monitor"],
        ):
            status, _, said = run(*command, port)
            assert status == 1 and "is busy. Close the program" in said


def test_a_port_without_permission_is_explained():
    assert "dialout" in str(_ports.port_failure("port", OSError(errno.EACCES, "denied")))


def test_a_port_without_micropython_is_explained(run, monkeypatch):
    monkeypatch.setattr(_device, "_TIMEOUT_S", 0.3)
    with terminal() as (wire, port):
        os.write(wire, b"$GPTXT")
        status, output, said = run("install", "--board", "pico_l76k", "--port", port)
    assert (status, output) == (1, "") and "MicroPython does not answer" in said


@pytest.mark.slow
def test_a_port_that_keeps_talking_is_explained(run, monkeypatch):
    monkeypatch.setattr(_device, "_TIMEOUT_S", 0.3)
    done = threading.Event()
    with terminal() as (wire, port):

        def talk():
            for _ in range(600):  # for long enough to tell a hang
                if not done.wait(0.05):
                    os.write(wire, b"$GPTXT")

        talker = threading.Thread(target=talk)
        talker.start()
        status, _, said = run("install", "--board", "pico_l76k", "--port", port)
        still_talking = talker.is_alive()
        done.set()
        talker.join()
    assert (status, still_talking) == (1, True) and "MicroPython does not answer" in said


def test_a_full_flash_is_explained(install, flash, monkeypatch):
    write = _device.Device.write

    def write_to_a_full_disk(device, *arguments):
        device.ask("def open(*arguments): raise OSError(28)")
        write(device, *arguments)

    monkeypatch.setattr(_device.Device, "write", write_to_a_full_disk)
    status, _, said = install()
    assert status == 1 and "flash is full" in said


def test_a_board_that_talks_unasked_is_explained(install, monkeypatch):
    monkeypatch.setattr(_firmware, "_PROBE", "print('tick tock')" + _firmware._PROBE)
    status, _, said = install()
    assert status == 1 and re.search("unasked .*tick tock", said)


def test_a_frozen_library_gets_a_warning(install, flash, monkeypatch):
    assert "frozen" not in install()[2]
    put(flash, {"firmware/gnss/__init__.py": b""})
    script = _install._LOOK_AROUND.replace(".frozen", "/firmware")
    monkeypatch.setattr(_install, "_LOOK_AROUND", script)
    assert "has its own gnss frozen in" in install()[2]


def test_pull_joins_the_logs_files_converts_them_and_loses_nothing(run, flash, tmp_path):
    put(flash, {"data/walk.bin.txt": b"notes"})
    log_points(flash / "data/walk.bin", 40)
    before = contents(flash)
    assert len(before) > 4
    with fake_board(flash) as port:
        status, _, said = run("pull", "/data/walk.bin", "--port", port, "--to", tmp_path / "out")
        wait_for(flash / "restarted")
        first = contents(tmp_path / "out")
        run("pull", "data/walk.bin", "--port", port, "--to", tmp_path / "out", "--format", "csv")
    assert status == 0 and "40 points, 0 damaged" in said
    points = gpxpy.parse(first["walk.gpx"].decode()).tracks[0].segments[0].points
    assert [(p.latitude, p.longitude, p.time.second) for p in points] == [
        (n / 1e7, -n / 1e7, n) for n in range(40)
    ]
    assert contents(flash) == before | {"restarted": b""}
    second = contents(tmp_path / "out")
    assert set(second) - set(first) == {"walk-2.bin", "walk-2.csv"}
    assert first.items() <= second.items()


@pytest.mark.parametrize(
    "files, words, saved",
    [({}, "has no track.bin", set()), ({"track.bin": b"notes"}, "no frames", {"track.bin"})],
)
def test_pull_without_a_log(run, flash, tmp_path, files, words, saved):
    put(flash, files)
    with fake_board(flash) as port:
        status, _, said = run("pull", "--port", port, "--to", tmp_path / "out")
    assert status == 1 and words in said
    assert set(contents(tmp_path / "out")) == saved


def test_pull_gives_every_record_that_checks(run, flash, tmp_path):
    flash.mkdir(exist_ok=True)
    log_points(flash / "track.bin", 40)  # 11 in each numbered file
    (flash / "track.bin").unlink()
    (flash / "track.bin.000002").write_bytes(b"GNSSTRK\2" * 30)
    with open(flash / "track.bin.000001", "r+b") as file:
        file.write(b"\xff" * 128)
    with fake_board(flash) as port:
        status, _, said = run("pull", "--port", port, "--to", tmp_path / "out")
    assert status == 1 and "track.bin.000002 is a track log of version 2" in said
    points = gpxpy.parse((tmp_path / "out/track.gpx").read_text()).tracks[0].segments[0].points
    assert [point.time.second for point in points] == [*range(5, 11), *range(22, 33)]
