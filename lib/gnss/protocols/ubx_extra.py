"""The UBX messages that not every program needs: sleep, restart, save, and the antenna."""

from struct import pack

from . import frame
from .ubx import packet

GET_NMEA = packet(0x0617)


def backup(ms: int, generation: int, by_pin: bool) -> bytes:
    """RXM-PMREQ; 0 ms is for ever. New modules must be told what may wake them."""
    if generation < 9:
        return packet(0x0241, pack("<II", ms, 2))
    return packet(0x0241, pack("<IIII", 0, ms, 6, 0x28 if by_pin else 0x08))


def restart(start: str) -> bytes:
    """CFG-RST. A factory start restarts the whole module, so that it loads its settings."""
    forgotten = 0 if start == "hot" else 1 if start == "warm" else 0xFFFF
    return packet(0x0604, pack("<HH", forgotten, 1 if start == "factory" else 2))


def hardware_reset() -> bytes:
    """CFG-RST by the watchdog, which keeps all that a hot start needs."""
    return packet(0x0604, bytes(4))


def keeps_sbas(present: "dict[str, int]", wanted: "tuple[str, ...]", is_on: int) -> bool:
    """SBAS needs one of three systems. So it goes off without them, and returns with them."""
    needed = ("GPS", "Galileo", "BeiDou")
    was_allowed = any(present.get(name) for name in needed)
    return any(name in wanted for name in needed) and bool(is_on or not was_allowed)


def store(save: bool, only_backup_ram: bool) -> bytes:
    """CFG-CFG, which saves the settings or else erases the saved ones."""
    masks = (0, 0xFFFF) if save else (0xFFFF, 0)
    return packet(0x0609, pack("<IIIB", masks[0], masks[1], 0, 1 if only_backup_ram else 0x17))


def allow_ubx(port: int, baudrate: int) -> bytes:
    """A sentence that lets a port send UBX and NMEA, and take those and RTCM."""
    return frame("PUBX,41,%d,0027,0003,%d,0" % (port, baudrate))


def set_nmea_410(payload: bytes) -> bytes:
    """From the answer to GET_NMEA."""
    return packet(0x0617, payload[:1] + b"\x41" + payload[2:])


def get_antenna(generation: int) -> bytes:
    return packet(0x0A09 if generation < 9 else 0x0A38)  # MON-HW or MON-RF


def antenna(payload: bytes, generation: int) -> str:
    status = payload[20 if generation < 9 else 6]
    return ("ok", "short", "open")[status - 2] if 2 <= status <= 4 else "unknown"


def epoch_bytes(rates: "dict[str, int]") -> int:
    """About the least that an epoch with a fix takes: that of GPS alone."""
    sizes = {"gga": 72, "gsa": 55, "gsv": 180, "rmc": 66}
    return sum(sizes.get(name, 36) // rate for name, rate in rates.items() if rate)
