"""Folds the private bases of each driver into its class, since each class takes RAM."""

import ast
from collections.abc import Iterator
from copy import deepcopy

from .program import Program, members, symbol_of

RECEIVER = symbol_of("Receiver", "gnss/receiver.py")
DRIVERS = tuple(
    symbol_of(name, f"gnss/modules/{name.lower()}.py") for name in ("L76K", "LC02H", "BC20")
)


def fold_bases(program: Program) -> None:
    """Afterwards each has one base, and names it in place of `super()`."""
    folded = set()
    for symbol in *DRIVERS, RECEIVER:
        lineage = program.lineage(symbol)
        own = lineage[: max(lineage.index(RECEIVER), 1)]
        base = lineage[len(own)]
        layers = {each: members(deepcopy(program.class_of(each))) for each in own}
        node = program.class_of(symbol)
        node.bases = [ast.Name(base, ast.Load())]
        node.body = list(_folded(layers, base))
        folded |= set(own[1:])
    for symbol in folded:
        del program.definitions[symbol]


def _folded(layers: dict[str, dict[str, ast.stmt]], base: str) -> Iterator[ast.stmt]:
    """An overridden method stays only if its override calls it, and then has another name."""
    seen: set[str] = set()
    called: set[str] = set()
    for owner, layer in layers.items():
        for name, member in layer.items():
            if name in seen:
                if not isinstance(member, ast.FunctionDef) or _alias(name, owner) not in called:
                    continue
                member.name = _alias(name, owner)
            seen.add(name)
            called |= set(_resolve_super(member, owner, layers, base))
            yield member


def _resolve_super(
    method: ast.stmt, owner: str, layers: dict[str, dict[str, ast.stmt]], base: str
) -> Iterator[str]:
    """Rewrites the calls, and gives the aliases that they now use."""
    for node in list(ast.walk(method)):
        match node:
            case ast.Call(ast.Attribute(ast.Call(ast.Name("super"), arguments), name)):
                after = list(layers).index(ast.unparse(arguments[0]) if arguments else owner)
                holders = [each for each in list(layers)[after + 1 :] if name in layers[each]]
                if holders:
                    yield (alias := _alias(name, holders[0]))
                    node.func = ast.Attribute(ast.Name("self", ast.Load()), alias, ast.Load())
                else:
                    node.func = ast.Attribute(ast.Name(base, ast.Load()), name, ast.Load())
                    node.args.insert(0, ast.Name("self", ast.Load()))


def _alias(name: str, owner: str) -> str:
    return f"_{name.strip('_')}_of{owner}"
