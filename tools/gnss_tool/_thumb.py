"""Puts the machine code that tools/thumb made in place of the functions that it was made from."""

import ast
import json
import struct
from hashlib import sha256
from pathlib import Path

CODE_FILE = Path(__file__).with_name("thumb.json")

# The assembler adds an entry that saves lr, and an exit. A plain branch reaches only 2 KB.
_FUNCTION = """
@micropython.asm_thumb
def {name}({registers}):
    bl(CODE)
    bl(EXIT)
    align(4)
    label(CODE)
    data(2, {halfwords})
    label(EXIT)
"""


def fingerprint(source: bytes) -> str:
    """The same for a checkout with Windows line ends."""
    return sha256(source.replace(b"\r\n", b"\n")).hexdigest()[:16]


def is_current(library: dict[str, bytes]) -> bool:
    """False if someone has edited a file that the machine code comes from."""
    made_from = json.loads(CODE_FILE.read_bytes())["made_from"]
    return all(fingerprint(library.get(name, b"")) == made_from[name] for name in made_from)


def _assembly(name: str, argument_count: int, code: bytes) -> str:
    """Source for a function that runs `code`, with integers and buffers as its arguments."""
    return _FUNCTION.format(
        name=name,
        registers=", ".join(f"r{number}" for number in range(argument_count)),
        halfwords=", ".join(str(halfword) for (halfword,) in struct.iter_unpack("<H", code)),
    )


def substitute(modules: dict[str, ast.Module]) -> None:
    for file, functions in json.loads(CODE_FILE.read_bytes())["code"].items():
        body = modules[file].body
        for index, node in enumerate(body):
            if isinstance(node, ast.FunctionDef) and node.name in functions:
                code = bytes.fromhex("".join(functions[node.name]))
                body[index] = ast.parse(_assembly(node.name, len(node.args.args), code)).body[0]
