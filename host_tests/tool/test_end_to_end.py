"""From blank flash to a position: the real mpremote, an emulated board and an L76K."""

import csv
import re
import subprocess
import sys

import gpxpy
import pytest
from gnss_sim import Route, SimL76K
from recordings import read
from rig import ROOT, mpy
from rig.esp32 import ONE_OF_EACH_CHIP
from skipping import existing
from tool_support import contents, gnss
from tracklog_support import log_points

SYDNEY = Route([(0, -338_567_845, 1_512_152_967, 12_300)])
POSITION = "-33.8567845, 151.2152967 12.300 m 2026-01-15T12:00:"


def wire_module(board):
    board.attach(SimL76K(board.clock, route=SYDNEY, cold_start_ms=0))


def test_gnss_install_then_pull(pico, tmp_path):
    log_points(tmp_path / "track.bin", 30)
    files = contents(tmp_path) | {
        "gnss/__init__.py": b"raise SystemExit",
        "gnss/_kernel.py": b"",
        "lib/gnss_board.py": b"# edited",
        "main.py": b"# mine",
    }
    with pico(files, library=None) as board:
        wire_module(board)
        port = board.serve_pty()
        options = ["--board", "waveshare_pico_l76k", "--example", "first_fix", "--port", port]
        status, output, said = gnss("install", *options, timeout=600)
        assert status == 0 and "runs as machine code for armv6m" in said, said
        assert POSITION in output
        kept = board.run("print(open('main.py').read(), open('lib/gnss_board.py.old').read())")
        assert kept == "# mine # edited\n"
        size = board.run("import os; print(os.stat('lib/gnss/parser.mpy')[6])")
        assert int(size) == len(mpy.installed("mpy", "armv6m")["gnss/parser.mpy"])
        assert gnss("pull", "--port", board.serve_pty(), "--to", tmp_path / "out")[0] == 0
    track = gpxpy.parse((tmp_path / "out/track.gpx").read_text()).tracks[0]
    assert [point.latitude for point in track.segments[0].points] == [n / 1e7 for n in range(30)]


def test_mip_install(pico):
    steps = [
        "mip install package.json",
        "cp boards/pico_l76k.py :lib/gnss_board.py",
        "run examples/first_fix.py",
    ]
    with pico(library=None) as board:
        wire_module(board)
        mpremote = [sys.executable, "-m", "mpremote", "connect", board.serve_pty()]
        for step in steps:
            result = subprocess.run(
                mpremote + step.split(), cwd=ROOT, capture_output=True, text=True, timeout=900
            )
            assert result.returncode == 0, result.stdout + result.stderr
        assert board.run("import gnss; print(gnss.Parser().kernel)") == "armv6m\n"
    assert POSITION in result.stdout


class Recording:
    """Plays a capture at 9600 baud, from the moment that the board first listens at that rate."""

    def __init__(self, clock, data):
        self.clock, self.data, self.began, self.at = clock, data, None, 0

    def init(self, baudrate):
        if baudrate == 9600 and self.began is None:
            self.began = self.clock.ticks_ms()

    def any(self):
        if self.began is None:
            return 0
        return min((self.clock.ticks_ms() - self.began) * 960 // 1000, len(self.data)) - self.at

    def readinto(self, buffer, count):
        buffer[:count] = self.data[self.at : self.at + count]
        self.at += count
        return count

    def write(self, data):
        return len(data)


def check_first_fix(shared, board, name, port):
    board.attach(Recording(board.clock, read(shared, "quectel-l76k-dual")))
    options = ["--board", name, "--example", "first_fix", "--port", port]
    status, output, said = gnss("install", *options, timeout=600)
    assert status == 0 and "runs as machine code" in said, said
    printed = [float(each) for each in re.search(r"(?m)^(\S+), (\S+) \S+ m", output).groups()]
    with open(existing(shared / "captures/quectel-l76k-dual.expected.tsv")) as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    places = [[float(row["lat"]), float(row["lon"])] for row in rows]
    assert pytest.approx(printed, abs=2e-7) in places


def test_the_readmes_command_prints_a_recordings_position_on_an_rp2040(pico, shared):
    with pico(library=None) as board:
        check_first_fix(shared, board, "waveshare_pico_l76k", board.serve_pty())


@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_and_on_an_esp32(esp, shared, image):
    board = esp(image, library=None)
    with board.serve_pty() as port:
        check_first_fix(shared, board, f"xiao_esp32{image[:2].lower()}_l76k_v11", port)
