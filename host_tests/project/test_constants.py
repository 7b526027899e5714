"""Two faults in lib/gnss that show only across files: a drifted constant and an import circle."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest
from rig import LIBRARY

FILES = sorted([*LIBRARY.glob("gnss/**/*.py"), *LIBRARY.glob("gnss/**/*.pyi")])
# By dotted name, in which a package keeps its "__init__".
SOURCES = {
    ".".join(file.relative_to(LIBRARY).with_suffix("").parts): file.read_text("utf-8")
    for file in FILES
}


def constants(sources):
    """{name without its underscore: {module: value}}, of those that are given as literals."""
    found = defaultdict(dict)
    for module, source in sources.items():
        for node in ast.parse(source).body:
            if not (isinstance(node, ast.Assign | ast.AnnAssign) and (value := node.value)):
                continue
            if isinstance(value, ast.Call) and ast.unparse(value.func) == "const":
                [value] = value.args
            if any(isinstance(part, ast.Name) for part in ast.walk(value)):
                continue
            for target in getattr(node, "targets", None) or [node.target]:
                if isinstance(target, ast.Name) and target.id.isupper():
                    found[target.id.removeprefix("_")][module] = repr(eval(ast.unparse(value)))
    return found


def imports(node):
    """The import statements that can run, at any depth."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    never = isinstance(node, ast.If) and ast.unparse(node.test) == "False"
    for child in node.orelse if never else ast.iter_child_nodes(node):
        yield from imports(child)


def import_circle(sources):
    graph = {module.removesuffix(".__init__"): set() for module in sources}
    for module, source in sources.items():
        needs = graph[module.removesuffix(".__init__")]
        for node in imports(ast.parse(source)):
            names = [alias.name for alias in node.names]
            if isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                base = resolve_name(relative, module.rpartition(".")[0])
                names = [f"{base}.{name}" if f"{base}.{name}" in graph else base for name in names]
            needs.update(name for name in names if name in graph)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def test_a_number_has_one_value_in_all_files():
    """A copy that has drifted looks like another number of the same name, so neither may be."""
    clashes = [
        f"{name}: {values}"
        for name, values in constants(SOURCES).items()
        if len({value for value in values.values() if value.lstrip("-").isdigit()}) > 1
    ]
    assert not clashes, "\n".join(clashes)


def test_there_is_no_import_circle():
    assert import_circle(SOURCES) == []


# The measures themselves.


def test_a_constant_is_a_literal_under_a_name_in_capitals():
    sources = {"a": "N = 16", "b": "_N = const(0x10)", "c": "N: int = 16", "d": "N = 2\nM = 16"}
    found = constants(sources | {"e": "N = a.N\nn = 3"})
    assert found == {"N": {"a": "16", "b": "16", "c": "16", "d": "2"}, "M": {"d": "16"}}


@pytest.mark.parametrize(
    "source, closes",
    [
        ("from ..a import x", True),
        ("import p.a", True),
        ("def f():\n from .. import a", True),
        ("if False:\n from ..a import x", False),
        ("if False:\n pass\nelse:\n from ..a import x", True),
    ],
)
def test_a_circle_is_made_of_imports_that_can_run(source, closes):
    assert bool(import_circle({"p.a": "from .q import x", "p.q.__init__": source})) == closes
