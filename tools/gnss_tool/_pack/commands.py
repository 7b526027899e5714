"""Moves the methods that reading fixes never calls out of the receivers' classes.

They become the functions of one file a receiver, which is in RAM only from a command to the next
fix. Within that file they call each other directly; all others reach them by `_commands()`.
"""

import ast
from copy import deepcopy

from .classes import DRIVERS, RECEIVER
from .program import (
    FIRMWARE,
    Definition,
    Program,
    Unpackable,
    is_private,
    is_self,
    members,
    module_name,
    symbol_of,
)

SHARED = "any commands"  # as the source of a symbol that has a meaning in each of those files

# These stay, as do Parser's methods and all that either uses, short of generators and _LEAVE.
_STAY = {"poll", "drain", "wait_fix", "__getattr__", "_await_fix", "_catch_up", "_look_after"}
_STAY |= {"_restore", "_mend"}  # a job must load the rest within `_work`, which catches failures
_STAY |= {"_write"}  # on a UART that takes few bytes at a time, every read of a BC20 needs it
_LEAVE = {"__init__", "_offer", "_read_failure", "_recover"}

# Classes that only a receiver's constructor makes, so that theirs can leave with it.
_PARTS = (symbol_of("Ring", "gnss/_ring.py"), symbol_of("Lines", "gnss/_lines.py"))
_NAMES_OF_RECEIVERS = ("gps", "_gps", "receiver")

# The package does not keep the file, so the collector takes it once no receiver has it either.
_LOADER = """
_loaded = None

def _commands(self):
    if not self._loaded:
        self._loaded = __import__(self._file, None, None, True)  # True: not just its package
        setattr({sys}.modules["gnss"], self._file[{package_length}:], None)
    return self._loaded
"""
_AT_EACH_FIX = """
if self._loaded and not (self._busy or self._job or self.keep_commands):
    self._loaded = None
    {sys}.modules.pop(self._file, None)
"""
# A command may have waited its turn across a fix. It must not then load a second copy.
_AT_EACH_COMMAND = "self._loaded = {module}"
# A program may call a verb through super(), or have a __getattr__ of its own.
_STUB = """
def {name}(*args, **kwargs):
    return args[0]._commands().{symbol}(*args, **kwargs)
"""

Members = dict[str, ast.stmt]


def set_commands_apart(program: Program) -> None:
    """The drivers' bases must have been folded."""
    classes = {each: members(program.class_of(each)) for each in (RECEIVER, *DRIVERS)}
    leaving = _leaving(program, classes)
    constructors = {part: _take_constructor(program, part) for part in _PARTS}
    for owner, own in classes.items():
        path = _file_of(program, owner)
        layers = {RECEIVER: classes[RECEIVER], owner: own}
        moved = {each: {n: m for n, m in layers[each].items() if n in leaving} for each in layers}
        _write_file(program, path, moved, constructors)

        body = [member for name, member in own.items() if name not in leaving]
        for name in moved[owner]:
            if not is_private(name) and (owner == RECEIVER or name not in moved[RECEIVER]):
                body += ast.parse(_STUB.format(name=name, symbol=symbol_of(name, SHARED))).body
        body += ast.parse(f"_file = {module_name(path)!r}").body
        program.class_of(owner).body = body

    gone = set(filter(is_private, leaving))
    methods = {n for own in classes.values() for n in own if isinstance(own[n], ast.FunctionDef)}
    for symbol, definition in program.definitions.items():
        in_receiver = RECEIVER in program.lineage(definition.method_of or symbol)
        for statement in definition.statements:
            _ByLoader(gone, methods, in_receiver).visit(statement)
    _add_loader(program)


def _file_of(program: Program, receiver: str) -> str:
    return f"gnss/_{program.definitions[receiver].name.lower()}_verbs.py"


def _leaving(program: Program, classes: dict[str, Members]) -> set[str]:
    """By name, so that a method and those that override it go together."""
    pairs = [pair for own in classes.values() for pair in own.items()]
    barred = _LEAVE | {name for name, member in pairs if _is_generator(member)}
    staying: set[str] = set()
    found = _must_stay(program, pairs)
    while found:
        staying |= found
        uses = (_used_on_self(member) for name, member in pairs if name in found)
        found = set().union(*uses) - barred - staying
    return {name for name, _ in pairs} - staying


def _must_stay(program: Program, pairs: list[tuple[str, ast.stmt]]) -> set[str]:
    parser = program.class_of(program.lineage(RECEIVER)[1])
    data = {name for name, member in pairs if isinstance(member, ast.Assign)}
    public_data = {name for name in data if not is_private(name)}
    return _STAY | (members(parser).keys() - _LEAVE) | public_data | (data & _set_or_named(program))


def _used_on_self(member: ast.stmt) -> set[str]:
    return {n.attr for n in ast.walk(member) if isinstance(n, ast.Attribute) and is_self(n.value)}


def _is_generator(member: ast.stmt) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in ast.walk(member))


def _set_or_named(program: Program) -> set[object]:
    """The attributes that something assigns to, and the strings, which may be for hasattr."""
    nodes = list(program.nodes())
    assigned = {n.attr for n in nodes if isinstance(n, ast.Attribute) and type(n.ctx) is ast.Store}
    return {node.value for node in nodes if isinstance(node, ast.Constant)} | assigned


def _take_constructor(program: Program, part: str) -> ast.stmt:
    node = program.class_of(part)
    constructor = members(node)["__init__"]
    assert isinstance(constructor, ast.FunctionDef)
    node.body.remove(constructor)
    constructor.body.append(ast.Return(ast.Name("self", ast.Load())))
    return constructor


def _write_file(
    program: Program, path: str, moved: dict[str, Members], constructors: Members
) -> None:
    """`moved` has the members of each class, overrides last."""
    parts = {part: {"__init__": constructor} for part, constructor in constructors.items()}
    symbols = {
        owner: {name: symbol_of(name + owner, path) for name in own}
        for owner, own in (parts | moved).items()
    }
    latest = {name: symbol for owner in moved for name, symbol in symbols[owner].items()}
    program.commands[path] = {symbol_of(name, SHARED): symbol for name, symbol in latest.items()}
    for owner, own in (parts | moved).items():
        for name, member in own.items():
            symbol = symbols[owner][name]
            statement = _Direct(symbols, latest if owner in moved else {}).visit(deepcopy(member))
            if isinstance(statement, ast.Assign):
                statement.targets = [ast.Name(symbol, ast.Store())]
            elif statement.decorator_list:
                raise Unpackable(f"{name} has a decorator, so it cannot leave its class")
            else:
                statement.name = symbol
            program.definitions[symbol] = Definition(name, path, [statement], owner)
    _hold_while_running(program, path, latest["_alone"])


def _hold_while_running(program: Program, path: str, runner: str) -> None:
    module, sys = symbol_of("module", path), symbol_of("sys", FIRMWARE)
    itself = ast.parse(f"{module} = {sys}.modules[__name__]").body
    program.definitions[module] = Definition("module", path, itself)
    _prepend(program.definitions[runner].statements[0], _AT_EACH_COMMAND.format(module=module))


class _Direct(ast.NodeTransformer):
    """Within a file of commands, `self._ask(x)` becomes `_ask(self, x)`."""

    def __init__(self, by_class: dict[str, dict[str, str]], of_self: dict[str, str]) -> None:
        self._by_class = by_class
        # A program's subclass may override the public ones.
        self._of_self = {name: of_self[name] for name in filter(is_private, of_self)}

    def visit_Call(self, node: ast.Call) -> object:
        self.generic_visit(node)
        match node.func:
            case ast.Attribute(ast.Name("self"), name) if name in self._of_self:
                node.args.insert(0, ast.Name("self", ast.Load()))
                node.func = ast.Name(self._of_self[name], ast.Load())
            case ast.Attribute(ast.Name(owner), name) if name in self._by_class.get(owner, ()):
                node.func = ast.Name(self._by_class[owner][name], ast.Load())
            case ast.Name(part) if part in _PARTS:
                node.args.insert(0, ast.Call(node.func, [], []))
                node.func = ast.Name(self._by_class[part]["__init__"], ast.Load())
        return node


class _ByLoader(ast.NodeTransformer):
    """Elsewhere, `gps._ask(x)` becomes `gps._commands()._ask(gps, x)`."""

    def __init__(self, gone: set[str], methods: set[str], in_receiver: bool) -> None:
        self._gone = gone
        self._methods = methods
        self._in_receiver = in_receiver

    def visit_Call(self, node: ast.Call) -> object:
        if isinstance(node.func, ast.Attribute) and self._has_gone(node.func):
            node.args.insert(0, deepcopy(node.func.value))
            node.func = self._loaded(node.func)
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> object:
        if not self._has_gone(node):
            return self.generic_visit(node)
        if node.attr in self._methods:
            raise Unpackable(f"{ast.unparse(node)} has left its class, so it can only be called")
        return self._loaded(node)

    def visit_Constant(self, node: ast.Constant) -> object:
        if node.value in self._gone:
            raise Unpackable(f"{node.value} has left its class, so getattr cannot find it")
        return node

    def _loaded(self, node: ast.Attribute) -> ast.expr:
        text = f"{ast.unparse(node.value)}._commands().{symbol_of(node.attr, SHARED)}"
        return ast.parse(text, mode="eval").body

    def _has_gone(self, node: ast.Attribute) -> bool:
        if node.attr not in self._gone:
            return False
        if is_self(node.value):
            return self._in_receiver
        if ast.unparse(node.value).split(".")[-1] not in _NAMES_OF_RECEIVERS:
            raise Unpackable(f"{ast.unparse(node)} may be a receiver's, which should be called gps")
        return True


def _add_loader(program: Program) -> None:
    receiver, sys = program.class_of(RECEIVER), symbol_of("sys", FIRMWARE)
    receiver.body += ast.parse(_LOADER.format(sys=sys, package_length=len("gnss."))).body
    _prepend(members(receiver)["_announce"], _AT_EACH_FIX.format(sys=sys))


def _prepend(method: ast.stmt, source: str) -> None:
    assert isinstance(method, ast.FunctionDef)
    method.body[:0] = ast.parse(source).body
