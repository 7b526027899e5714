"""Source to .mpy, through mpy-cross."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mpy_cross

from ._messages import Failure

_TIMEOUT_S = 60


class CompileError(Failure):
    """mpy-cross refused a file, or had something to say about it."""


@cache
def compile_source(
    name: str,
    source: bytes,
    architecture: str,
    compiler: str | Path | None = None,
    debug: bool = True,
) -> bytes:
    """`name` is what tracebacks show; `compiler` is an mpy-cross other than the installed one.

    Without `debug` there are no line numbers and no asserts.
    """
    mpy_cross.fix_perms()
    with tempfile.TemporaryDirectory() as folder:
        source_file, mpy_file = Path(folder, "in.py"), Path(folder, "out.mpy")
        source_file.write_bytes(source)
        options = [f"-march={architecture}", "-s", name, "-o", str(mpy_file)]
        options += ["-O0" if debug else "-O3", str(source_file)]
        result = subprocess.run(
            [compiler or mpy_cross.mpy_cross, *options],
            capture_output=True,
            text=True,
            timeout=_TIMEOUT_S,
        )
        # Some of its assemblers only print a complaint, exit with 0 and emit wrong code.
        printed = (result.stdout + result.stderr).replace(str(source_file), name)
        if printed or result.returncode:
            complaint = printed.strip() or result.returncode
            raise CompileError(f"mpy-cross cannot compile {name} for {architecture}: {complaint}")
        return mpy_file.read_bytes()
