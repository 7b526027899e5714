"""The library's source to the files that go on a board, made as small and fast as it allows."""

import ast

from . import _pack, _thumb
from ._compiler import compile_source
from ._pack.program import module_name


def build(sources: dict[str, bytes], architecture: str, thumb: bool = False) -> dict[str, bytes]:
    """`thumb` says that the firmware loads inline Thumb assembly. Files are by path below /lib."""
    library = {name: source for name, source in sources.items() if name.startswith("gnss/")}
    others = {name: source for name, source in sources.items() if name not in library}
    files = {name: compile_source(name, source, architecture) for name, source in others.items()}
    for name, source in packed(library, thumb).items():
        # A board keeps the module's name anyway, and would keep a file's name beside it.
        files[name] = compile_source(module_name(name), source, architecture, debug=False)
    return {name.removesuffix(".py") + ".mpy": content for name, content in files.items()}


def packed(library: dict[str, bytes], thumb: bool) -> dict[str, bytes]:
    """Source for a board alone. Its line numbers are not those of the originals."""
    modules = {name: ast.parse(source) for name, source in library.items()}
    if thumb and _thumb.is_current(library):
        _thumb.substitute(modules)
    return {name: unparse(module) for name, module in _pack.pack(modules).items()}


def unparse(module: ast.Module) -> bytes:
    # `ast` writes `a, b = (c, d)`, and with those brackets MicroPython allocates a tuple.
    for node in ast.walk(module):
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Tuple):
            if isinstance(node.value, ast.Tuple) and len(node.value.elts) > 1:
                node.value = ast.Name(", ".join(map(ast.unparse, node.value.elts)))
    return ast.unparse(module).encode()
