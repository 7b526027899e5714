"""Writes the files, with names in place of symbols. Private globals count from _0 in each."""

import ast
import posixpath
from collections import defaultdict
from copy import deepcopy

from .commands import SHARED
from .layout import Layout
from .names import numbered
from .program import Program, is_private, symbol_of
from .scopes import Function


def link(program: Program) -> dict[str, ast.Module]:
    shared = _shared_names(program)
    commands = {
        path: {name: symbols[each] for each, name in shared.items() if each in symbols}
        for path, symbols in program.commands.items()
    }
    layout = Layout(program, commands)
    names = {path: _global_names(program, layout, path) | shared for path in layout.paths()}
    return {path: _Writer(program, layout, names, path).module() for path in names}


def _shared_names(program: Program) -> dict[str, str]:
    """What the rest of the library takes from the files of commands has one name in all."""
    definitions = program.definitions.values()
    plain = {symbol_of(each.name, SHARED): each.name for each in definitions if each.method_of}
    attributes = (node.attr for node in program.nodes() if isinstance(node, ast.Attribute))
    used = dict.fromkeys(each for each in attributes if each in plain)
    numbers = numbered()
    return {each: next(numbers) if is_private(plain[each]) else plain[each] for each in used}


def _global_names(program: Program, layout: Layout, path: str) -> dict[str, str]:
    exports = layout.exports[path]
    names = {symbol: name for name, symbol in reversed(exports.items())}
    free = (name for name in numbered() if name not in exports)
    for symbol, definition in program.definitions.items():
        held = symbol in layout.holds[path]
        if symbol in names or definition.is_constant:
            continue
        if held and definition.is_class and not is_private(definition.name):
            names[symbol] = definition.name  # it shows in messages
        elif held or symbol in layout.imports[path]:
            names[symbol] = next(free)
    return names


class _Writer(ast.NodeTransformer):
    def __init__(
        self, program: Program, layout: Layout, names: dict[str, dict[str, str]], path: str
    ) -> None:
        self._definitions = program.definitions
        self._layout = layout
        self._names = names
        self._path = path

    def module(self) -> ast.Module:
        body = self._imports(self._layout.imports[self._path])
        for symbol, definition in self._definitions.items():
            if symbol in self._layout.holds[self._path]:
                body += map(self.visit, deepcopy(definition.statements))
        for name, symbol in self._layout.exports[self._path].items():
            if name != self._name(symbol):
                body += ast.parse(f"{name} = {self._name(symbol)}").body
        return ast.Module(body, [])

    def generic_visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.Name):
            node.id = self._name(node.id)
        elif isinstance(node, ast.Attribute):
            node.attr = self._name(node.attr)
        elif isinstance(node, Function | ast.ClassDef):
            node.name = self._name(node.name)
        elif isinstance(node, ast.alias) and node.asname:
            node.asname = self._name(node.asname)
        return super().generic_visit(node)

    def visit_Import(self, node: ast.Import) -> object:
        symbols = {alias.name for alias in node.names}
        if symbols <= self._definitions.keys():
            return self._imports(symbols) or ast.Pass()
        return self.generic_visit(node)

    def _name(self, symbol: str) -> str:
        return self._names[self._path].get(symbol, symbol)

    def _imports(self, symbols: set[str]) -> list[ast.stmt]:
        """None for what this file has a copy of."""
        aliases = defaultdict(list)
        for symbol in filter(symbols.__contains__, self._definitions):
            home = self._layout.home(symbol, self._path)
            if home != self._path:
                aliases[home].append(f"{self._names[home][symbol]} as {self._name(symbol)}")
        lines = (
            f"from {self._relative(home)} import {', '.join(aliases[home])}" for home in aliases
        )
        return ast.parse("\n".join(lines)).body

    def _relative(self, path: str) -> str:
        folder = posixpath.dirname(self._path)
        steps = posixpath.relpath(path.removesuffix(".py"), folder).split("/")
        up = steps.count("..")
        return "." * (up + 1) + ".".join(steps[up:])
