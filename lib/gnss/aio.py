"""The asyncio front: the same exchanges as the blocking verbs, stepped from a task."""

import asyncio

from ._port import const
from .errors import Timeout

if False:
    from typing import Any

    from .fix import Fix
    from .receiver import Receiver, Steps

_WAIT_MS = const(10)
_NOT_VERBS = ("poll", "drain", "feed", "flush")

# MicroPython's own needs no float.
_sleep_ms = getattr(asyncio, "sleep_ms", lambda ms: asyncio.sleep(ms / 1000))


class AsyncReceiver:
    """Wraps a receiver or driver: its verbs become awaitable, and `async for` gives its fixes."""

    def __init__(self, gps: "Receiver", silence_ms: int = 10_000) -> None:
        object.__setattr__(self, "_gps", gps)
        object.__setattr__(self, "_silence_ms", silence_ms)
        object.__setattr__(self, "_lock", asyncio.Lock())

    def __setattr__(self, name: str, value: "Any") -> None:
        setattr(self._gps, name, value)  # `on_fix` or `timeout_ms` would be lost on a wrapper

    def __getattr__(self, name: str) -> "Any":
        value = getattr(self._gps, name)
        if not callable(value) or name in _NOT_VERBS or name.startswith("on_"):
            return value
        return lambda *args, **kwargs: self._call(value, args, kwargs)

    def __aiter__(self) -> "_Fixes":
        return _Fixes(self)

    async def run(self) -> None:
        """Polls for ever: a task for programs that use `on_fix` or `fix` and await no fixes."""
        while True:
            await self._wait()

    def _call(self, verb: "Any", args: "Any", kwargs: "Any") -> "Any":
        self._gps._front = self._queue
        try:
            return verb(*args, **kwargs)
        finally:
            self._gps._front = None

    async def _queue(self, steps: "Steps", exclusive: bool) -> "Any":
        if not exclusive:
            return await self._run(steps)
        async with self._lock:
            return await self._run(steps)

    async def _run(self, steps: "Steps") -> "Any":
        try:
            while True:
                try:
                    next(steps)
                except StopIteration as done:
                    return done.value
                await self._wait()
        finally:
            steps.close()

    async def _wait(self) -> None:
        receiver = self._gps
        ms = _WAIT_MS if receiver._idle() else 0
        await getattr(receiver._clock, "async_sleep_ms", _sleep_ms)(ms)  # a simulator has its own


class _Fixes:
    def __init__(self, front: AsyncReceiver) -> None:
        self._front = front
        self._seen = front._gps._fixes

    async def __anext__(self) -> "Fix":
        """The newest fix, valid or not, that this loop has not had yet."""
        receiver = self._front._gps
        start = receiver._clock.ticks_ms()
        while receiver._fixes == self._seen:
            if receiver.asleep or receiver._busy:  # a command has a timeout of its own
                start = receiver._clock.ticks_ms()
            elif receiver._since(start) > self._front._silence_ms:
                raise Timeout("no epoch in %d ms" % self._front._silence_ms)
            await self._front._wait()
        self._seen = receiver._fixes
        return receiver.fix
