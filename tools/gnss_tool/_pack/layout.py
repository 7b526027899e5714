"""Deals the definitions out to files. Each gets only what is used of it."""

import ast
import posixpath
from collections import defaultdict

from .program import FIRMWARE, Definition, Program, is_private, symbol_of

# A module or a package costs about 200 bytes by itself, so each of these files takes in others.
# Those that are public remain, and import from it.
_JOINED = {
    "parser": ("_schema", "_kernel", "_epoch", "fix", "sky", "parser"),
    "receiver": ("_ring", "receiver"),
    "_l76k": ("modules/l76k",),
    "_lc02h": ("modules/lc02h",),
    "_bc20": ("_lines", "modules/bc20"),
}
_HOSTS = {f"gnss/{part}.py": f"gnss/{host}.py" for host in _JOINED for part in _JOINED[host]}
_INDEX = symbol_of("_NAMES", "gnss/__init__.py")
_LOOKED_UP = ("detect", "Extras")  # in private files, by name

# Whoever uses one of these gets a copy, which leaves RAM when its user does.
_PROTOCOLS = "gnss/protocols/"
_COPIED_FILES = ("gnss/modules/_link.py", "gnss/modules/_recovery.py")
_COPIED = (symbol_of("uart_setting", "gnss/_ring.py"),)


class Layout:
    """By path: the symbols that a file exports (by name), holds, and imports as it loads."""

    def __init__(self, program: Program, commands: dict[str, dict[str, str]]) -> None:
        """`commands` has the exports of the files of commands."""
        self._definitions = program.definitions
        self._commands = commands
        _point_at_hosts(self._definitions[_INDEX])
        self.exports = {path: self._public(path, names) for path, names in program.globals.items()}
        for part, host in _HOSTS.items():
            self.exports[host] = self.exports.get(host, {}) | self.exports[part]
        self.exports |= commands
        self.holds: dict[str, set[str]] = defaultdict(set)
        self.imports: dict[str, set[str]] = defaultdict(set)
        for path, exports in self.exports.items():
            for symbol in exports.values():
                self._need(path, symbol)

    def paths(self) -> list[str]:
        return [path for path in self.exports if self.holds[path] or _is_public(path)]

    def home(self, symbol: str, user: str) -> str:
        """The file that has it for `user`: `user` itself, if that gets a copy."""
        definition = self._definitions[symbol]
        is_helper = is_private(definition.name) and not definition.is_class
        if (
            _is_declaration(definition)
            or symbol in _COPIED
            or definition.source in _COPIED_FILES
            or (definition.source.startswith(_PROTOCOLS) and not user.startswith(_PROTOCOLS))
            or (is_helper and user in self._commands)
        ):
            return user
        return _HOSTS.get(definition.source, definition.source)

    def _public(self, path: str, names: dict[str, str]) -> dict[str, str]:
        exports = {}
        for name, symbol in names.items():
            definition = self._definitions.get(symbol)
            if not definition or is_private(name) or _is_declaration(definition):
                continue
            if definition.source == path:
                if _is_public(path) or name in _LOOKED_UP:
                    exports[name] = symbol
            elif _is_public(path) and path not in _HOSTS:
                exports[name] = symbol
        return exports

    def _need(self, path: str, symbol: str, at_once: bool = True) -> None:
        home = self.home(symbol, path)
        if home != path and at_once:
            self.imports[path].add(symbol)
        if symbol in self.holds[home]:
            return
        self.holds[home].add(symbol)
        nodes = list(self._definitions[symbol].nodes())
        late = {node.name for node in nodes if isinstance(node, ast.alias)}
        for node in nodes:
            if isinstance(node, ast.Name) and node.id in self._definitions:
                self._need(home, node.id, node.id not in late)


def _point_at_hosts(index: Definition) -> None:
    """`from gnss import L76K` then loads no file that only imports."""
    hosts = {part.replace("/", "."): host for host in _JOINED for part in _JOINED[host]}
    for node in index.nodes():
        if isinstance(node, ast.Constant):
            lines = (line.partition(" ") for line in str(node.value).splitlines())
            node.value = "\n".join(f"{hosts.get(file, file)} {names}" for file, _, names in lines)


def _is_public(path: str) -> bool:
    return not is_private(posixpath.basename(path))


def _is_declaration(definition: Definition) -> bool:
    return definition.source == FIRMWARE or definition.is_constant
