"""GX601, GX602 and GX603: NMEA 2 output, and no commands."""

from ._module import Module
from ._nmea import Dialect

if False:
    from typing import Any


class _Dialect(Dialect):
    talkers = {"GPS": "GP", "GLONASS": "GL", "BeiDou": "BD", "QZSS": "GP"}
    short_forms = True
    gga_tail = ",,0000"
    no_dop = "99.9"


class SimGX60x(Module):
    """`second_system` is "BeiDou" or "GLONASS" for a GX603."""

    _ORDER = ("RMC", "VTG", "GGA", "GSA", "GSV", "GLL")

    def __init__(
        self, clock: "Any" = None, *, second_system: "str | None" = None, **options: "Any"
    ) -> None:
        if second_system not in (None, "BeiDou", "GLONASS"):
            raise ValueError("second_system is BeiDou, GLONASS or None")
        self._systems = ("GPS", second_system) if second_system else ("GPS",)
        super().__init__(clock, **options)

    def _defaults(self) -> "dict[str, Any]":
        return {
            "interval_ms": 1000,
            "constellations": self._systems,
            "rates": {name: 1 for name in self._ORDER},
        }

    def _new_dialect(self) -> Dialect:
        return _Dialect(self._systems, (3, 4, 1, 1, 2, 2))
