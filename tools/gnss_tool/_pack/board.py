"""Takes out what only CPython and the type checker need."""

import ast

_TRUTH_ON_A_BOARD = {
    "False": False,
    "_PACKED": True,
    "not _PACKED": False,
    "sys.implementation.name != 'micropython'": False,
}


def keep_what_a_board_runs(sources: dict[str, ast.Module]) -> None:
    del sources["gnss/_port.py"]
    for module in sources.values():
        _ForBoard().visit(module)


class _ForBoard(ast.NodeTransformer):
    def visit_If(self, node: ast.If) -> object:
        self.generic_visit(node)
        truth = _TRUTH_ON_A_BOARD.get(ast.unparse(node.test))
        return node if truth is None else node.body if truth else node.orelse

    def visit_ImportFrom(self, node: ast.ImportFrom) -> object:
        if node.module != "_port":
            return node
        # The compiler knows `const` without an import.
        return [ast.Import([alias]) for alias in node.names if alias.name != "const"]

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> object:
        if "micropython.viper" not in map(ast.unparse, node.decorator_list):
            node.returns = None
            for argument in ast.walk(node.args):
                if isinstance(argument, ast.arg):
                    argument.annotation = None
        return self.generic_visit(node)

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_AnnAssign(self, node: ast.AnnAssign) -> object:
        return node.value and ast.Assign([node.target], node.value, lineno=node.lineno)
