"""What `gnss install` makes of the library behaves as the source does."""

import ast
import builtins
import symtable

import pytest
from driver_rig import FRONTS
from gnss_tool import _build, _compiler, _pack
from rig import mpy
from streams import gga
from test_drivers import TABLES
from test_tool_support import put

LIBRARY = {name: text for name, text in mpy.library_sources().items() if name.startswith("gnss/")}


@pytest.fixture(scope="module")
def on_packed(micropython, tmp_path_factory):
    """Runs a script under unix MicroPython, with the packed library in place of the source."""
    folder = tmp_path_factory.mktemp("packed")
    put(folder, _build.packed(LIBRARY, thumb=False))
    first = f"import sys\nsys.path.insert(0, {str(folder)!r})\n"
    first += "import gnss\nassert gnss.__file__.startswith(sys.path[0])\n"
    return lambda script, **options: micropython(first + script, **options)


def test_writing_a_tree_back_as_text_changes_no_bytecode():
    for name, source in LIBRARY.items():
        before, after = (
            _compiler.compile_source(name, text, "armv6m", debug=False)
            for text in (source, _build.unparse(ast.parse(source)))
        )
        assert before == after, name


@pytest.mark.parametrize("file", TABLES)
def test_the_drivers_scenarios_pass(on_packed, file):
    output = on_packed(f"import {file}\n{file}.SCENARIOS.run_all()", heap="8M", timeout=600)
    assert output == f"{len(TABLES[file]) * len(FRONTS)} passed\n"


def test_no_module_has_lost_a_name_that_it_uses():
    known_to_the_compiler = {"const", "micropython", "ptr8", "ptr32"}
    for name, source in _build.packed(LIBRARY, thumb=False).items():
        top = symtable.symtable(source.decode(), name, "exec")
        defined = {s.get_name() for s in top.get_symbols() if s.is_local()}
        scopes, used = [top], set()
        for scope in scopes:
            scopes += scope.get_children()
            used |= {s.get_name() for s in scope.get_symbols() if s.is_global()}
        assert used - defined - known_to_the_compiler <= set(dir(builtins)), name


def test_every_module_imports_and_the_classes_are_where_they_were(on_packed):
    public = [name[:-3].replace("/", ".") for name in LIBRARY if "/_" not in name]
    script = f"""
for name in {public}:
    __import__(name)
from gnss.fix import Fix
from gnss.sky import Sky
parser = gnss.Parser()
print(type(parser.fix) is Fix, type(parser.sky) is Sky)
"""
    assert on_packed(script) == "True True\n"


@pytest.mark.parametrize("architecture", ["armv7emsp", "xtensawin", "rv32imc"])
def test_it_compiles_for_the_other_boards(architecture):
    files = _build.build(LIBRARY, architecture, thumb=architecture.startswith("arm"))
    assert files.keys() == {name for name in mpy.installed() if name.startswith("gnss/")}


def test_an_edited_kernel_is_not_replaced_by_stale_machine_code():
    def has_machine_code(name, edit):
        packed = _build.packed(LIBRARY | {name: edit(LIBRARY[name])}, thumb=True)
        return b"asm_thumb" in packed["gnss/parser.py"]

    assert has_machine_code("gnss/_kernel.py", lambda text: text.replace(b"\n", b"\r\n"))
    assert not has_machine_code("gnss/_kernel.py", lambda text: text.replace(b"244", b"240"))
    assert not has_machine_code("gnss/_schema.py", lambda text: text.replace(b"98 *", b"50 *"))


def test_parts_that_disagree_on_a_name_are_not_joined():
    modules = {name: ast.parse(source) for name, source in LIBRARY.items()}
    modules["gnss/sky.py"].body += ast.parse("_WRAP = const(7)").body
    with pytest.raises(ValueError, match="_WRAP"):
        _pack.pack(modules)


def test_machine_code_takes_any_buffer_and_nothing_else(pico):
    script = f"""
from array import array
from gnss import Parser
parser, data = Parser(), {gga()!r}
for each in data, bytearray(data), memoryview(b"x" + data)[1:], array("B", data), data.decode():
    parser.feed(each)
for each in list(data), tuple(data), range(80), {{1: 2}}, None, 7:
    try:
        parser.feed(each)
    except TypeError:
        print("refused")
print(parser.stats.frames, parser.stats.bytes // len(data))
"""
    with pico() as board:
        assert board.run(script).split() == ["refused"] * 6 + ["5", "5"]


def test_viper_for_xtensa_can_reach_every_name_of_its_module():
    # mpy-cross 1.24 keeps only 8 bits of a name's index, and does not complain.
    for name, compiled in _build.build(LIBRARY, "xtensawin").items():
        high, low = compiled[4:6]  # the count of names, 7 bits a byte
        assert (high if high < 128 else (high & 127) << 7 | low) <= 256, name
