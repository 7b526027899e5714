"""A microcontroller pin wired to one of the module's control inputs."""

if False:
    from collections.abc import Callable


class Pin:
    """Like machine.Pin. Until it is driven, the module sees the level at which it runs."""

    IN = 0
    OUT = 1

    def __init__(
        self, idle: bool, catch_up: "Callable[[], None]", on_edge: "Callable[[bool], None]"
    ) -> None:
        self.held = False
        self.is_output = True
        self._high = idle  # at the module's end of the wire
        self._idle = idle
        self._driven = False
        self._invert = False
        self._catch_up = catch_up
        self._on_edge = on_edge

    @property
    def invert(self) -> bool:
        return self._invert

    @invert.setter
    def invert(self, invert: bool) -> None:
        output = self.value()
        self._invert = bool(invert)
        if self._driven:
            self.value(output)

    def value(self, value: object = None) -> "int | None":
        if value is None:
            return int(self._high != self._invert)
        self._driven = True
        high = bool(value) != self._invert
        if high != self._high:
            self._catch_up()
            self._high = high
            self._on_edge(high)
        return None

    def _float(self) -> None:
        self.value(self._idle != self._invert)
        self._driven = False

    def __call__(self, value: object = None) -> "int | None":
        return self.value(value)

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def init(self, mode: object = None, *_pull: object, **options: object) -> None:
        self.is_output = self.is_output if mode is None else mode != self.IN
        self.value(options.get("value"))
        self.held = bool(options.get("hold", self.held))
