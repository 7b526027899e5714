"""AT commands whose reply the application gets as text. Loaded by the BC20's `at` and `read`."""

from .. import const
from ..errors import CommandError, Timeout
from ..protocols import at, at_extra, within

if False:
    from .._types import Steps
    from . import Driver
    from ._at import AtExchange

_LONGEST_WAIT_MS = const(86_400_000)
_FENCE_LAG_MS = const(100)  # between the ends of two commands that were both waiting


def run(gps: "Driver", modem: "AtExchange", command: str, timeout_ms: int) -> "Steps[list[str]]":
    within("timeout_ms", timeout_ms, 0, _LONGEST_WAIT_MS)
    exchange = _exchange(gps, at.line(command), timeout_ms)

    def steps() -> "Steps[list[str]]":
        try:
            yield from gps._sync_replies()
        except Timeout:  # this may be the very command that wakes the modem
            lines = yield from _unfenced(gps, modem, exchange)
        else:
            lines = yield from exchange
        return [each.decode() for each in lines]

    return steps()


def read(gps: "Driver", sentence: "str | None") -> "Steps[list[str]]":
    command = at_extra.read(sentence)

    def steps() -> "Steps[list[str]]":
        yield from gps._sync_replies()
        return at_extra.sentences((yield from _exchange(gps, command, gps.timeout_ms)))

    return steps()


def _exchange(gps: "Driver", command: bytes, timeout_ms: int) -> "Steps[list[bytes]]":
    """The lines of the reply to any command."""
    if b"+QGNSS" not in command.upper():
        return (yield from gps._try(command, list, timeout_ms, at.any_reply))
    # The kernel hands on no text of the sentences that it decodes, so the Port is tapped.
    yield from gps._catch_up()
    heard = bytearray()
    gps._port.tap = heard.extend
    try:
        lines = yield from gps._try(command, list, timeout_ms, at.any_reply)
    finally:
        gps._port.tap = None
    gps.flush()
    return at_extra.with_sentences(lines, bytes(heard))


def _unfenced(
    gps: "Driver", modem: "AtExchange", exchange: "Steps[list[bytes]]"
) -> "Steps[list[bytes]]":
    """If the fence's reply follows after all, what came first was an older command's."""
    modem.fence_came_last = False
    refusal = None
    try:
        lines = yield from exchange
    except CommandError as error:
        refusal = error
    yield from gps._port.pause(_FENCE_LAG_MS)
    if modem.fence_came_last:
        raise Timeout("the modem was busy with an earlier command")
    if refusal:
        raise refusal
    return lines
