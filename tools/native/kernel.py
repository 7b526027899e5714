"""The kernel as a native file, with the settings that were tuned for it."""

from gnss._kernel import entry

from . import mpy
from .compile import SMALL, machine_code
from .files import native_file
from .targets import TARGETS

# A function apart has the registers to itself. All that is not named here is compiled for size.
_FAST_APART = "noinline"
_SMALL_APART = f"{SMALL} noinline"
_INLINED = f"{SMALL} alwaysinline"

# Found by trying each on every large or busy function, and measuring speed and size.
_EVERYWHERE = {"framing._copy_body": _FAST_APART, "fields._read_number": _FAST_APART}
_HINTS = {
    "armv6m": {
        "checks.is_possible": _SMALL_APART,
        "entry._take_sentence": _SMALL_APART,
        "fields.decode": _FAST_APART,
        "history.is_reused": _SMALL_APART,
        "lines.owns": _SMALL_APART,
        "casic._adds_up": _SMALL_APART,
        "packets.take": _INLINED,
        "words.count": _SMALL_APART,
    },
    "xtensawin": {
        "fields._read_field": _FAST_APART,
        "fields.decode": _SMALL_APART,
        "framing._take_byte": _INLINED,
    },
    "rv32imc": {"fields.decode": _FAST_APART},
    "x64": {"fields.decode": _FAST_APART},
}


def build(processor: str) -> bytes:
    target = TARGETS[processor]
    code = machine_code(entry.run, target, _EVERYWHERE | _HINTS[processor])
    return mpy.module(f"gnss/{native_file(processor).stem}", target.architecture, code, entry.ROWS)
