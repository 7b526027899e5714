"""The asyncio front: the same exchanges as the blocking verbs, stepped from a task."""

import asyncio

from . import _WRAP, const
from .errors import Error, Timeout, require

if False:
    from collections.abc import Awaitable, Callable, Coroutine
    from typing import Any

    from ._types import Pauses, Steps
    from .fix import Fix
    from .receiver import Receiver

_SLOW_MS = const(100)  # a loop that stays away for longer skips to the newest fix

_NOT_VERBS = ("poll", "update", "recent_fix", "drain", "feed", "flush")

# MicroPython's own needs no float.
_sleep_ms = getattr(asyncio, "sleep_ms", lambda ms: asyncio.sleep(ms / 1000))


class AsyncReceiver:
    """Wraps a receiver or driver: its verbs become awaitable, and `async for` gives its fixes."""

    def __init__(self, gps: "Receiver", silence_ms: int = 10_000) -> None:
        require(hasattr(gps, "_perform") and not isinstance(gps, type), "gps", gps)
        require(isinstance(silence_ms, (int, float)) and silence_ms >= 0, "silence_ms", silence_ms)
        object.__setattr__(self, "_gps", gps)
        object.__setattr__(self, "_silence_ms", silence_ms)
        object.__setattr__(self, "_lock", asyncio.Lock())

    def __setattr__(self, name: str, value: object) -> None:
        setattr(self._gps, name, value)  # `on_fix` or `timeout_ms` would be lost on a wrapper

    def __getattr__(self, name: str) -> "Any":
        value = getattr(self._gps, name)
        if not callable(value) or name in _NOT_VERBS or name.startswith("on_") or name == "clock":
            return value
        return lambda *args, **kwargs: self._defer(name, lambda: value(*args, **kwargs))

    def __aiter__(self) -> "_Fixes":
        return _Fixes(self._gps, self._silence_ms, self._perform)

    async def run(self) -> None:
        """Polls for ever: a task for programs that use `on_fix` or `fix` and await no fixes."""
        await self._perform(_for_ever(), False)

    def _defer(self, name: str, call: "Callable[[], object]") -> object:
        """Calls a method, in which each verb gives an awaitable in place of blocking."""
        verbs: "list[Coroutine[Any, Any, object]]" = []

        def hold(pauses: "Pauses[object]", exclusive: bool) -> object:
            verbs.append(self._follow(pauses, exclusive))
            return verbs[-1]

        self._gps._front = hold
        try:
            result = call()
        finally:
            self._gps._front = None
        is_verb = any(result is verb for verb in verbs)
        if not verbs or not is_verb and _is_awaitable(result):  # as from `gather` or `wait_for`
            return result
        if len(verbs) > 1:  # the method's own code between the two could not wait for the first
            for verb in verbs:
                verb.close()
            raise Error("%s calls two verbs: under asyncio, await each by itself" % name)
        return result if is_verb else _after(verbs[0], result)

    async def _follow(self, pauses: "Pauses[object]", exclusive: bool) -> object:
        sleep_ms = getattr(self._gps.clock, "async_sleep_ms", _sleep_ms)  # a simulator has its own
        if exclusive:
            await self._lock.acquire()
        try:
            while True:
                try:
                    ms = next(pauses)
                except StopIteration as done:
                    return done.value
                await sleep_ms(ms)
        finally:
            pauses.close()
            if exclusive:
                self._lock.release()


def _is_awaitable(value: object) -> bool:
    """On MicroPython a coroutine is a generator, and a task has no `__await__`."""
    return hasattr(value, "__await__") or hasattr(value, "throw") or hasattr(value, "cancel")


async def _after(verb: "Awaitable[object]", result: object) -> object:
    await verb
    return result


def _for_ever() -> "Steps[None]":
    while True:
        yield


class _Fixes:
    def __init__(
        self, gps: "Receiver", silence_ms: int, perform: "Callable[..., Awaitable[None]]"
    ) -> None:
        self._gps = gps
        self._silence_ms = silence_ms
        self._perform = perform
        self._seen = gps.epochs
        self._left_at: int | None = None  # when it last gave a fix

    async def __anext__(self) -> "Fix":
        """The newest fix, valid or not, that this loop has not had yet."""
        await self._perform(self._next_epoch(), False)
        self._seen = self._gps.epochs
        self._left_at = self._gps.clock.ticks_ms()
        return self._gps.fix

    def _next_epoch(self) -> "Steps[None]":
        gps = self._gps
        start = gps.clock.ticks_ms()
        if self._left_at is not None and start - self._left_at & _WRAP > _SLOW_MS:
            yield from gps._catch_up()
        while gps.epochs == self._seen or not gps._is_fresh():
            if gps.asleep or gps._busy:  # a command has a timeout of its own
                start = gps.clock.ticks_ms()
            elif gps.clock.ticks_ms() - start & _WRAP > self._silence_ms:
                raise Timeout("no epoch in %d ms" % self._silence_ms)
            yield
