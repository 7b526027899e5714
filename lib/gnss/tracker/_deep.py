"""Ends each slot in a restart, and keeps the tracker's state in a file over it."""

from .. import const

if False:
    from typing import Any

_STATE_VERSION = const(1)


class DeepSleep:
    def __init__(self, machine: "Any", esp32: "Any", state_file: str) -> None:
        """The first two are the modules of those names, or None."""
        if not (isinstance(state_file, (str, bytes)) or hasattr(state_file, "__fspath__")):
            raise ValueError('state_file must name a file, as in "tracker.state"')
        if not hasattr(machine, "deepsleep"):
            raise ValueError(
                'there is no machine.deepsleep: use sleep="idle", or gnss_sim.SimBoard'
            )
        self._machine, self.esp32 = machine, esp32
        self.state_file = state_file
        self.text = "1 0 1"  # what no file stands for
        # RP2040's deep sleep is only a light sleep and a reset, which lets go of the pins.
        self.powers_down = esp32 is not None

    def sleep(self, ms: int) -> None:
        if hasattr(self.esp32, "gpio_deep_sleep_hold"):
            self.esp32.gpio_deep_sleep_hold(True)
        self._machine.deepsleep(max(ms, 1))

    def load(self) -> "tuple[int, int, tuple[int, ...]]":
        """The state only saves energy, so a bad one is dropped."""
        try:
            with open(self.state_file) as file:
                self.text = file.read(64)
            version, misses, tells_sky, *anchor = (int(word) for word in self.text.split())
            lat_e7, lon_e7 = anchor or (0, 0)
            on_earth = abs(lat_e7) <= 900_000_000 and abs(lon_e7) <= 1_800_000_000
            if version == _STATE_VERSION and 0 <= misses < 24 and tells_sky in (0, 1):
                return misses, tells_sky, tuple(anchor) if on_earth else ()
        except (OSError, ValueError):
            pass
        return 0, 1, ()

    def save(self, state: "tuple[int, ...]") -> None:
        # A file, since RP2040 has no RTC memory; written only on a change, to spare the flash.
        text = " ".join(str(number) for number in (_STATE_VERSION,) + state)
        if text != self.text:
            try:
                with open(self.state_file, "w") as file:
                    file.write(text)
            except OSError:
                pass  # a full disk must not keep the board awake
