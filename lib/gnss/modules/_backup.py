"""Into and out of PAIR650's backup mode. Loaded by the first sleep or wake."""

from .. import const
from ..errors import CommandError, Timeout
from ..protocols import DONE, FOREIGN, frame, pair

if False:
    from .._types import Parts, Steps
    from . import Driver

_SUPPLY_MS = const(50)  # for the supply to rise
_WAKE_PULSE_MS = const(30)  # the module needs 10
_BACKUP_COPIES = const(30)  # a dozing module is reported to need up to 24
_SIGN_OF_LIFE_MS = const(1200)  # longer than the pause between epochs
_ECHO_MS = const(100)  # twice what other drivers allow
_BUSY_MS = const(300)
_BOOT_MAX_MS = const(3000)  # after a wake; a boot is reported to take 700


def sleep(gps: "Driver", seconds: int, force: bool) -> "Steps[bool | str]":
    command = frame(pair.backup(seconds))
    supply = gps.supply()
    if not (seconds or force or supply.has("wake")):
        raise ValueError("with no wake pin nothing ends sleep(0); give seconds, or force=True")
    supply.drive("wake", 0)
    yield from gps._ready()
    return (yield from backup(gps, command))


def backup(gps: "Driver", command: bytes) -> "Steps[bool | str]":
    """True if the module acknowledged, and "silent" if it only fell silent.

    A hung or unplugged module is silent too, so it must have shown life just before. With a
    wake pin that proof can wait until it is needed. There is no fence, which a dozing module
    would miss: no other command's reply looks like this one's.
    """
    can_wake = gps.supply().has("wake")
    was_alive = not can_wake and (yield from gps._probe_life(_SIGN_OF_LIFE_MS))
    left = gps._tries
    acknowledged = False

    def match(command: bytes, frame: bytes, parts: "Parts") -> int:
        nonlocal acknowledged
        verdict = gps._match(command, frame, parts)
        acknowledged = verdict == DONE and frame != command[:-2]
        return verdict

    while True:
        left -= 1
        try:
            yield from gps._try(command, None, gps.timeout_ms, match, _BACKUP_COPIES)
            if acknowledged:
                yield from _await_echo(gps, command)
            return True
        except CommandError as refusal:
            if not left or refusal.code != gps._busy_code:
                raise
            yield from gps._port.pause(_BUSY_MS)
        except Timeout:
            if (yield from gps._probe_life(_SIGN_OF_LIFE_MS)):
                if not left:
                    raise
            elif was_alive:
                return "silent"
            elif not (left and can_wake and (yield from _wake(gps))):
                raise
        was_alive = True


def _await_echo(gps: "Driver", command: bytes) -> "Steps[None]":
    """The module enters backup mode between the two, and its supply must last until then."""

    def match(asked: bytes, frame: bytes, parts: "Parts") -> int:
        return DONE if frame == command[:-2] else FOREIGN

    try:
        yield from gps._try(b"", None, _ECHO_MS, match)
    except Timeout:
        pass  # it has had its time


def _wake(gps: "Driver") -> "Steps[bool]":
    """For a module that may be in backup mode already. False if it stays silent."""
    yield from _pulse_wake(gps)
    try:
        yield from gps.supply().await_life(_BOOT_MAX_MS, True)
    except Timeout:
        return False
    return True


def _pulse_wake(gps: "Driver") -> "Steps[None]":
    try:
        gps.supply().drive("wake", 1)
        yield from gps._port.pause(_WAKE_PULSE_MS)
    finally:
        gps.supply().drive("wake", 0)


def wake(gps: "Driver") -> "Steps[None]":
    """Pulses the wake pin, if there is one."""
    if gps.supply().has("wake"):
        # After an interrupted sleep it may still be on its way into backup mode.
        yield from gps._port.pause(2 * _ECHO_MS if gps._unsure else _SUPPLY_MS)
        yield from _pulse_wake(gps)
