"""The GNSS engine: when it runs, and how long it takes to find the time and a fix."""

HOT, WARM, COLD = 0, 1, 2

# What the engine knows, from least to most.
NOTHING, TIME_OF_DAY, DATE, POSITION = 0, 1, 2, 3

_EPHEMERIS_LIFE_MS = 4 * 3_600_000
_REACQUIRE_MS = 1000


class Engine:
    def __init__(self, cold_start_ms: int, hot_start_ms: int) -> None:
        hot_start_ms = min(hot_start_ms, cold_start_ms)
        self.running = False
        self.sky_visible = True
        self._start_ms = (hot_start_ms, (hot_start_ms + 3 * cold_start_ms) // 4, cold_start_ms)
        self._search_ms = cold_start_ms  # open sky still needed for a fix, as of _counted_at
        self._has_date = False
        self._run_ms = 0
        self._counted_at = 0
        self._stopped_at = 0

    def start(self, now: int, kind: int = HOT) -> None:
        self._count(now)
        if not self.running and now - self._stopped_at >= _EPHEMERIS_LIFE_MS:
            kind = max(kind, WARM)
        if kind == COLD:
            self._has_date = False
        self._search_ms = max(self._search_ms, self._start_ms[kind])
        self.running = True

    def stop(self, now: int) -> None:
        if self.running:
            self._count(now)
            self.running = False
            self._stopped_at = now

    def set_sky(self, now: int, visible: bool) -> None:
        self._count(now)
        if visible and not self.sky_visible:
            self._search_ms = max(self._search_ms, min(_REACQUIRE_MS, self._start_ms[HOT]))
        self.sky_visible = visible

    def run_ms(self, now: int) -> int:
        self._count(now)
        return self._run_ms

    def knowledge(self, now: int) -> int:
        self._count(now)
        if self.sky_visible and not self._search_ms:
            return POSITION
        if self._has_date:
            return DATE
        return TIME_OF_DAY if self._search_ms * 3 <= self._start_ms[COLD] * 2 else NOTHING

    def _count(self, now: int) -> None:
        elapsed = now - self._counted_at
        self._counted_at = now
        if self.running:
            self._run_ms += elapsed
            if self.sky_visible:
                self._search_ms = max(0, self._search_ms - elapsed)
                self._has_date = self._has_date or not self._search_ms
