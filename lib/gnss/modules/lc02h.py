"""Quectel LC02H: position, and heading and attitude from two antennas."""

from .. import const
from ..errors import Unsupported
from ..protocols import choice, frame, pqtm
from ..sentence import Sentence
from . import all_rates, read_rates
from ._pair import PairDriver

if False:
    from types import ModuleType

    from .._types import Steps

_ANTENNA_STATES = const(("unknown", "ok", "open", "short"))

# The kernel's rules for PQTMTAR's fields, and the units of its values. A test checks them against
# what `Sentence` makes of a list of fields, which takes 2 kB of code that is spared here.
_SKIP = const(0x7F89F)
_CLOCK = const(0x399B965F)
_NUMBER_FIELD = const(0x7F)
_TILT = const(0x5A07F)
_ANGLE = const(0x16807F)
_MM = const(3 * 32)
_UDEG = const(6 * 32)
_AS_TIME = const(10 * 32)


class _Attitude(Sentence):
    def __init__(self, gps: "LC02H") -> None:
        rules = (_SKIP, _CLOCK, _NUMBER_FIELD, _SKIP, _NUMBER_FIELD, _TILT) + (_ANGLE,) * 5
        attributes = {
            "time_ms": 1 + _AS_TIME,
            "quality": 2,
            "baseline_mm": 4 + _MM,
            "pitch_udeg": 5 + _UDEG,
            "roll_udeg": 6 + _UDEG,
            "heading_udeg": 7 + _UDEG,
            "pitch_err_udeg": 8 + _UDEG,
            "roll_err_udeg": 9 + _UDEG,
            "heading_err_udeg": 10 + _UDEG,
            "sats_used": 11,
        }
        self._set_up(gps, "PQTMTAR", rules + (_NUMBER_FIELD,), attributes)


def _extra() -> "ModuleType":
    """The builders that few programs need."""
    from ..protocols import pqtm_extra

    return pqtm_extra


class LC02H(PairDriver):
    def _set_up(self) -> None:
        super()._set_up()
        self.antenna_b: "str | None" = None
        self.attitude: Sentence = _Attitude(self)

    def save(self) -> None:
        return self._command(self._store(pqtm.SAVE))

    def restore_defaults(self) -> None:
        """Takes effect at the next restart."""
        return self._command(self._store(pqtm.RESTORE))

    def restart(self, start: str = "hot") -> None:
        """The module has no command for this, so it takes a reset pin or a power pin."""
        if choice("start", start, "hot factory warm cold".split()) > 1:
            raise Unsupported("the LC02H has no %s start" % start)
        supply = self.supply()
        if not (supply.has("reset") or supply.has("power")):
            raise Unsupported("the LC02H restarts only by a reset pin or a power pin")

        def steps() -> "Steps[None]":
            if start == "factory":
                yield from self._store(pqtm.RESTORE)
            yield from supply.reset(5000)

        return self._perform(steps())

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        rates = all_rates(pqtm.SENTENCES, others, rates)
        settings = [(name, frame(pqtm.set_rate(name, rate))) for name, rate in rates.items()]
        return self._command(self._set(*settings))

    def get_sentences(self) -> "dict[str, int]":
        def get_rate(name: str) -> "Steps[int]":
            return self._ask(frame(pqtm.get_rate(name)), pqtm.rate)

        return self._command(read_rates(pqtm.SENTENCES, get_rate))

    def set_constellations(self, *systems: str) -> None:
        """Takes effect after `save` and a restart."""
        return self._setting(pqtm.set_constellations(*systems))

    def get_constellations(self) -> "tuple[str, ...]":
        return self._query(pqtm.GET_CONSTELLATIONS, pqtm.constellations)

    def set_decimals(self, **decimals: int) -> None:
        return self._setting(_extra().set_decimals(**decimals))

    def get_decimals(self) -> "dict[str, int]":
        return self._query(*_extra().get_decimals)

    def set_baseline(self, mm: int) -> None:
        return self._setting(_extra().set_baseline(mm))

    def get_baseline(self) -> int:
        return self._query(*_extra().get_baseline)

    def set_attitude_format(self, **options: int) -> None:
        return self._setting(_extra().set_attitude_format(**options))

    def get_attitude_format(self) -> "dict[str, int]":
        return self._query(*_extra().get_attitude_format)

    def _setting(self, body: str) -> None:
        return self._command(self._set((body.split(",")[0], frame(body))))

    def _store(self, body: str) -> "Steps[None]":
        yield from self._ask(frame(body))
        self._settings.clear()  # the module now remembers for itself

    def _notice(self, line: bytearray, length: int) -> bool:
        """This comes every epoch, so it is read in place: "$PQTMANTENNASTATUS,2,a,2,b,2*hh"."""
        if not line.startswith(b"$PQTMANTENNASTATUS,2,"):
            return super()._notice(line, length)
        a, b = line[21] ^ 48, line[25] ^ 48
        if length == 31 and a | b < 4 and line[22] == line[24] == 44:
            self.antenna, self.antenna_b = _ANTENNA_STATES[a], _ANTENNA_STATES[b]
        else:
            self._request("reject")
        return True
