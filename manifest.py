# Freezes the library into firmware. docs/install.md describes the options.
# ruff: noqa: F821

import re
import sys
from pathlib import Path

metadata(
    description="Fast, allocation-free GNSS drivers",
    version="1.0.0",
    license="MIT",
)

# Written by tools/file_lists.py.
FILES = {
    "core": [
        "__init__.py",
        "_arguments.py",
        "_compat.py",
        "_derived.py",
        "_diagnosis.py",
        "_exports.py",
        "_kernel/__init__.py",
        "_kernel/ascii.py",
        "_kernel/bytecode.py",
        "_kernel/casic.py",
        "_kernel/checks.py",
        "_kernel/entry.py",
        "_kernel/epoch.py",
        "_kernel/fields.py",
        "_kernel/framing.py",
        "_kernel/history.py",
        "_kernel/lines.py",
        "_kernel/numbering.py",
        "_kernel/order.py",
        "_kernel/packets.py",
        "_kernel/rows.py",
        "_kernel/rtcm.py",
        "_kernel/sky.py",
        "_kernel/ubx.py",
        "_kernel/words.py",
        "_loader.py",
        "_parsing/__init__.py",
        "_parsing/floats.py",
        "_parsing/rules.py",
        "_parsing/satellites.py",
        "_parsing/text.py",
        "_power.py",
        "_stream/__init__.py",
        "_stream/baud.py",
        "_stream/i2c.py",
        "_stream/ring.py",
        "errors.py",
        "fix.py",
        "modules/__init__.py",
        "modules/_driver.py",
        "modules/_link.py",
        "parser.py",
        "protocols/__init__.py",
        "protocols/_names.py",
        "protocols/nmea.py",
        "receiver.py",
        "sky.py",
    ],
    "lc02h": [
        "_parsing/description.py",
        "modules/_backup.py",
        "modules/_pair.py",
        "modules/lc02h.py",
        "protocols/pair.py",
        "protocols/pqtm.py",
        "protocols/pqtm_extra.py",
        "sentence.py",
    ],
    "airoha": [
        "_calendar.py",
        "geo.py",
        "modules/_backup.py",
        "modules/_hint.py",
        "modules/_pair.py",
        "modules/airoha.py",
        "protocols/aiding.py",
        "protocols/pair.py",
        "protocols/pair_settings.py",
        "protocols/pqtm.py",
        "protocols/pqtm_extra.py",
    ],
    "l76k": [
        "modules/l76k.py",
        "protocols/casic.py",
        "protocols/casic_extra.py",
        "protocols/pcas.py",
    ],
    "bc20": [
        "_parsing/description.py",
        "modules/_at.py",
        "modules/_at_raw.py",
        "modules/_bc20_outputs.py",
        "modules/bc20.py",
        "protocols/at.py",
        "protocols/at_extra.py",
        "protocols/unicore.py",
        "protocols/unicore_extra.py",
        "sentence.py",
    ],
    "mediatek": [
        "_calendar.py",
        "geo.py",
        "modules/_hint.py",
        "modules/mediatek.py",
        "protocols/aiding.py",
        "protocols/pmtk.py",
        "protocols/pmtk_extra.py",
    ],
    "ublox": [
        "_calendar.py",
        "geo.py",
        "modules/_hint.py",
        "modules/ublox.py",
        "protocols/aiding.py",
        "protocols/ubx.py",
        "protocols/ubx_aiding.py",
        "protocols/ubx_extra.py",
        "protocols/ubx_keys.py",
        "protocols/ubx_legacy.py",
    ],
    "aio": [
        "aio.py",
    ],
    "clock": [
        "_calendar.py",
        "clock/__init__.py",
        "clock/_zone.py",
    ],
    "detect": [
        "_catalogue.py",
        "_detect/__init__.py",
        "_detect/i2c.py",
    ],
    "geo": [
        "geo.py",
    ],
    "geofence": [
        "geo.py",
        "geofence.py",
    ],
    "odometer": [
        "geo.py",
        "odometer.py",
    ],
    "pps": [
        "_calendar.py",
        "pps.py",
    ],
    "sentence": [
        "_parsing/description.py",
        "sentence.py",
    ],
    "tracker": [
        "_calendar.py",
        "clock/__init__.py",
        "clock/_zone.py",
        "geo.py",
        "tracker/__init__.py",
        "tracker/_assist.py",
        "tracker/_deep.py",
    ],
    "tracklog": [
        "_calendar.py",
        "tracklog/__init__.py",
        "tracklog/_disk.py",
        "tracklog/_query.py",
        "tracklog/_reader.py",
        "tracklog/_recognition.py",
    ],
}
DRIVERS = ["lc02h", "airoha", "l76k", "bc20", "mediatek", "ublox"]
EXTRAS = [part for part in FILES if part != "core" and part not in DRIVERS]

ARCHITECTURES = ["armv6m", "xtensawin", "rv32imc", "x64"]

# The native kernel that suits each -march, and a word in the name of that processor's tools.
KERNELS = {
    "armv6m": ("armv6m", "arm"),
    "armv7m": ("armv6m", "arm"),
    "xtensawin": ("xtensawin", "xtensa"),
    "rv32imc": ("rv32imc", "riscv"),
}


def found(pattern, text):
    match = re.search(pattern, text, re.MULTILINE)
    return match[1] if match else ""


def read(folder, name):
    file = Path(folder, name)
    return file.read_text(errors="replace") if folder and file.is_file() else ""


def detected_architecture():
    """From the arguments that the firmware's build gave to makemanifest.py; None if in doubt."""
    arguments = "\n".join(sys.argv)
    # Other ports may give -march although their firmware cannot run machine code.
    if Path(found(r"^PORT_DIR=(.*)", arguments)).name not in ("rp2", "esp32"):
        return None
    architecture, tools = KERNELS.get(found(r"-march=(\w+)", arguments), (None, ""))
    # Some releases give a RISC-V chip the -march of its Arm or Xtensa sibling.
    cache = read(found(r"^-b\n(.*)", arguments), "CMakeCache.txt")
    if not architecture or tools not in Path(found(r"^CMAKE_AR:\w+=(.*)", cache)).name:
        return None
    # The freezer stops at machine code for another version of the .mpy format.
    header = read(found(r"^MPY_DIR=(.*)", arguments), "py/persistentcode.h")
    version = re.findall(r"#define MPY_(?:SUB_)?VERSION (\d+)", header)
    kernel = Path(f"lib/gnss/_native_{architecture}.mpy").read_bytes()
    return architecture if version == [str(kernel[1]), str(kernel[2] & 3)] else None


options.defaults(drivers=DRIVERS, extras=EXTRAS, simulators=False, native="auto")

files = set(FILES["core"])
for option, chosen, known in (
    ("drivers", options.drivers, DRIVERS),
    ("extras", options.extras, EXTRAS),
):
    if not isinstance(chosen, (list, tuple, set)) or not set(chosen) <= set(known):
        raise ValueError(f"{option} must be a list with any of {known}, not {chosen!r}")
    for part in chosen:
        files.update(FILES[part])
if options.native not in ("auto", None, *ARCHITECTURES):
    raise ValueError(
        f"native must be 'auto', None or one of {ARCHITECTURES}, not {options.native!r}"
    )

package("gnss", files=sorted(files), base_path="lib")
module("gnss_wiring.py", base_path="boards")
if options.simulators:
    package("gnss_sim", base_path="lib")

# A manifest that is only compiled, not frozen, can list nothing but .py files.
if options.native and "freeze_mpy" in globals():
    native = detected_architecture() if options.native == "auto" else options.native
    if native:
        freeze_mpy("lib", f"gnss/_native_{native}.mpy")
    elif "--list-c-modules" not in sys.argv:
        print("gnss: freezing no machine code; the `native` option chooses it", file=sys.stderr)
