"""Spares a board the RAM of what only CPython needs, and of files that always load together."""

import ast
import posixpath
from collections.abc import Iterator

Modules = dict[str, ast.Module]  # by path, such as "gnss/parser.py"

# A module costs about 200 bytes by itself. Each of these takes in others, in the order of import.
_JOINED = {
    "gnss/parser.py": (
        "gnss/_schema.py",
        "gnss/_kernel.py",
        "gnss/_epoch.py",
        "gnss/fix.py",
        "gnss/sky.py",
    ),
    "gnss/receiver.py": ("gnss/_ring.py",),
}
_HOSTS = {part: host for host, parts in _JOINED.items() for part in parts}

_PORT = "gnss/_port.py"
_TRUTH_ON_A_BOARD = {
    "False": False,
    "_PACKED": True,
    "not _PACKED": False,
    "sys.implementation.name != 'micropython'": False,
}


def pack(modules: Modules) -> None:
    del modules[_PORT]
    for path, module in modules.items():
        _ForBoard(path).visit(module)
    for host, parts in _JOINED.items():
        _join(modules, host, parts)
    exported = {
        alias.name
        for module in modules.values()
        for node in ast.walk(module)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    for path, module in modules.items():
        _drop_unused(module, exported, everything=path in _JOINED)


class _ForBoard(ast.NodeTransformer):
    """Takes the board's side of each choice, and points imports at the joined modules."""

    def __init__(self, path: str) -> None:
        self._path = path

    def visit_If(self, node: ast.If) -> object:
        self.generic_visit(node)
        truth = _TRUTH_ON_A_BOARD.get(ast.unparse(node.test))
        return node if truth is None else node.body if truth else node.orelse

    def visit_ImportFrom(self, node: ast.ImportFrom) -> object:
        steps = [".."] * node.level + (node.module or "").split(".")
        source = posixpath.normpath(posixpath.join(self._path, *steps)) + ".py"
        if source == _PORT:  # the compiler knows `const` without an import
            return [ast.Import([alias]) for alias in node.names if alias.name != "const"]
        if source in _HOSTS:
            if _HOSTS[source] == _HOSTS.get(self._path, self._path):
                return None
            node.module = _stem(_HOSTS[source])
        return node


def _stem(path: str) -> str:
    return posixpath.basename(path).removesuffix(".py")


def _join(modules: Modules, host: str, parts: tuple[str, ...]) -> None:
    statements: dict[str, ast.stmt] = {}  # by their text: the parts repeat constants and imports
    for path in *parts, host:
        statements |= {ast.unparse(node): node for node in modules[path].body}
    names = [name for node in statements.values() for name in _defined(node)]
    if clashes := {name for name in names if names.count(name) > 1}:
        raise ValueError(f"the parts of {host} define {sorted(clashes)} in different ways")
    modules[host].body = list(statements.values())
    for path in parts:
        classes = [node.name for node in modules.pop(path).body if isinstance(node, ast.ClassDef)]
        if not _stem(path).startswith("_"):  # a program may import from it
            modules[path] = ast.parse(f"from .{_stem(host)} import {', '.join(classes)}")


def _defined(node: ast.stmt) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        yield node.name
    elif isinstance(node, ast.Assign):
        yield from map(ast.unparse, node.targets)
    elif isinstance(node, ast.Import | ast.ImportFrom):
        yield from (alias.asname or alias.name for alias in node.names)


def _drop_unused(module: ast.Module, exported: set[str], everything: bool) -> None:
    """Drops plain imports that nothing uses. With `everything`, all else too but the classes."""
    kinds = (ast.ImportFrom, ast.FunctionDef, ast.Assign) if everything else ()
    while True:
        names = (node for node in ast.walk(module) if isinstance(node, ast.Name))
        used = exported | {name.id for name in names if isinstance(name.ctx, ast.Load)}
        unused = [
            node
            for node in module.body
            if isinstance(node, (ast.Import, *kinds)) and used.isdisjoint(_defined(node))
        ]
        if not unused:
            return
        module.body = [node for node in module.body if node not in unused]
