"""Rewrites the library so that it takes less of a board's RAM. docs/build.md has the outline."""

import ast

from .board import keep_what_a_board_runs
from .classes import fold_bases
from .commands import set_commands_apart
from .link import link
from .names import shorten_arguments, shorten_attributes
from .program import read_program


def pack(sources: dict[str, ast.Module]) -> dict[str, ast.Module]:
    """Both are by path, such as "gnss/parser.py". It uses `sources` up."""
    keep_what_a_board_runs(sources)
    program = read_program(sources)
    fold_bases(program)
    set_commands_apart(program)
    shorten_attributes(program)
    modules = link(program)
    for module in modules.values():
        shorten_arguments(module)
    return modules
