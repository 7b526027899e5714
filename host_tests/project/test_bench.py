"""The benchmark measures what it says. No figure is compared with a target here."""

import pytest
from bench import __main__ as command
from bench import inputs, line, load, peers, ram, speed
from bench.job import Job, WrongResult
from bench.targets import DEVICE_CODE, Emulated, EmulatedBytecode, Esp32C3, Esp32S3, Unix
from native.mpy import code_of
from rig import LIBRARY
from skipping import skip_unless_found


def epoch(second):
    time, position = f"1200{second:02}.000", f"33{second:02}.00000,S,07030.00000,W"
    return inputs.sentence(f"GNGGA,{time},{position},1,08,0.9,76.5,M,-21.6,M,,") + inputs.sentence(
        f"GNRMC,{time},A,{position},0.00,286.35,050826,,,A"
    )


EPOCHS = [epoch(second) for second in range(10)]


@pytest.fixture(scope="module")
def board(pico):
    with Emulated.open({}, {}) as target:
        yield target


def test_a_log_is_cut_at_each_new_time_and_loses_its_header():
    assert inputs.split_epochs(b"# a header\n" + b"".join(EPOCHS)) == EPOCHS


def test_the_reference_latitude_is_the_last_one_with_its_sign():
    assert inputs.last_latitude(b"".join(EPOCHS[:7])) == pytest.approx(-33.1)


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--log", "absent.log"], "LOG=file"),
        (["--log", "short.log"], "2 epochs with a position"),
        (["--log", "good.log", "--peer", "other.py"], "cannot drive other.py"),
        (["--log", "good.log", "--peer", "as_GPS.py"], "No such file"),
        (["--log", "good.log", "sped"], "no section 'sped'"),
    ],
)
def test_bad_arguments_are_explained(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "good.log").write_bytes(b"".join(EPOCHS))
    (tmp_path / "short.log").write_bytes(b"".join(EPOCHS[:2]))
    with pytest.raises(SystemExit):
        command.main(arguments)
    assert message in capsys.readouterr().err


def test_every_section_prints_its_table_on_unix(micropython, tmp_path, capsys):
    (tmp_path / "good.log").write_bytes(b"".join(EPOCHS))
    assert command.main(["--log", str(tmp_path / "good.log"), "--on", "unix"]) == 0
    output = capsys.readouterr().out
    for row in ["gnss ", "`Parser`, state alone", "all commas", *peers.find([])]:
        assert f"| {row}" in output


def test_a_peer_that_decodes_nothing_gets_no_figure(micropython):
    idle = b"class MicropyGPS:\n latitude = [0, 0.0, 'N']\n def update(self, char): pass"
    with pytest.raises(WrongResult, match="micropyGPS ended at latitude 0"):
        speed.measure(Unix, Job(EPOCHS, {"micropyGPS": idle}))


def test_garbage_is_weighed(micropython):
    wasteful = b"class MicropyGPS:\n latitude = [0, 0.0, 'N']\n def update(s, c): bytearray(1000)"
    with Unix.open({"warm_up": b"x", "timed": b"x" * 50}, {"micropyGPS": wasteful}) as target:
        assert speed.time_feeding(target, "MicropyGps", "timed", 50).garbage == pytest.approx(
            50 * 1000, rel=0.1
        )
        assert speed.time_feeding(target, "Gnss", "timed", 50).garbage == 0


def test_the_ram_script_interns_no_name_of_its_own(board):
    board.pico.soft_reset()
    script = (DEVICE_CODE / "resident.py").read_text() + "__import__('micropython').qstr_info()"
    assert " n_qstr=0," in board.pico.run(script)


def test_resident_ram_counts_what_is_kept_and_not_garbage(board):
    code = "value = bytearray(5000); bytearray(20000); bytearray(1)"
    assert ram.footprint(board, code, before="data = bytearray(9000)").kept == pytest.approx(
        5000, abs=100
    )


def test_the_peak_counts_what_is_needed_at_once(board):
    code = "value = bytearray(5000); data = bytearray(15000); data = None"
    assert load.least_free_heap(board, code, 15000) == pytest.approx(21_000, abs=2000)


def test_the_line_benchmark_sees_every_byte_and_fix(board):
    data = b"".join(EPOCHS)
    served = line.serve(board, "Receiver", data, period_ms=20)
    board.evaluate("line.drain(0)")
    assert board.evaluate("line.reader.stats.bytes") == len(data)
    assert served["fixes"] >= len(EPOCHS) - 3
    assert served["most_waiting"] == pytest.approx(20 * 11.52, rel=0.2)


def test_the_bytecode_target_runs_bytecode(pico):
    with EmulatedBytecode.open({}, {}) as target:
        assert target.evaluate("repr(Parser().kernel)", "from gnss import Parser") == "bytecode"


@pytest.mark.emulator
@pytest.mark.parametrize("kind", [Esp32S3, Esp32C3])
def test_an_esp32s_machine_code_is_counted_outside_its_heap(kind):
    skip_unless_found(kind.find)
    with kind.open({}, {}) as target:
        file = LIBRARY / f"gnss/_native_{target.board.architecture}.mpy"
        size = len(code_of(file.read_bytes()))
        for _ in range(2):  # the second shows that each interpreter is fresh
            assert ram.outside_heap(target, ram.PARSER) == pytest.approx(size, rel=0.1)
        assert ram.outside_heap(target, "value = bytearray(5000)") == 0
