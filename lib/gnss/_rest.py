"""How the microcontroller spends the time between a tracker's slots, on each port."""

from ._port import const, time
from ._power import hold
from .protocols.nmea import choice

if False:
    from typing import Any

_LONGEST_NAP_MS = const(3_600_000)  # RP2040 refuses more than 71 minutes
_WATCHDOG_NAP_MS = const(4000)  # half of RP2040's longest watchdog time
_STATE_VERSION = const(1)


def _optional(name: str) -> "Any":
    try:
        return __import__(name)
    except ImportError:
        return None


class Rest:
    def __init__(self, gps: "Any", mode: str, watchdog: "Any", state_file: str) -> None:
        choice("sleep", mode, ("light", "deep", "idle"))
        self._gps = gps
        self._watchdog = watchdog
        self._state_file = state_file
        self._saved = ""
        self._deep = mode == "deep"
        self._machine = _optional("machine")
        if self._deep and not hasattr(self._machine, "deepsleep"):
            raise ValueError("this port has no machine.deepsleep")
        self._sleep_ms = gps._clock.sleep_ms
        # A simulator's clock would stand still while the real board slept.
        if mode != "idle" and (self._deep or gps._clock is time):
            self._sleep_ms = getattr(self._machine, "lightsleep", self._sleep_ms)
        if watchdog:
            gps._on_wait = watchdog.feed

    def nap(self, ms: int) -> None:
        """Sleeps without a restart. A light sleep can end early, so the ticks decide."""
        start = self._gps._clock.ticks_ms()
        while True:
            if self._watchdog:
                self._watchdog.feed()
            left = ms - self._gps._since(start)
            if left <= 0:
                return
            self._sleep_ms(min(left, _WATCHDOG_NAP_MS if self._watchdog else _LONGEST_NAP_MS))

    def sleep(self, ms: int, misses: int, anchor: "Any") -> None:
        start = self._gps._clock.ticks_ms()
        for pin in self._gps._pins.values():
            hold(pin, True)
        if not self._deep:
            return self.nap(ms)
        self._remember(misses, anchor)
        esp32 = _optional("esp32")
        if not esp32:
            # RP2040's deep sleep is a light sleep and a reset, and a reset lets go of the pins.
            self.nap(ms - self._gps._since(start) - 10)
        elif hasattr(esp32, "gpio_deep_sleep_hold"):
            esp32.gpio_deep_sleep_hold(True)
        self._machine.deepsleep(max(ms - self._gps._since(start), 2))  # 0 would be for ever

    def recall(self) -> "tuple[int, Any]":
        """The misses and the anchor from before a deep sleep. They only save energy if known."""
        if self._deep:
            try:
                with open(self._state_file) as file:
                    self._saved = file.read(64)
                version, misses, *anchor = (int(word) for word in self._saved.split())
                if version == _STATE_VERSION and 0 <= misses < 24 and len(anchor) in (0, 2):
                    return misses, tuple(anchor)
            except (OSError, ValueError):
                pass
        return 0, ()

    def _remember(self, misses: int, anchor: "Any") -> None:
        # A file, since RP2040 has no RTC memory; written only on a change, to spare the flash.
        text = " ".join(str(number) for number in (_STATE_VERSION, misses) + anchor)
        if text != (self._saved or "%d 0" % _STATE_VERSION):
            try:
                with open(self._state_file, "w") as file:
                    file.write(text)
            except OSError:
                pass  # a full disk must not keep the board awake
