"""Python functions to LLVM IR, for the part of the language that viper has: integers and pointers.

Integers have 32 bits and wrap. Global names are looked up on the host, and taken as constant.
"""

import ast
import inspect
from array import array
from collections.abc import Callable
from typing import Any

from llvmlite import ir

from . import runtime

Function = Callable[..., Any]

_BYTE, _WORD = ir.IntType(8), ir.IntType(32)
_POINTERS = {"ptr8": _BYTE.as_pointer(), "ptr32": _WORD.as_pointer()}
_TYPES = _POINTERS | {"int": _WORD, "object": _POINTERS["ptr8"], "array[int]": _POINTERS["ptr32"]}

_INSTRUCTIONS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.BitAnd: "and_",
    ast.BitOr: "or_",
    ast.BitXor: "xor",
    ast.LShift: "shl",
    ast.RShift: "ashr",
}
_DIVISIONS = {ast.FloorDiv: runtime.floor_divide, ast.Mod: runtime.modulo}
_COMPARISONS = {
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}


class Untranslatable(Exception):
    """The source is outside the subset."""


def translate(function: Function) -> ir.Module:
    """`function` first, and then all that it calls or reads."""
    program = _Program()
    program.function(function).linkage = "external"
    return program.module


def _elements(node: ast.expr) -> list[ast.expr]:
    return node.elts if isinstance(node, ast.Tuple) else [node]


class _Program:
    def __init__(self) -> None:
        self.module = ir.Module()
        self._functions: dict[Function, ir.Function] = {}
        # No buffer is used both as bytes and as words. Saying so keeps words in registers.
        root = self.module.add_metadata(["buffers"])
        kinds = {kind: self.module.add_metadata([str(kind), root]) for kind in (_BYTE, _WORD)}
        self.alias_tags = {
            kind: self.module.add_metadata([node, node, ir.IntType(64)(0)])
            for kind, node in kinds.items()
        }

    def function(self, source: Function) -> ir.Function:
        if source not in self._functions:
            tree: Any = ast.parse(inspect.getsource(source)).body[0]
            ast.increment_lineno(tree, source.__code__.co_firstlineno - 1)
            kinds = [each.annotation and ast.unparse(each.annotation) for each in tree.args.args]
            if not all(kind and kind.strip("'") in _TYPES for kind in kinds):
                raise Untranslatable(f"{tree.name}: each argument must be one of {list(_TYPES)}")
            signature = ir.FunctionType(_WORD, [_TYPES[kind.strip("'")] for kind in kinds])
            target = ir.Function(self.module, signature, self.module.get_unique_name(tree.name))
            target.linkage = "internal"
            self._functions[source] = target
            _Body(self, source, target).define(tree)
        return self._functions[source]

    def table(self, values: "bytes | array[int]") -> ir.Value:
        kind = ir.ArrayType(_BYTE if isinstance(values, bytes) else _WORD, len(values))
        table = ir.GlobalVariable(self.module, kind, self.module.get_unique_name("table"))
        table.initializer = kind(list(values))
        table.global_constant = True
        table.linkage = "internal"
        return table.gep([_WORD(0), _WORD(0)])


class _Body(ast.NodeVisitor):
    """Visiting a statement emits it; visiting an expression also gives its value."""

    def __init__(self, program: _Program, source: Function, target: ir.Function) -> None:
        self._program = program
        self._source = source
        self._target = target
        self._frame = ir.IRBuilder(target.append_basic_block())
        self._code = ir.IRBuilder(target.append_basic_block())
        self._variables: dict[str, ir.Value] = {}
        self._loops: list[tuple[ir.Block, ir.Block]] = []  # where `continue` and `break` go

    def define(self, tree: ast.FunctionDef) -> None:
        start = self._code.block
        for argument, value in zip(tree.args.args, self._target.args):
            self._set(argument.arg, value)
        self._statements(tree.body[ast.get_docstring(tree) is not None :])
        self._code.ret(_WORD(0))
        self._frame.branch(start)

    def generic_visit(self, node: ast.AST) -> Any:
        where = f"{self._source.__name__}, line {getattr(node, 'lineno', '?')}"
        raise Untranslatable(f"{where}: {ast.unparse(node)}")

    # Statements.

    def visit_Expr(self, node: ast.Expr) -> None:
        self.visit(node.value)

    def visit_Assign(self, node: ast.Assign) -> None:
        values = [self.visit(each) for each in _elements(node.value)]
        for targets in node.targets:
            for target, value in zip(_elements(targets), values, strict=True):
                if isinstance(target, ast.Name):
                    self._set(target.id, value)
                else:
                    self._store(value, self._address(target))

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        if isinstance(node.target, ast.Name):
            self._set(node.target.id, self._operate(node, self.visit(node.target), node.value))
        else:
            address = self._address(node.target)
            self._store(self._operate(node, self._load(address), node.value), address)

    def visit_If(self, node: ast.If) -> None:
        then, otherwise, after = self._blocks(3)
        self._branch(node.test, then, otherwise)
        for block, statements in (then, node.body), (otherwise, node.orelse):
            self._code.position_at_end(block)
            self._statements(statements)
            self._code.branch(after)
        self._code.position_at_end(after)

    def visit_While(self, node: ast.While) -> None:
        if node.orelse:
            self.generic_visit(node)
        test, body, after = self._blocks(3)
        self._code.branch(test)
        self._code.position_at_end(test)
        self._branch(node.test, body, after)
        self._code.position_at_end(body)
        self._loops.append((test, after))
        self._statements(node.body)
        self._loops.pop()
        self._code.branch(test)
        self._code.position_at_end(after)

    def visit_Continue(self, node: ast.Continue) -> None:
        self._code.branch(self._loops[-1][0])

    def visit_Break(self, node: ast.Break) -> None:
        self._code.branch(self._loops[-1][1])

    def visit_Return(self, node: ast.Return) -> None:
        self._code.ret(self.visit(node.value) if node.value else _WORD(0))

    # Expressions.

    def visit_Constant(self, node: ast.Constant) -> ir.Value:
        return self._constant(node.value, node)

    def visit_Name(self, node: ast.Name) -> ir.Value:
        if node.id in self._variables:
            return self._code.load(self._variables[node.id])
        if node.id in self._source.__code__.co_varnames:  # read above its first assignment
            self.generic_visit(node)
        return self._constant(self._source.__globals__.get(node.id), node)

    def visit_Subscript(self, node: ast.Subscript) -> ir.Value:
        return self._load(self._address(node))

    def visit_BinOp(self, node: ast.BinOp) -> ir.Value:
        return self._operate(node, self.visit(node.left), node.right)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ir.Value:
        value = self.visit(node.operand)
        if isinstance(node.op, ast.Not):
            return self._code.zext(self._code.not_(self._is_true(value)), _WORD)
        if isinstance(node.op, ast.UAdd):
            return value
        return self._code.neg(value) if isinstance(node.op, ast.USub) else self._code.not_(value)

    def visit_BoolOp(self, node: ast.BoolOp) -> ir.Value:
        result = self._frame.alloca(_WORD)
        (after,) = self._blocks(1)
        for operand in node.values:
            value = self.visit(operand)
            self._code.store(value, result)
            (further,) = self._blocks(1)
            ways = (further, after) if isinstance(node.op, ast.And) else (after, further)
            self._code.cbranch(self._is_true(value), *ways)
            self._code.position_at_end(further)
        self._code.branch(after)
        self._code.position_at_end(after)
        return self._code.load(result)

    def visit_IfExp(self, node: ast.IfExp) -> ir.Value:
        result = self._frame.alloca(_WORD)
        with self._code.if_else(self._is_true(self.visit(node.test))) as ways:
            for way, operand in zip(ways, (node.body, node.orelse)):
                with way:
                    self._code.store(self.visit(operand), result)
        return self._code.load(result)

    def visit_Compare(self, node: ast.Compare) -> ir.Value:
        operands = [node.left, *node.comparators]
        if len(node.ops) > 1 or isinstance(node.ops[0], ast.In):
            return self.visit(self._spelt_out(node))
        if type(node.ops[0]) not in _COMPARISONS:
            self.generic_visit(node)
        holds = self._code.icmp_signed(_COMPARISONS[type(node.ops[0])], *map(self.visit, operands))
        return self._code.zext(holds, _WORD)

    def visit_Call(self, node: ast.Call) -> ir.Value:
        name = ast.unparse(node.func)
        callee = self._source.__globals__.get(name)
        if node.keywords or not (name in _TYPES or inspect.isfunction(callee)):
            self.generic_visit(node)
        arguments = [self.visit(argument) for argument in node.args]
        if name in _TYPES:
            return self._code.bitcast(arguments[0], _TYPES[name])
        return self._call(callee, arguments)

    # Their parts.

    def _blocks(self, count: int) -> list[ir.Block]:
        return [self._target.append_basic_block() for _ in range(count)]

    def _statements(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            self.visit(statement)
            if self._code.block.is_terminated:  # what is emitted next is never reached
                self._code.position_at_end(*self._blocks(1))

    def _branch(self, test: ast.expr, then: ir.Block, otherwise: ir.Block) -> None:
        """Jumps for `not`, `and` and `or`, since their values take more code on a Cortex-M0+."""
        if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
            self._branch(test.operand, otherwise, then)
        elif isinstance(test, ast.BoolOp):
            for operand in test.values[:-1]:
                (further,) = self._blocks(1)
                ways = (further, otherwise) if isinstance(test.op, ast.And) else (then, further)
                self._branch(operand, *ways)
                self._code.position_at_end(further)
            self._branch(test.values[-1], then, otherwise)
        else:
            self._code.cbranch(self._is_true(self.visit(test)), then, otherwise)

    def _spelt_out(self, node: ast.Compare) -> ast.expr:
        """`a < b < c` or `a in (b, c)` as plain comparisons. They repeat operands, so no calls."""
        if any(isinstance(each, ast.Call) for each in ast.walk(node)):
            self.generic_visit(node)
        if len(node.ops) > 1:
            links = zip([node.left, *node.comparators], node.ops, node.comparators)
            return ast.BoolOp(ast.And(), [ast.Compare(a, [op], [b]) for a, op, b in links])
        if not isinstance(node.comparators[0], ast.Tuple):
            self.generic_visit(node)
        choices = _elements(node.comparators[0])
        return ast.BoolOp(ast.Or(), [ast.Compare(node.left, [ast.Eq()], [b]) for b in choices])

    def _is_true(self, value: ir.Value) -> ir.Value:
        return self._code.icmp_signed("!=", value, _WORD(0))

    def _constant(self, value: object, node: ast.expr) -> ir.Value:
        if isinstance(value, int) and -(1 << 31) <= value < 1 << 31:
            return _WORD(int(value))
        if isinstance(value, bytes | array):
            return self._program.table(value)
        return self.generic_visit(node)

    def _set(self, name: str, value: ir.Value) -> None:
        if name not in self._variables:
            self._variables[name] = self._frame.alloca(value.type)
        self._code.store(value, self._variables[name])

    def _operate(self, node: ast.BinOp | ast.AugAssign, left: ir.Value, right: ast.expr) -> Any:
        operator: Any = type(node.op)
        if operator in _DIVISIONS:
            return self._divide(operator, left, self.visit(right))
        if operator not in _INSTRUCTIONS:
            self.generic_visit(node)
        return getattr(self._code, _INSTRUCTIONS[operator])(left, self.visit(right))

    def _divide(self, operator: Any, left: ir.Value, right: ir.Value) -> Any:
        if not (isinstance(right, ir.Constant) and right.constant.bit_count() == 1):
            return self._call(_DIVISIONS[operator], [left, right])
        if operator is ast.Mod:
            return self._code.and_(left, _WORD(right.constant - 1))
        return self._code.ashr(left, _WORD(right.constant.bit_length() - 1))

    def _call(self, callee: Any, arguments: list[ir.Value]) -> ir.Value:
        target = self._program.function(callee)
        pairs = zip(arguments, target.args, strict=True)
        return self._code.call(target, [self._code.bitcast(a, b.type) for a, b in pairs])

    def _address(self, node: ast.expr) -> ir.Value:
        if not isinstance(node, ast.Subscript):
            return self.generic_visit(node)
        return self._code.gep(self.visit(node.value), [self.visit(node.slice)], inbounds=True)

    def _load(self, address: ir.Value) -> ir.Value:
        value = self._code.load(address)
        value.set_metadata("tbaa", self._program.alias_tags[value.type])
        return self._code.zext(value, _WORD)

    def _store(self, value: ir.Value, address: ir.Value) -> None:
        kind = address.type.pointee
        store = self._code.store(self._code.trunc(value, kind), address)
        store.set_metadata("tbaa", self._program.alias_tags[kind])
