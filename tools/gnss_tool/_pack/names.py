"""Gives private attributes and arguments the names _0, _1 and so on, as the linker does globals.

MicroPython keeps every name that it has ever loaded, so the fewer differ, the better.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from .program import Program, Unpackable, is_private, is_self
from .scopes import Function

Place = tuple[ast.AST, str]  # a node, and its field that holds a name


def numbered() -> Iterator[str]:
    return (f"_{number}" for number in count())


def shorten_attributes(program: Program) -> None:
    """Two get the same name only if they belong to unrelated classes."""
    families_with: dict[str, set[str]] = defaultdict(set)
    short: dict[str, str] = {}
    for name, families in _families(program).items():
        short[name] = next(each for each in numbered() if families_with[each].isdisjoint(families))
        families_with[short[name]] |= families
    for definition in program.definitions.values():
        nodes = list(definition.nodes())
        _rename([place for node in nodes for place in _attributes(node)], short)
        _rename([(each, "value") for node in nodes for each in _names_in_strings(node)], short)
        for node in nodes:
            if isinstance(node, ast.Constant) and node.value in short:
                raise Unpackable(f"{definition.source}: is the string {node.value} an attribute?")


def _names_in_strings(node: ast.AST) -> list[ast.Constant]:
    """The strings that getattr and its like are given, or that `name` is looked for in."""
    match node:
        case ast.Call(function, strings) if "attr" in ast.unparse(function).split(".")[-1]:
            pass
        case ast.Compare(ast.Name("name"), _, [ast.Tuple(strings)]):
            pass
        case _:
            strings = []
    return [each for each in strings if isinstance(each, ast.Constant)]


def _families(program: Program) -> dict[str, set[str]]:
    """For each private attribute, the first bases of the classes that have it."""
    families = defaultdict(set)
    for symbol, definition in program.definitions.items():
        for node in definition.nodes():
            if not isinstance(node, ast.Attribute) or is_self(node.value):
                for name in filter(is_private, (getattr(*place) for place in _attributes(node))):
                    families[name].add(program.lineage(definition.method_of or symbol)[-1])
    return families


def _attributes(node: ast.AST) -> Iterator[Place]:
    if isinstance(node, ast.Attribute):
        yield node, "attr"
    for member in node.body if isinstance(node, ast.ClassDef) else ():
        if isinstance(member, Function):
            yield member, "name"
        elif isinstance(member, ast.Assign):
            yield from ((target, "id") for target in member.targets)


def shorten_arguments(module: ast.Module) -> None:
    """Those of private functions that no call gives by keyword. Viper's take no RAM."""
    nodes = list(ast.walk(module))
    by_keyword = {
        ast.unparse(node.func).split(".")[-1]
        for node in nodes
        if isinstance(node, ast.Call) and node.keywords
    }
    for node in nodes:
        if isinstance(node, Function) and is_private(node.name):
            if not (node.decorator_list or node.name in by_keyword):
                _number_arguments(node)


def _number_arguments(function: Function) -> None:
    inside = [node for statement in function.body for node in ast.walk(statement)]
    places: list[Place] = [(each, "arg") for each in function.args.args]
    places += [(node, "id") for node in inside if isinstance(node, ast.Name)]
    places += [(node, "arg") for node in inside if isinstance(node, ast.arg)]
    taken = {getattr(*place) for place in places}
    fixed = {"self"}.union(*(node.names for node in inside if isinstance(node, ast.Nonlocal)))
    long = (each.arg for each in function.args.args if each.arg not in fixed)
    _rename(places, dict(zip(long, (name for name in numbered() if name not in taken))))


def _rename(places: list[Place], new: dict[str, str]) -> None:
    for node, field in places:
        old = getattr(node, field)
        setattr(node, field, new.get(old, old))
