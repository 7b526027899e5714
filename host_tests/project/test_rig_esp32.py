"""The ESP32 emulator: how it is built, what it says when it cannot run, and its guards."""

import ctypes
import re
import shutil
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from rig import ScriptError, Unavailable
from rig.esp32 import IMAGES, ONE_OF_EACH_CHIP, Crash, compiler, find_image
from rig.esp32.soc import Soc
from skipping import skip_unless_found

C3_FILES = ["ESP32_GENERIC_C3-20251209-v1.27.0.bin", "esp32c3_rom.bin", "esp32c3_drom.bin"]


@pytest.fixture
def home(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    return tmp_path


@pytest.fixture
def empty_images(home):
    folder = home / ".cache/gnss-esp32"
    folder.mkdir(parents=True)
    for name in C3_FILES:
        (folder / name).touch()
    return folder


@pytest.fixture
def sources(home):
    skip_unless_found(compiler.find_compiler)
    folder = home / "src"
    folder.mkdir()
    (folder / "answer.h").write_text("#define ANSWER 42\n")
    (folder / "answer.c").write_text(
        '#include "answer.h"\n__attribute__((visibility("default"))) int answer = ANSWER;\n'
    )
    return folder


def answer_of(sources):
    library = ctypes.CDLL(str(compiler.shared_library(sources)))
    return ctypes.c_int.in_dll(library, "answer").value


@pytest.mark.parametrize("name", C3_FILES)
def test_a_missing_image_is_named(empty_images, name):
    (empty_images / name).unlink()
    with pytest.raises(Unavailable, match=f"{name[-11:]} in .*gnss-esp32.*README.md"):
        find_image("C3-1.27.0")


def test_a_missing_compiler_is_named(empty_images, monkeypatch):
    monkeypatch.setenv("PATH", str(empty_images))
    with pytest.raises(Unavailable, match="C compiler"):
        find_image("C3-1.27.0")


def test_a_rom_of_the_wrong_size_is_refused():
    with pytest.raises(ValueError, match="ROMs must have"):
        Soc("C3", b"<html>", b"", b"")


@pytest.mark.toolchain
def test_it_compiles_again_only_when_a_source_changes(sources, monkeypatch):
    assert answer_of(sources) == 42
    (sources / "answer.h").write_text("#define ANSWER 43\n")
    assert answer_of(sources) == 43
    monkeypatch.setenv("PATH", str(sources))
    assert answer_of(shutil.copytree(sources, sources.with_name("another clone"))) == 43


@pytest.mark.toolchain
def test_builds_that_start_together_leave_one_whole_library(sources, home):
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(answer_of, [sources] * 6)) == [42] * 6
    assert list((home / ".cache/gnss-rig").iterdir()) == [compiler.shared_library(sources)]


@pytest.mark.toolchain
def test_a_failed_build_is_an_error_and_is_not_cached(sources, home):
    (sources / "answer.h").write_text("#error unfinished\n")
    with pytest.raises(RuntimeError, match="unfinished"):
        compiler.shared_library(sources)
    assert not list((home / ".cache/gnss-rig").iterdir())


@pytest.mark.toolchain
def test_the_c_has_no_warnings():
    skip_unless_found(compiler.find_compiler)
    flags = ["-std=gnu11", "-fsyntax-only", "-Wall", "-Wextra", "-Werror"]
    subprocess.run(["cc", *flags, *compiler.SOURCES.glob("*.c")], check=True)


def test_the_readme_lists_every_image():
    readme = compiler.SOURCES.with_name("README.md").read_text("utf-8")
    listed = re.findall(r"ESP32_GENERIC_(\w+)-\d+-v([\d.]+)\.bin", readme)
    assert {"-".join(each) for each in listed} == set(IMAGES)


@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_two_boards_share_nothing_and_count_alike(esp, image):
    first, second = (esp(image, {"/name": name}, library=None) for name in (b"a", b"b"))
    clock = "import time; print(time.ticks_cpu())"
    assert first.run(clock) == second.run(clock)
    assert [board.run("print(open('name').read())") for board in (first, second)] == ["a\n", "b\n"]


@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_the_core_calculates_as_cpython_does(esp, image):
    script = "print(7**80 // -1001, -5 >> 1, '%.5f' % (2**0.5 / 3), int(-2.5))"
    assert esp(image, library=None).run(script) == f"{7**80 // -1001} -3 0.47140 -2\n"


@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_each_way_that_a_script_goes_wrong_is_reported(esp, image):
    board = esp(image, library=None)
    with pytest.raises(ScriptError, match="(?s)before.*ZeroDivisionError"):
        board.run("print('before'); 1 / 0")
    with pytest.raises(Crash, match="read of 00000010"):
        board.run("import machine; machine.mem32[16]")
    with pytest.raises(TimeoutError, match="waiting"):
        esp(image, library=None).run("import time; print('waiting'); time.sleep(9)", seconds=0.1)


def test_a_crash_behind_the_pseudo_terminal_is_raised(esp):
    board = esp(ONE_OF_EACH_CHIP[1], library=None)
    with pytest.raises(Crash, match="reset"):
        board.run("import machine; machine.reset()")
    stepped = threading.Event()
    step = board._step
    board._step = lambda: (stepped.set(), step())
    with pytest.raises(Crash, match="reset"), board.serve_pty():
        assert stepped.wait(10)


def test_the_uart_refuses_what_it_cannot_carry(esp):
    board = esp(ONE_OF_EACH_CHIP[1], library=None)
    with pytest.raises(ValueError, match="0 baud"):
        board.send(b"x", 0)
    board.send(bytes(1 << 20), 9600)
    with pytest.raises(ValueError, match="can wait"):
        board.send(b"x", 9600)
