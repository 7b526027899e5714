"""The other parsers that the benchmark knows how to drive."""

import importlib.util
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Peer:
    subject: str  # its class in device/subjects.py
    construction: str
    preloaded: str = ""  # imports that an application would have anyway, so are not charged


KNOWN = {
    "adafruit_gps": Peer("AdafruitGps", "from adafruit_gps import GPS; value = GPS(None)"),
    "as_GPS": Peer(
        "AsGps", "from as_GPS import AS_GPS; value = AS_GPS(None)", "from asyncio import sleep"
    ),
    "micropyGPS": Peer("MicropyGps", "from micropyGPS import MicropyGPS; value = MicropyGPS()"),
}


def find(paths: list[Path]) -> dict[str, bytes]:
    """Source by module name: the installed adafruit_gps, and each file given."""
    installed = importlib.util.find_spec("adafruit_gps")
    if installed and installed.origin:
        paths = [Path(installed.origin), *paths]
    for path in paths:
        if path.stem not in KNOWN:
            known = ", ".join(f"{name}.py" for name in KNOWN)
            raise ValueError(f"cannot drive {path}: the known peers are {known}")
    return {path.stem: path.read_bytes() for path in paths}
