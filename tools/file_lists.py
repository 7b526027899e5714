"""Rewrites package.json, the tables in manifest.py and the drivers' names in gnss/__init__.py.

Run `python tools/file_lists.py` after adding, renaming or removing a file of lib/gnss, or a family
in lib/gnss/_catalogue.py.
"""

import ast
import json
import re
import runpy
import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_PACKAGE = ROOT / "lib/gnss"
_HOST_ONLY = _PACKAGE / "_cpython.py"

_CLASSES = [row[0] for row in runpy.run_path(str(_PACKAGE / "_catalogue.py"))["FAMILIES"]]
_DRIVERS = {names.split()[0].lower(): names for names in _CLASSES}

# Where each part of manifest.py starts. Whatever that imports comes with it.
_ENTRY_POINTS = {
    **{driver: f"modules/{driver}.py" for driver in _DRIVERS},
    "aio": "aio.py",
    "clock": "clock/__init__.py",
    "detect": "_detect/__init__.py",
    "geo": "geo.py",
    "geofence": "geofence.py",
    "odometer": "odometer.py",
    "pps": "pps.py",
    "sentence": "sentence.py",
    "tracker": "tracker/__init__.py",
    "tracklog": "tracklog/__init__.py",
}
# Only users' imports load the others. With the last two, a user's own family runs on the core.
_CORE = ("receiver.py", "sky.py", "_exports.py", "modules/_driver.py", "protocols/nmea.py")


def _imports(node: ast.AST) -> Iterator[ast.Import | ast.ImportFrom]:
    """Those in functions too, but not those under `if False`, which are for type checkers."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "False"):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child)


def _module_or_package(path: Path) -> tuple[Path, Path]:
    return path.with_suffix(".py"), path / "__init__.py"


def _needs(file: Path) -> Iterator[Path]:
    yield file.parent / "__init__.py"
    tree = ast.parse(file.read_bytes())
    for node in ast.walk(tree):  # a module that is imported by its name in a string
        if isinstance(node, ast.Constant) and re.fullmatch(r"gnss(\.\w+)+", str(node.value)):
            yield from _module_or_package(_PACKAGE.parent.joinpath(*str(node.value).split(".")))
    for statement in _imports(tree):
        source = _PACKAGE.parent
        if isinstance(statement, ast.ImportFrom):
            start = file.parents[statement.level - 1] if statement.level else source
            source = start.joinpath(*(statement.module or "").split("."))
        yield from _module_or_package(source)
        for alias in statement.names:
            yield from _module_or_package(source.joinpath(*alias.name.split(".")))


@cache
def _library_needs(file: Path) -> list[Path]:
    files = (each for each in _needs(file) if each.is_file() and _PACKAGE in each.parents)
    return [each for each in files if each != _HOST_ONLY]


def _closure(entry_point: str) -> set[str]:
    found, waiting = set(), [_PACKAGE / entry_point]
    while waiting:
        file = waiting.pop()
        found.add(file)
        waiting += [each for each in _library_needs(file) if each not in found]
    return {file.relative_to(_PACKAGE).as_posix() for file in found}


def _version() -> str:
    return tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


def package_json() -> str:
    shipped = [*_PACKAGE.rglob("*.py"), *_PACKAGE.glob("_native_*.mpy")]
    files = sorted(f.relative_to(ROOT).as_posix() for f in shipped if f != _HOST_ONLY)
    urls = [[file.partition("/")[2], file] for file in [*files, "boards/gnss_wiring.py"]]
    rows = ",\n".join(f"    {json.dumps(url)}" for url in urls)
    return f'{{\n  "version": "{_version()}",\n  "urls": [\n{rows}\n  ]\n}}\n'


def manifest() -> str:
    core = set().union(*map(_closure, _CORE))
    parts = {"core": core} | {part: _closure(file) - core for part, file in _ENTRY_POINTS.items()}
    parts["tracker"] |= parts["clock"]  # frozen programs may count on its bringing gnss.clock
    table = "FILES = {\n"
    for part, files in parts.items():
        rows = "".join(f'        "{file}",\n' for file in sorted(files))
        table += f'    "{part}": [\n{rows}    ],\n'
    text = (ROOT / "manifest.py").read_text()
    text = re.sub(r'version="[^"]*"', f'version="{_version()}"', text)
    text = re.sub(r"(?m)^DRIVERS = .*", f"DRIVERS = {json.dumps(list(_DRIVERS))}", text)
    return re.sub(r"(?ms)^FILES = \{\n.*?^\}\n", table + "}\n", text)


def package_init() -> str:
    lines = "\n".join(f"modules.{driver} {names}" for driver, names in _DRIVERS.items())
    return re.sub(r'(?ms)^modules\..*?(?=""")', lines, (_PACKAGE / "__init__.py").read_text())


if __name__ == "__main__":
    (ROOT / "package.json").write_text(package_json())
    (ROOT / "manifest.py").write_text(manifest())
    (_PACKAGE / "__init__.py").write_text(package_init())
