"""Imports the library so that what viper or a 32-bit board would hide is an error."""

import ast
import copy
import sys
from array import array
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

# Bytecode that runs every epoch, where a large integer would be an allocation.
SMALL_INTEGERS_ONLY = ("gnss._epoch",)


class Violation(BaseException):
    """Not an Exception, so that no handler in the library can swallow it."""


class Pointer:
    item_size: int

    def __init__(self, buffer: Any) -> None:
        self.buffer: Any = buffer.buffer if isinstance(buffer, Pointer) else buffer
        if memoryview(self.buffer).itemsize != self.item_size:
            raise Violation(f"a pointer of the wrong width to {type(buffer).__name__}")
        self.size = len(self.buffer)

    def __getitem__(self, index: int) -> int:
        if not 0 <= index < self.size:
            raise Violation(f"load at {index} of {self.size}")
        value = self.buffer[index]
        if value < 0:
            raise Violation(f"load of the negative word {value}, which a PC zero-extends")
        return value

    def __setitem__(self, index: int, value: int) -> None:
        if not 0 <= index < self.size:
            raise Violation(f"store at {index} of {self.size}")
        if self.item_size == 1 and not 0 <= value <= 255:
            raise Violation(f"store of {value} in a byte")
        self.buffer[index] = word(value)


class BytePointer(Pointer):
    item_size = 1


class WordPointer(Pointer):
    item_size = array("i").itemsize


def word(value: int) -> int:
    if -0x80000000 <= value <= 0x7FFFFFFF:
        return value
    raise Violation(f"{value} is outside 32 bits")


def shift_count(count: int) -> int:
    if 0 <= count <= 31:
        return count
    raise Violation(f"a shift by {count}")


def small(value: Any) -> Any:
    if isinstance(value, int) and not -0x40000000 <= value <= 0x3FFFFFFF:
        raise Violation(f"{value} is no small integer on a board")
    return value


_CHECKS = {
    "_check_word": word,
    "_check_shift": shift_count,
    "_check_small": small,
    "_check_ptr8": BytePointer,
    "_check_ptr32": WordPointer,
}
_POINTERS = ("ptr8", "ptr32")
_CANNOT_GROW = (ast.BitAnd, ast.BitOr, ast.BitXor, ast.RShift, ast.Mod)


def _check(name: str, value: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name("_check_" + name, ast.Load()), [value], []), value)


class _Arithmetic(ast.NodeTransformer):
    """Passes each result that can grow through the check named by `bound`."""

    bound: str

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return node if isinstance(node.op, _CANNOT_GROW) else _check(self.bound, node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        self.generic_visit(node)
        return _check(self.bound, node) if isinstance(node.op, ast.USub) else node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        old = copy.deepcopy(node.target)
        old.ctx = ast.Load()
        new = ast.copy_location(ast.BinOp(old, node.op, node.value), node)
        return self.visit(ast.copy_location(ast.Assign([node.target], new), node))


class _SmallIntegers(_Arithmetic):
    bound = "small"

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        return _check("small", node) if isinstance(node.ctx, ast.Load) else node


class _Viper(_Arithmetic):
    bound = "word"

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.FunctionDef:
        self.generic_visit(node)
        for argument in node.args.args:
            kind = ast.unparse(argument.annotation) if argument.annotation else ""
            if kind in (*_POINTERS, "int"):
                value = _check(kind.replace("int", "word"), ast.Name(argument.arg, ast.Load()))
                node.body.insert(0, ast.Assign([ast.Name(argument.arg, ast.Store())], value))
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        checked = super().visit_BinOp(node)
        if isinstance(node.op, ast.LShift | ast.RShift):
            node.right = _check("shift", node.right)
        return checked

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        name = ast.unparse(node.func)
        return _check(name, node.args[0]) if name in _POINTERS else node


class _Module(ast.NodeTransformer):
    def __init__(self, small_integers: bool) -> None:
        self.small_integers = small_integers

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.FunctionDef:
        if "micropython.viper" in map(ast.unparse, node.decorator_list):
            return _Viper().visit(node)
        return _SmallIntegers().visit(node) if self.small_integers else node


def execute(
    source: str,
    path: str,
    namespace: dict[str, Any],
    instrument: Callable[[CodeType], CodeType] | None = None,
) -> None:
    """Runs the source of the module `namespace["__name__"]`, with the checks written in."""
    tree = _Module(namespace["__name__"] in SMALL_INTEGERS_ONLY).visit(ast.parse(source))
    code = compile(ast.fix_missing_locations(tree), path, "exec")
    namespace.update(_CHECKS)
    exec(instrument(code) if instrument else code, namespace)


def install(instrument: Callable[[CodeType], CodeType] | None = None) -> None:
    """From now on `gnss` is imported in checked form, and through `instrument` if given."""
    if "gnss" in sys.modules:
        raise RuntimeError("gnss is imported already, unchecked")

    class Loader(SourceFileLoader):
        def exec_module(self, module: ModuleType) -> None:
            execute(self.get_data(self.path).decode(), self.path, vars(module), instrument)

    class Finder:
        @staticmethod
        def find_spec(
            name: str, path: Sequence[str] | None, target: ModuleType | None = None
        ) -> ModuleSpec | None:
            spec = PathFinder.find_spec(name, path) if name.split(".")[0] == "gnss" else None
            if spec and spec.origin:
                spec.loader = Loader(name, spec.origin)
            return spec

    sys.meta_path.insert(0, Finder)
