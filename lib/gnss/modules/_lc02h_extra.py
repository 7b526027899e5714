"""The LC02H's rarer verbs. They appear as the driver's own, and load on first use."""

from ..protocols import pqtm_extra as extra

if False:
    from typing import Any

    from .lc02h import LC02H


class Extras:
    def __init__(self, gps: "LC02H") -> None:
        self._gps = gps

    def set_decimals(self, **decimals: int) -> None:
        return self._gps._setting(extra.set_decimals(**decimals))

    def get_decimals(self) -> "dict[str, int]":
        return self._gps._query(extra.GET_DECIMALS, extra.decimals)

    def set_baseline(self, mm: int) -> None:
        return self._gps._setting(extra.set_baseline(mm))

    def get_baseline(self) -> int:
        return self._gps._query(extra.GET_BASELINE, extra.baseline)

    def set_attitude_format(self, **options: "Any") -> None:
        return self._gps._setting(extra.set_attitude_format(**options))

    def get_attitude_format(self) -> "dict[str, Any]":
        return self._gps._query(extra.GET_ATTITUDE_FORMAT, extra.attitude_format)
