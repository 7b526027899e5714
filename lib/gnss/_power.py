"""Sleep, wake and reset, for any receiver. Loaded on first use.

A driver adds its module's own way through `_doze` and `_rouse`. Pins are given by their level at
the module: power and wake are high to run, and reset is low to reset.
"""

from ._kernel import sweep
from ._port import const
from .errors import Error, Timeout, Unsupported

if False:
    from typing import Any

    from .receiver import Steps

_SENTENCE = const(1)
_EPOCH_TIME = const(39)
_PUBLISHED_TIME = const(40)
_VISIBLE_AND_USED = const(0xC00)

_MAX_SECONDS = const(62_208_000)
_SETTLE_MS = const(150)  # for bytes that were already on their way
_RESET_MS = const(150)
_OFF_MS = const(1000)  # for the supply's capacitors to empty


def drive(gps: "Any", name: str, level: int) -> bool:
    """Sets a control line. False if there is no such pin."""
    pin = gps._pins[name]
    if pin is None:
        return False
    pin.value(level ^ (name in gps._invert))
    hold(pin, False)
    return True


def hold(pin: "Any", held: bool) -> None:
    """On ESP32 a held pin keeps its level through deep sleep, and ignores writes until released."""
    try:
        pin.init(hold=held)
    except (AttributeError, TypeError):
        pass


def sleep(gps: "Any", seconds: int, force: bool) -> "Steps":
    if not isinstance(seconds, int) or not 0 <= seconds <= _MAX_SECONDS:
        raise ValueError("seconds must be a whole number from 0 to %d" % _MAX_SECONDS)
    doze = getattr(gps, "_doze", None)
    dozing = doze and (yield from doze(seconds, force))
    if not (drive(gps, "power", 0) or dozing):
        raise Unsupported("%s needs a pin to sleep by" % type(gps).__name__)
    yield from fall_asleep(gps, seconds)


def fall_asleep(gps: "Any", seconds: int) -> "Steps":
    if gps.asleep:
        gps._chore.end()
    gps._chore = _Sleep(gps, seconds)
    try:
        yield from gps._pause(_SETTLE_MS)
        yield from gps._catch_up()
    finally:
        gps._chore.settle()


class _Sleep:
    """The receiver's chore while it sleeps: to see the time run out, or the module wake early."""

    def __init__(self, gps: "Any", seconds: int) -> None:
        self._gps = gps
        self._usual_chore = gps._chore
        self._seconds = seconds
        self._counted_to = gps._clock.ticks_ms()
        self._sentences = -1
        gps.asleep = True
        gps._announce = self._mute

    def __call__(self) -> None:
        if self.is_over():
            self._gps._job = wake(self._gps, 5000)
            self._seconds = 0  # one try: a failure leaves it asleep

    def is_over(self) -> bool:
        gps = self._gps
        if self._seconds:
            # Whole seconds, since two years of milliseconds would outlast the ticks.
            passed = gps._since(self._counted_to) // 1000
            if passed >= self._seconds:
                return True
            self._seconds -= passed
            self._counted_to = self._counted_to + passed * 1000 & 0x3FFFFFFF
        return self.heard()

    def heard(self) -> bool:
        return 0 <= self._sentences != self._gps._memory[_SENTENCE]

    def settle(self) -> None:
        """Forgets all from before the sleep. Any sentence after this shows a module awake."""
        gps = self._gps
        memory = gps._memory
        gps._cut()
        memory[_PUBLISHED_TIME] = memory[_EPOCH_TIME] or memory[_PUBLISHED_TIME]
        self._mute()
        for sentence in gps._added.values():
            sentence._have = 0
        for _ in range(2):  # the first spares what is fresh
            sweep(memory, _VISIBLE_AND_USED)
        del gps._announce
        self._sentences = memory[_SENTENCE]

    def end(self) -> None:
        self._gps._chore = self._usual_chore
        self._gps.asleep = False

    def _mute(self) -> None:
        gps = self._gps
        gps._fresh = gps.fix.valid = False
        gps.fix._have = 0
        gps._fixed_at = -1


def refuse_if_asleep(gps: "Any") -> "Steps":
    yield from gps._catch_up()
    if not gps._chore.is_over():
        raise Error("the module is asleep; call wake() first")
    yield from wake(gps, 5000)


def wake(gps: "Any", timeout_ms: int) -> "Steps":
    """Safe in any state: after a restart of the program, nobody knows whether the module sleeps."""
    slept = gps._chore if gps.asleep else None
    heard = slept and slept.heard()
    if slept:
        slept.end()
    try:
        drive(gps, "reset", 1)
        drive(gps, "power", 1)
        rouse = getattr(gps, "_rouse", None)
        if rouse:
            yield from rouse(timeout_ms, heard)
        elif not heard:
            yield from await_sentence(gps, timeout_ms)
    except Timeout:
        if slept and not slept.heard():
            gps._chore = slept
            gps.asleep = True
        raise


def await_sentence(gps: "Any", timeout_ms: int) -> "Steps":
    yield from gps._catch_up()
    start = gps._clock.ticks_ms()
    before = gps._memory[_SENTENCE]
    while gps._memory[_SENTENCE] == before:
        if gps._since(start) > timeout_ms:
            raise Timeout("the module did not wake in %d ms" % timeout_ms)
        yield


def reset(gps: "Any", timeout_ms: int) -> "Steps":
    if drive(gps, "reset", 0):
        name, ms = "reset", _RESET_MS
    elif drive(gps, "power", 0):
        name, ms = "power", _OFF_MS
    else:
        raise Unsupported("a reset needs a reset pin or a power pin")
    try:
        yield from fall_asleep(gps, 0)
        yield from gps._pause(ms)
    finally:
        drive(gps, name, 1)
        gps._chore.end()
        gps._forgot = True
    yield from wake(gps, timeout_ms)
