"""Compiles the C in src/ to a shared library, once for each version of it."""

import hashlib
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from .. import Unavailable

SOURCES = Path(__file__).with_name("src")
_FLAGS = ("-std=gnu11", "-O2", "-shared", "-fPIC", "-fvisibility=hidden")


def find_compiler() -> str:
    compiler = shutil.which("cc")
    if not compiler:
        raise Unavailable("the ESP32 emulator needs a C compiler: put GCC or Clang on PATH as `cc`")
    return compiler


def shared_library(sources: Path = SOURCES) -> Path:
    """Its path in the cache. Any number of processes may ask at once."""
    library = Path.home() / ".cache" / "gnss-rig" / f"esp32-{_fingerprint(sources)}.so"
    if not library.is_file():
        _compile(sources, library)
    return library


def _fingerprint(sources: Path) -> str:
    files = [(file.name, file.read_bytes()) for file in sorted(sources.glob("*.[ch]"))]
    # The platform counts, since different machines may share a home folder.
    inputs = (files, _FLAGS, sysconfig.get_platform())
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]


def _compile(sources: Path, library: Path) -> None:
    command = [find_compiler(), *_FLAGS, *map(str, sorted(sources.glob("*.c"))), "-lm"]
    library.parent.mkdir(parents=True, exist_ok=True)
    # Each process builds apart and then renames, so none can load a half-written file.
    with tempfile.TemporaryDirectory(dir=library.parent) as folder:
        draft = Path(folder, library.name)
        result = subprocess.run([*command, "-o", str(draft)], capture_output=True, text=True)
        if result.returncode:
            raise RuntimeError(f"the ESP32 emulator does not compile:\n{result.stderr}")
        draft.replace(library)
