"""What the modules with an Airoha chip share: PAIR commands, boot notices and backup mode."""

from ._module import Module
from ._nmea import Dialect
from ._text import parse_int, require, sentence, split_sentence

if False:
    from collections.abc import Callable
    from typing import Any

SYSTEMS = ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "NavIC")

_PAIR_DONE, _PAIR_PROCESSING, _PAIR_FAILED, _PAIR_UNSUPPORTED, _PAIR_BAD_ARGUMENT = range(5)

_PROCESSING_MS = 50
_ECHO_MS = 40  # from the acknowledgement to the echo, and to backup mode
_SLOW_PROCESSING_MS = 500
_WAKEUP_HOLD_MS = 10
_LONGEST_BACKUP_S = 62_208_000


class PairDialect(Dialect):
    talkers = {"GPS": "GP", "GLONASS": "GL", "Galileo": "GA", "BeiDou": "GB", "QZSS": "GQ"}
    signal_ids = {"GPS": 1, "GLONASS": 1, "Galileo": 7, "BeiDou": 1, "QZSS": 1}
    separation_mm = -300
    course_digits = 3


def _acknowledgement(number: str, result: int) -> bytes:
    return sentence("PAIR001,%s,%d" % (number, result))


class PairModule(Module):
    """Each backup takes `backup_misses` PAIR650s more, and has a reply only if `backup_ack`."""

    _BAUDRATE = 115_200
    _BOOT_MS = 700
    _WAKE_IDLES_HIGH = False

    def __init__(
        self,
        clock: "Any" = None,
        *,
        backup_misses: int = 0,
        backup_ack: bool = True,
        backup_echo: bool = True,
        **options: "Any",
    ) -> None:
        self.backup_misses = backup_misses
        self.backup_ack = backup_ack
        self.backup_echo = backup_echo
        self.backups = 0  # how often it has entered backup mode
        self._missed = 0
        self._in_backup = False
        self._backup_ends: int | None = None
        self._wakeup_due = 0
        super().__init__(clock, **options)
        self._send(self._greeting())

    def _greeting(self) -> bytes:
        bodies = ("PAIR011,001", "PAIR001,002,0", "PAIR010,0,0,2044,369413")
        return b"".join(map(sentence, bodies + ("PAIR010,1,-1", "PAIR010,2,-1")))

    # Commands

    def _accept(self, command: bytes) -> None:
        if command.startswith(b"$PAIR650,") and self._missed < self.backup_misses:
            self._missed += 1
        else:
            super()._accept(command)

    def _execute(self, command: bytes, refused: bool) -> None:
        name, fields, intact = split_sentence(command)
        if name.startswith("PAIR") and len(name) == 7 and name[4:].isdigit():
            self._pair(name[4:], fields if intact else None, refused)
        elif intact:
            self._pqtm(name, fields, refused)

    def _pqtm(self, name: str, fields: "list[str]", refused: bool) -> None:
        raise NotImplementedError

    def _handler(self, number: str) -> "Callable[[list[str]], str | None] | None":
        """What obeys a PAIR command. It gives a query's values, and may set `_then`."""
        return None

    def _pair(self, number: str, fields: "list[str] | None", refused: bool) -> None:
        """`fields` is None after a bad checksum."""
        slow = refused and self._refusal_code == _PAIR_PROCESSING
        handler = self._handler(number)
        self._then: Callable[[], None] | None = None  # follows the reply
        values = None
        result = _PAIR_DONE
        try:
            if refused and not slow:
                result = _PAIR_FAILED if self._refusal_code is None else self._refusal_code
            elif fields is None:
                result = _PAIR_BAD_ARGUMENT
            elif number == "650":
                return self._order_backup(fields, slow)
            elif handler:
                values = handler(fields)
            else:
                result = _PAIR_UNSUPPORTED
        except ValueError:
            result = _PAIR_BAD_ARGUMENT
        results = (_PAIR_PROCESSING, result) if slow else (result,)
        frames = [_acknowledgement(number, code) for code in results]
        if values:
            frames.append(sentence("PAIR%s,%s" % (number, values)))
        self._reply(frames, _SLOW_PROCESSING_MS if slow else 0)
        if self._then:
            self._after_reply(self._then)

    # Backup mode

    def _order_backup(self, fields: "list[str]", slow: bool) -> None:
        require(len(fields) == 1)
        seconds = parse_int(fields[0], 0, _LONGEST_BACKUP_S)
        require(not 0 < seconds < 10)
        frames = [_acknowledgement("650", code) for code in (_PAIR_PROCESSING, _PAIR_DONE)]
        pause_ms = _SLOW_PROCESSING_MS if slow else _PROCESSING_MS
        self._reply(frames if self.backup_ack else [], pause_ms)
        self._at(self._reply_due + _ECHO_MS, lambda: self._enter_backup(seconds))

    def _enter_backup(self, seconds: int) -> None:
        self.backups += 1
        if self.backup_ack and self.backup_echo:
            self._send(sentence("PAIR650,%d" % seconds))
        # Not a halt: the echo is still on its way out.
        self._stop_listening()
        self._next_epoch = None
        self._engine.stop(self._now)
        self._settings.update(self._saved, rates=dict(self._saved["rates"]))
        self._in_backup = True
        self._missed = 0
        self._backup_ends = self._now + seconds * 1000 if seconds else None
        self._await_end_of_backup()

    def _await_end_of_backup(self) -> None:
        if self._backup_ends is not None:
            self._at(self._backup_ends, self._boot)
        self._on_wake(self.wake_pin._high)

    def _on_wake(self, high: bool) -> None:
        if high and self._in_backup and self._is_alive():
            self._wakeup_due = self._now + _WAKEUP_HOLD_MS
            self._at(self._wakeup_due, self._wake_if_still_high)

    def _wake_if_still_high(self) -> None:
        if self.wake_pin._high and self._now >= self._wakeup_due:
            self._boot()

    def _on_power(self, high: bool) -> None:
        if self._hung:
            self._in_backup = False
        if high and self._in_backup and self.reset_pin._high:
            self._await_end_of_backup()
        else:
            super()._on_power(high)

    def _boot(self) -> None:
        self._in_backup = False
        super()._boot()
