"""Which of the library's functions become machine code, and the file that keeps it."""

import json
import textwrap
from pathlib import Path

import gnss
from gnss import _epoch, _kernel, _lines, _ring, _schema, sentence
from gnss_tool._thumb import fingerprint

from .assemble import machine_code

# What bytecode calls. Inline assembly takes four arguments at most.
_FUNCTIONS = (_epoch.advance, _lines._collect, _ring._copy, sentence._copy_list)
# The first three need the registers to themselves. A search found that the rest make less code.
_APART = ("_decode", "_find_row", "_watch", "_review", "_show", "_skip_epoch", "_was_published")
_SOURCES = (_epoch, _kernel, _schema, _lines, _ring, sentence)


def code_file() -> str:
    top = Path(gnss.__file__).parents[1]
    paths = [_path(module.__name__) for module in _SOURCES]
    content = {
        "made_by": "make thumb",
        "made_from": {path: fingerprint((top / path).read_bytes()) for path in paths},
        "code": {
            _path(function.__module__): {
                function.__name__: textwrap.wrap(machine_code(function, _APART).hex(), 80)
            }
            for function in _FUNCTIONS
        },
    }
    return json.dumps(content, indent=2) + "\n"


def _path(module: str) -> str:
    return module.replace(".", "/") + ".py"
