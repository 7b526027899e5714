"""Which names of a statement are global."""

import ast
from collections.abc import Iterator

Function = ast.FunctionDef | ast.AsyncFunctionDef

_COMPREHENSION = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp


def global_names(node: ast.AST, local: frozenset[str] = frozenset()) -> Iterator[ast.Name]:
    """The names in `node` that no function, class or comprehension around them binds.

    What a function imports from the library counts as global, since it has one meaning throughout.
    """
    if isinstance(node, ast.Name) and node.id not in local:
        yield node
    outside, inside = _parts(node)
    for child in outside:
        yield from global_names(child, local)
    bound = local.union(*map(_bound, inside))
    if isinstance(node, Function | ast.Lambda):
        bound |= {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)}
    for child in inside:
        is_method = isinstance(node, ast.ClassDef) and isinstance(child, Function)
        yield from global_names(child, local if is_method else bound)


def _parts(node: ast.AST) -> tuple[list[ast.AST], list[ast.AST]]:
    """The children that run in the scope around `node`, and those that run in its own."""
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, Function | ast.ClassDef):
        return [child for child in children if child not in node.body], [*node.body]
    if isinstance(node, ast.Lambda):
        return [node.args], [node.body]
    if isinstance(node, _COMPREHENSION):
        first = node.generators[0]
        rest = [child for child in children if child is not first]
        return [first.iter], [first.target, *first.ifs, *rest]
    return children, []


def _bound(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
        yield node.id
    elif isinstance(node, Function | ast.ClassDef | ast.ExceptHandler) and node.name:
        yield node.name
    elif isinstance(node, ast.Import) or isinstance(node, ast.ImportFrom) and not node.level:
        yield from (alias.asname or alias.name for alias in node.names)
    for child in _parts(node)[0]:
        yield from _bound(child)
