"""The board files, examples and library sources that come with the command."""

import ast
from importlib.util import find_spec
from pathlib import Path

from gnss._catalogue import FAMILIES

from ._messages import Failure

_HERE = Path(__file__).resolve().parent
# A wheel has the two folders inside this package; a checkout has them at its top.
_HOME = _HERE if (_HERE / "boards").is_dir() else _HERE.parents[1]
FOLDERS = {"board": _HOME / "boards", "example": _HOME / "examples"}
WIRING = FOLDERS["board"] / "gnss_wiring.py"

_DRIVERS = {name.lower(): name for name in (family[0].split()[0] for family in FAMILIES)}


def shipped(kind: str) -> dict[str, Path]:
    """The files of a kind, "board" or "example", by name."""
    return {file.stem: file for file in sorted(FOLDERS[kind].glob("*.py")) if file != WIRING}


def find(kind: str, name: str) -> Path:
    """A shipped file by its name, or the user's own by its path."""
    if name.endswith(".py"):
        if not Path(name).is_file():
            raise Failure(f"there is no {kind} file {name}.")
        return Path(name)
    if name not in shipped(kind):
        names = ", ".join(shipped(kind))
        raise Failure(f"there is no {kind} {name!r}. Give your own .py file, or one of: {names}.")
    return shipped(kind)[name]


def read_source(file: Path) -> bytes:
    """Without the byte-order mark that some editors add, which MicroPython refuses."""
    source = file.read_bytes().removeprefix(b"\xef\xbb\xbf")
    try:
        ast.parse(source)
    except (SyntaxError, ValueError) as error:
        raise Failure(f"{file} is not Python in UTF-8: {error}")
    return source


def imported_names(source: bytes) -> set[str]:
    """The modules that `source` imports, and the names that it takes from them."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names |= {alias.name for alias in node.names} | {getattr(node, "module", None) or ""}
    return names


def check_match(board: Path, example: Path) -> None:
    """A shipped example whose name starts with a module's needs that module."""
    needed = _DRIVERS.get(example.stem.partition("_")[0])
    if example in shipped("example").values() and needed:
        if board in shipped("board").values() and needed not in imported_names(read_source(board)):
            raise Failure(f"{example.stem} is for the {needed}, which {board.stem} does not have.")


def _folder(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise Failure(f"the {package} package is missing. Install micropython-gnss again.")
    return Path(spec.origin).parent


def package_sources(package: str) -> dict[str, bytes]:
    """The Python files of "gnss" or "gnss_sim" that go on a board, by their paths below /lib."""
    folder = _folder(package)
    return {
        file.relative_to(folder.parent).as_posix(): file.read_bytes()
        for file in sorted(folder.rglob("*.py"))
        if file.name != "_cpython.py"
    }


def native_kernel(architecture: str) -> dict[str, bytes]:
    """The one file with the kernel's machine code for a processor, by its path below /lib."""
    name = f"_native_{architecture}.mpy"
    return {f"gnss/{name}": (_folder("gnss") / name).read_bytes()}
