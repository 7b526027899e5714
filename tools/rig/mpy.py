"""Compiles source to .mpy, and lists the library's files as they go on a board."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mpy_cross

from . import LIBRARY


class CompileError(Exception):
    """mpy-cross refused a file, or had something to say about it."""


def library_sources() -> dict[str, bytes]:
    """Every file that goes on a board, by its path relative to lib/."""
    return {
        file.relative_to(LIBRARY).as_posix(): file.read_bytes()
        for file in sorted(LIBRARY.rglob("*.py"))
        if file.name != "_cpython.py"
    }


@cache
def compile_source(
    name: str, source: bytes, arch: str = "armv6m", compiler: str | Path | None = None
) -> bytes:
    """`name` is what tracebacks show; `compiler` is an mpy-cross other than the installed one."""
    mpy_cross.fix_perms()
    with tempfile.TemporaryDirectory() as folder:
        source_file, mpy_file = Path(folder, "in.py"), Path(folder, "out.mpy")
        source_file.write_bytes(source)
        options = [f"-march={arch}", "-s", name, "-o", str(mpy_file), str(source_file)]
        result = subprocess.run(
            [compiler or mpy_cross.mpy_cross, *options], capture_output=True, text=True
        )
        # Some assemblers only print "out of range", exit with 0 and emit wrong code.
        complaint = (result.stdout + result.stderr).replace(str(source_file), name)
        if result.returncode or complaint:
            raise CompileError(f"mpy-cross cannot compile {name} for {arch}:\n{complaint}")
        return mpy_file.read_bytes()


def compile_all(sources: dict[str, bytes], arch: str = "armv6m") -> dict[str, bytes]:
    return {
        name.removesuffix(".py") + ".mpy": compile_source(name, source, arch)
        for name, source in sources.items()
    }
