"""Quectel LC76G, LC86G and LC29H: PAIR settings, some of which restart the module."""

from ._calendar import to_unix_ms
from ._engine import COLD, HOT, WARM
from ._nmea import Dialect
from ._pair import SYSTEMS, PairDialect, PairModule
from ._text import parse_decimal, parse_int, require, sentence

if False:
    from collections.abc import Callable

# Each model's version, baud rate, motion models, and the commands that it lacks.
_MODELS = {
    "LC76G": ("LC76GABNR12A05S", 115_200, "013457", ""),
    "LC76GPA": ("LC76GPANR12A05S", 115_200, "013457", "050"),
    "LC86G": ("LC86GAANR12A05S", 115_200, "013457", ""),
    "LC29H": ("LC29HAANR11A05S", 115_200, "014579", ""),
    "LC29HBA": ("LC29HBANR01A02S_CSA4", 115_200, "014579", ""),
    "LC29HEA": ("LC29HEANR11A03S_RSA", 460_800, "", "066 080"),
}
_TYPES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG")
_BAUDRATES = (9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
_ENGINE_RUNS_MS = 2000


def _numbers(fields: "list[str]", *highest: int) -> "list[int]":
    require(len(fields) == len(highest))
    return [parse_int(field, 0, high) for field, high in zip(fields, highest)]


def _degrees_e7(field: str, limit: int) -> int:
    sign = -1 if field.startswith("-") else 1
    return sign * parse_decimal(field[sign < 0 :], 7, 0, limit * 10_000_000)


class SimAiroha(PairModule):
    """`aiding` has the error of the latest time given, in ms, and the latest position."""

    _ORDER = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG")

    def __init__(self, clock: object = None, *, model: str = "LC76G", **options: object) -> None:
        if not isinstance(model, str) or model not in _MODELS:
            raise ValueError("model must be one of " + ", ".join(sorted(_MODELS)))
        self.aiding: dict[str, object] = {}
        self._model = model
        self._version, self._BAUDRATE, self._motions, self._lacks = _MODELS[model]
        self._keeps_listening = False
        self._engine_started = self._engine_stopped = 0
        super().__init__(clock, **options)  # type: ignore[arg-type]

    def _defaults(self) -> "dict[str, object]":
        return {
            "interval_ms": 1000,
            "constellations": SYSTEMS[:5],
            "rates": {name: 1 for name in _TYPES},
            "motion": 0,
        }

    def _new_dialect(self) -> Dialect:
        return PairDialect(self._settings["constellations"], (3, 6, 3, 2, 2, 2))

    def _rate(self, name: str) -> int:
        """Above 1 Hz, some variants send only RMC and GGA that fast."""
        is_slow = self._model in ("LC29HBA", "LC29HEA") and name not in ("RMC", "GGA")
        return super()._rate(name) * (1000 // self._settings["interval_ms"] if is_slow else 1)

    def _start_engine(self, kind: int) -> None:
        self._engine_started = self._now
        self._dialect = self._new_dialect()
        super()._start_engine(kind)

    def _boot(self) -> None:
        self._keeps_listening = False
        super()._boot()

    def _on_power(self, high: bool) -> None:
        if high and not self._model.startswith("LC29H"):  # which needs WAKEUP too
            self._in_backup = False
        super()._on_power(high)

    # Commands

    def _pqtm(self, name: str, fields: "list[str]", refused: bool) -> None:
        if name == "PQTMVERNO":
            answer = "ERROR,2" if refused else self._version + ",2025/09/25,10:10:11"
            self._reply([sentence("PQTMVERNO," + answer)])

    def _handler(self, number: str) -> "Callable[[list[str]], str | None] | None":
        if number in self._lacks:
            return None
        if number in ("004", "005", "006", "007"):
            return lambda fields: self._order_restart(int(number) - 4)
        return getattr(self, "_pair_" + number, None)

    def _order_restart(self, kind: int) -> None:
        if kind > COLD:
            self._saved.update(self._defaults())
            self._settings.update(self._defaults())
        self._then = lambda: self._restart((HOT, WARM, COLD, COLD)[kind])

    def _pair_002(self, fields: "list[str]") -> None:
        if not self._engine.running:
            require(self._now - self._engine_stopped > _ENGINE_RUNS_MS)
            self._order_restart(HOT)

    def _pair_003(self, fields: "list[str]") -> None:
        require(self._now - self._engine_started >= _ENGINE_RUNS_MS)
        self._next_epoch = None
        self._engine.stop(self._now)
        self._engine_stopped = self._now
        self._listening = self._keeps_listening

    def _pair_023(self, fields: "list[str]") -> None:
        self._then = self._boot

    def _pair_050(self, fields: "list[str]") -> None:
        (ms,) = _numbers(fields, 1000)
        require(ms >= 100)
        self._settings["interval_ms"] = ms
        self._order_restart(HOT)

    def _pair_051(self, fields: "list[str]") -> str:
        return str(self._settings["interval_ms"])

    def _pair_062(self, fields: "list[str]") -> None:
        kind, rate = _numbers(fields, 5, 1 if self._model == "LC29HEA" else 20)
        self._settings["rates"][_TYPES[kind]] = rate

    def _pair_063(self, fields: "list[str]") -> str:
        (kind,) = _numbers(fields, 5)
        return "%d,%d" % (kind, self._settings["rates"][_TYPES[kind]])

    def _pair_066(self, fields: "list[str]") -> None:
        flags = _numbers(fields, 1, 1, 1, 1, 1, 0)
        require(flags[0] and sum(flags[1:4]) != 2)  # the LC76G's list
        self._settings["constellations"] = tuple(name for name, on in zip(SYSTEMS, flags) if on)
        self._order_restart(HOT)

    def _pair_067(self, fields: "list[str]") -> str:
        return ",".join("01"[name in self._settings["constellations"]] for name in SYSTEMS)

    def _pair_080(self, fields: "list[str]") -> None:
        (mode,) = _numbers(fields, 9)
        require(str(mode) in self._motions)
        self._settings["motion"] = mode

    def _pair_382(self, fields: "list[str]") -> None:
        self._keeps_listening = _numbers(fields, 1) == [1]

    def _pair_513(self, fields: "list[str]") -> None:
        require(self._settings["interval_ms"] == 1000 or not self._engine.running)
        baudrate = self._saved["baudrate"]
        self._save_settings()
        self._saved["baudrate"] = baudrate

    def _pair_590(self, fields: "list[str]") -> None:
        given = to_unix_ms(*_numbers(fields, 2099, 12, 31, 23, 59, 59))
        self.aiding["time_error_ms"] = given - self._start_unix_ms - self._now

    def _pair_600(self, fields: "list[str]") -> None:
        require(len(fields) == 7)
        place = _degrees_e7(fields[0], 90), _degrees_e7(fields[1], 180)
        self.aiding.update(position=place, accuracy_m=parse_decimal(fields[3], 0, 0, 10**7))

    def _pair_864(self, fields: "list[str]") -> None:
        baudrate = _numbers(fields, 0, 0, _BAUDRATES[-1])[2]
        require(baudrate in _BAUDRATES)
        self._saved["baudrate"] = baudrate  # for the next boot
