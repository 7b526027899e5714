"""What Quectel's modules with an Airoha chip share: replies, boot notices and backup mode."""

from .. import const
from ..protocols import DONE, FOREIGN, PART, fields, frame, pair, pqtm
from . import Driver

if False:
    from .._types import Decoder, Parts, Steps, T

_PQTM_FIELDS = const(9)  # more than any reply has
_LONGEST_NOTICE = const(56)  # bytes: twice the longest that is known


class PairDriver(Driver):
    _usual_baudrate = 115200
    _fence = frame(pqtm.VERSION)
    _tries = 3
    _has_timer = True
    _busy_code = pair.BUSY

    def _set_up(self) -> None:
        super()._set_up()
        self.aiding_requests: "dict[pair.Need, pair.Moment]" = {}

    def version(self) -> str:
        return self._query(pqtm.VERSION, pqtm.version)

    def _query(self, body: str, decode: "Decoder[T]") -> "T":
        return self._command(self._ask(frame(body), decode))

    def _doze(self, seconds: int, force: bool) -> "Steps[object]":
        from ._backup import sleep

        return sleep(self, seconds, force)

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps[None]":
        from ._backup import wake

        if not heard:
            yield from wake(self)
        yield from super()._rouse(timeout_ms, heard)

    def _match(self, command: bytes, sentence: bytes, parts: "Parts") -> int:
        if sentence[:8] not in (command[:8], b"$PAIR001"):
            return FOREIGN
        asked, got = fields(command), fields(sentence, _PQTM_FIELDS)
        if asked[0].startswith("PAIR"):
            values = pair.reply(asked, got)
            if values is not None:
                parts.append(values)
            return FOREIGN if values is None else DONE if values else PART
        found = pqtm.reply(asked, got)
        parts[:] = found or []
        return FOREIGN if found is None else DONE

    def _notice(self, line: bytearray, length: int) -> bool:
        if length <= _LONGEST_NOTICE and line.startswith(b"$PAIR01"):
            got = fields(bytes(line[:length]), 6)
            if got[0] == "PAIR010":
                need, moment = pair.aiding_request(got)
                self.aiding_requests[need] = moment
            elif pair.has_started(got):
                self._settings.invalidate()
        return False
