"""Machine code runs only if it is whole, fits and is right. Otherwise the same source does."""

import re
import shutil
import zlib

import pytest
from gnss import parser, sentence
from gnss._kernel import entry, sky, words
from rig import LIBRARY
from streams import LAT_E7, gga

DECODE = f"""
from gnss import Parser
parser = Parser()
parser.feed({gga()!r})
parser.flush()
print(parser.kernel, parser.fix.lat_e7)
"""
DAMAGE = {
    "empty": lambda file: b"",
    "cut in its header": lambda file: file[:5],
    "cut in its code": lambda file: file[:-900],
    "one byte short": lambda file: file[:-1],
    "one bit wrong": lambda file: file[:-900] + bytes([file[-900] ^ 1]) + file[-899:],
}
UNFIT = {
    "a later .mpy version": lambda file: file[:1] + b"\x07" + file[2:],
    "an earlier sub-version": lambda file: file[:2] + bytes([file[2] - 1]) + file[3:],
    "another processor": lambda file: (LIBRARY / "gnss/_native_rv32imc.mpy").read_bytes(),
    # Its row for GGA is named GGB, so it runs and decodes no position.
    "a wrong result": lambda file: re.sub(rb"(?s)(\x80G.{3}\x80G.{3}\x80)A", rb"\1B", file),
}


@pytest.fixture
def copy(micropython, tmp_path):
    """A plain copy of the library, and a function that decodes a sentence with it."""
    if micropython(DECODE).split()[0] != "x64":
        pytest.skip("there is no native file for this machine's unix MicroPython")
    folder = shutil.copytree(LIBRARY / "gnss", tmp_path / "gnss")
    first = f"import sys\nsys.path.insert(0, {str(tmp_path)!r})\n"
    return folder, lambda: micropython(first + DECODE, timeout=20)


def test_a_plain_copy_runs_machine_code_and_without_the_file_bytecode(copy):
    folder, decode = copy
    assert decode() == f"x64 {LAT_E7}\n"
    (folder / "_native_x64.mpy").unlink()
    assert decode() == f"bytecode {LAT_E7}\n"


@pytest.mark.parametrize("fault", DAMAGE | UNFIT)
def test_a_damaged_or_unfit_file_falls_back(copy, fault):
    folder, decode = copy
    file, loader = folder / "_native_x64.mpy", folder / "_loader.py"
    file.write_bytes((DAMAGE | UNFIT)[fault](file.read_bytes()))
    if fault in UNFIT:  # as if we had shipped it, so that its checksum does not give it away
        line = f"_X64 = const({zlib.crc32(file.read_bytes()) & 0x3FFFFFFF})"
        loader.write_text(re.sub(r"_X64 = const\(\w+\)", line, loader.read_text()))
    assert decode() == f"bytecode {LAT_E7}\n"


WHY = "from gnss import Parser\nprint(Parser.kernel, Parser.why_bytecode)"


@pytest.mark.parametrize(
    "content, words", [(None, "no module named"), (b"M", "_native_x64.mpy is damaged")]
)
def test_the_user_can_see_why_bytecode_runs(copy, micropython, content, words):
    folder, _ = copy
    script = f"import sys\nsys.path.insert(0, {str(folder.parent)!r})\n{WHY}"
    assert micropython(script) == "x64 None\n"
    file = folder / "_native_x64.mpy"
    file.write_bytes(content) if content else file.unlink()
    assert words in micropython(script)


@pytest.mark.parametrize("failures, said", [(1, "x64 None"), (2, "bytecode there was no room")])
def test_a_lack_of_room_gets_a_second_try(copy, micropython, failures, said):
    script = f"""
import builtins
left, real = {failures}, open
def failing_open(*arguments):
    global left
    left -= 1
    if left >= 0:
        raise MemoryError
    return real(*arguments)
builtins.open = failing_open
"""
    assert micropython(script + WHY).startswith(said)


@pytest.mark.parametrize("free", [52_000, 56_000, 60_000, 64_000, 70_000])
def test_on_a_crowded_heap_a_driver_gets_the_machine_code(pico, free):
    script = f"""
import gc
gc.collect()
ballast = bytearray(gc.mem_free() - {free})
from gnss import LC02H
print(LC02H.kernel)
"""
    with pico() as board:
        assert board.run(script) == "armv6m\n"


def test_if_the_source_is_wrong_too_no_parser_is_made(copy):
    folder, decode = copy
    (folder / "_native_x64.mpy").unlink()
    source = folder / "_kernel/fields.py"
    source.write_text(source.read_text().replace("memory[word] *= 10", "memory[word] *= 9"))
    with pytest.raises(Exception, match="RuntimeError: the parser fails its self-check"):
        decode()


def test_a_cut_file_falls_back_on_the_emulated_rp2040(pico):
    cut = (LIBRARY / "gnss/_native_armv6m.mpy").read_bytes()[:4096]
    with pico({"/lib/gnss/_native_armv6m.mpy": cut}) as board:
        assert board.run(DECODE) == f"bytecode {LAT_E7}\n"


def test_the_constants_that_are_repeated_are_the_kernels():
    repeated = {key[1:]: value for key, value in vars(parser).items() if re.match("_[A-Z]", key)}
    assert sentence._ADDED == words.ADDED
    assert repeated.pop("REQUESTS").split(" ")[1:] == list(words.REQUESTS[1:])
    requests = [repeated.pop(name) for name in ("BEGIN", "FLUSH", "BE_LENIENT")]
    assert requests == [entry._BEGIN, entry._FLUSH, entry._LENIENT]
    assert repeated.pop("COUNT_IN_VIEW") == words.IN_VIEW
    for name, word in repeated.pop("COUNTERS").items():
        assert word == getattr(words, name.upper())
    assert (repeated.pop("IN_VIEW"), repeated.pop("CN0_SHIFT")) == (sky.IN_VIEW, sky.CN0_SHIFT)
    assert len(repeated) > 5
    assert repeated == {name: getattr(words, name) for name in repeated}
