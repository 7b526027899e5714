"""The library as one list of definitions, each under a name that is unique in it: its symbol."""

import ast
import posixpath
from collections.abc import Iterator
from dataclasses import dataclass, field

from .scopes import Function, global_names

FIRMWARE = "the firmware"  # as the source of a definition that is an import from there


class Unpackable(ValueError):
    """The source does something that packing would break."""


@dataclass
class Definition:
    name: str
    source: str  # the path of its file
    statements: list[ast.stmt] = field(default_factory=list)
    method_of: str | None = None  # the class that it was taken out of

    @property
    def is_class(self) -> bool:
        return isinstance(self.statements[0], ast.ClassDef)

    @property
    def is_constant(self) -> bool:
        """The compiler puts its value wherever it is used, and keeps no name."""
        match self.statements:
            case [ast.Assign(value=ast.Call(ast.Name("const")))]:
                return True
        return False

    def nodes(self) -> Iterator[ast.AST]:
        for statement in self.statements:
            yield from ast.walk(statement)


@dataclass
class Program:
    """An import inside a function becomes `import symbol`, and the linker spells it out again."""

    definitions: dict[str, Definition] = field(default_factory=dict)  # in an order that can run
    globals: dict[str, dict[str, str]] = field(default_factory=dict)  # by path: name to symbol
    commands: dict[str, dict[str, str]] = field(default_factory=dict)  # the same for their files

    def nodes(self) -> Iterator[ast.AST]:
        for definition in self.definitions.values():
            yield from definition.nodes()

    def class_of(self, symbol: str) -> ast.ClassDef:
        (node,) = self.definitions[symbol].statements
        assert isinstance(node, ast.ClassDef)
        return node

    def lineage(self, symbol: str) -> list[str]:
        """A class and then its bases, as far as they are the library's."""
        match self.definitions[symbol].statements:
            case [ast.ClassDef(bases=[ast.Name(base)])] if base in self.definitions:
                return [symbol, *self.lineage(base)]
        return [symbol]


def symbol_of(name: str, source: str) -> str:
    return f"_g_{name}__{''.join(c if c.isalnum() else '_' for c in source)}"


def module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def is_private(name: str) -> bool:
    return name.startswith("_") and not name.startswith("__")


def is_self(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id == "self"


def members(node: ast.ClassDef) -> dict[str, ast.stmt]:
    found: dict[str, ast.stmt] = {}
    for member in node.body:
        match member:
            case ast.FunctionDef(name) | ast.Assign([ast.Name(name)]):
                found[name] = member
    return found


def read_program(sources: dict[str, ast.Module]) -> Program:
    reader = _Reader(sources)
    # What comes first gets the lowest numbers for names, and so shares the most.
    for path in "gnss/parser.py", "gnss/receiver.py", *sources:
        reader.read(path)
    return reader.program


class _Reader:
    def __init__(self, sources: dict[str, ast.Module]) -> None:
        self.program = Program()
        self._sources = sources

    def read(self, path: str) -> None:
        if path in self.program.globals:
            return
        names = self.program.globals[path] = {}
        statements = []
        module = self._sources[path]
        for statement in module.body[ast.get_docstring(module) is not None :]:
            if isinstance(statement, ast.Import | ast.ImportFrom):
                names |= self._imported(statement, path)
            else:
                name = _defined(statement, path)
                names[name] = symbol_of(name, path)
                self._define(name, path).statements.append(statement)
                statements.append(statement)
        for statement in statements:
            self._qualify(statement, path)

    def _define(self, name: str, source: str) -> Definition:
        definition = Definition(name, source)
        return self.program.definitions.setdefault(symbol_of(name, source), definition)

    def _imported(self, node: ast.Import | ast.ImportFrom, path: str) -> dict[str, str]:
        """A symbol for each name that the import binds, or for a whole module its path."""
        names = {alias.asname or alias.name: alias.name for alias in node.names}
        if isinstance(node, ast.Import) or not node.level:
            return {local: self._from_firmware(node, name) for local, name in names.items()}
        steps = [".."] * node.level + (node.module or "").split(".")
        module = posixpath.normpath(posixpath.join(path, *steps))
        if module + ".py" in self._sources:
            self.read(module + ".py")
            return {local: symbol_of(name, module + ".py") for local, name in names.items()}
        for name in names.values():
            self.read(f"{module}/{name}.py")
        return {local: f"{module}/{name}.py" for local, name in names.items()}

    def _from_firmware(self, node: ast.Import | ast.ImportFrom, name: str) -> str:
        module = getattr(node, "module", None)
        unique = f"{module}_{name}" if module else name
        symbol = symbol_of(unique, FIRMWARE)
        start = f"from {module} " if module else ""
        statements = ast.parse(f"{start}import {name} as {symbol}").body
        self._define(unique, FIRMWARE).statements = statements
        return symbol

    def _qualify(self, statement: ast.stmt, path: str) -> None:
        """Puts symbols in place of the global names."""
        names = dict(self.program.globals[path])
        for node in ast.walk(statement):
            if isinstance(node, ast.ImportFrom) and node.level:
                late = self._imported(node, path)
                names |= late
                node.module, node.names = None, [ast.alias(symbol) for symbol in late.values()]
        for name in global_names(statement):
            name.id = names.get(name.id, name.id)
        if isinstance(statement, Function | ast.ClassDef):
            statement.name = symbol_of(statement.name, path)
        _WithoutModules().visit(statement)


class _WithoutModules(ast.NodeTransformer):
    def visit_Attribute(self, node: ast.Attribute) -> object:
        if isinstance(node.value, ast.Name) and node.value.id.endswith(".py"):
            return ast.Name(symbol_of(node.attr, node.value.id), node.ctx)
        return self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> object:
        if node.id.endswith(".py"):
            raise Unpackable(f"the module {node.id} is used as a value")
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> object:
        return ast.Import(node.names) if node.level else node


def _defined(statement: ast.stmt, path: str) -> str:
    match statement:
        case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name):
            return name
        case ast.Assign([ast.Name(name)]) | ast.AugAssign(ast.Name(name)):
            return name
    raise Unpackable(f"{path}, line {statement.lineno}: this defines no single name")
