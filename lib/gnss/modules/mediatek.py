"""MediaTek MT3339 and MT3333, as in the Adafruit Ultimate GPS and Quectel's L76, L80 and L86."""

from .. import const
from ..errors import CommandError, Timeout, Unsupported
from ..protocols import DONE, FOREIGN, fields, frame, pmtk
from . import Driver, all_rates

if False:
    from types import ModuleType

    from .._types import Decoder, Parts, Place, Setting, Steps, T

_LEAVE_STANDBY_MS = const(3000)
_SWITCH_RATE_MS = const(250)  # for the module to finish what it is sending
_SEARCH_MODE_MS = const(1000)  # it takes no commands for so long after new constellations
_FASTEST_FIX_MS = const(200)  # of an MT3339
_LONGEST_REPLY = const(120)  # bytes


def _extra() -> "ModuleType":
    from ..protocols import pmtk_extra

    return pmtk_extra


class MediaTek(Driver):
    timeout_ms = 2000  # at 9600 baud a reply can queue behind a whole epoch
    _fence = frame(pmtk.VERSION)
    _tries = 3
    _unsupported_code = pmtk.UNSUPPORTED  # what a chip has depends on its firmware
    _restore_first = "systems"  # which restarts the module
    _restore_last = "interval"  # a short one needs the room that the sentences make
    _i2c_stream = "MediaTekStream"
    _listen_ms = 0  # only a command ends a standby
    _may_restart = True
    _bus_wakes = False

    def version(self) -> str:
        return self._command(self._get(pmtk.VERSION, lambda got: ",".join(got).rstrip(",")))

    def restart(self, start: str = "hot") -> None:
        command = frame(pmtk.restart(start))

        def steps() -> "Steps[None]":
            if start == "factory":
                self._check_can_follow()
            self._need_fence()  # it ends a standby, which would swallow the command
            before = self._port.baudrate
            try:
                yield from self._ask(command, None, 1)
            except Timeout:
                if start != "factory":
                    raise
                yield from self._baud().find(self._usual_baudrate)
                if self._port.baudrate == before:  # else it announced itself at the other rate
                    raise
            if start == "factory":
                self._settings.clear()
            yield from self._restore()

        return self._command(steps())

    def set_baudrate(self, baudrate: int) -> None:
        pmtk.set_baudrate(baudrate)
        return self._command(self._change_baudrate(baudrate))

    def set_interval(self, ms: int) -> None:
        command = frame(pmtk.set_interval(ms))

        def apply() -> "Steps[None]":
            yield from self._ask(command)
            # Some firmware times its fixes apart from its output, and would repeat positions.
            for fix_ms in ms, max(ms, _FASTEST_FIX_MS):
                try:
                    yield from self._ask(frame(pmtk.set_fix_interval(fix_ms)))
                    return
                except CommandError as refusal:
                    if fix_ms >= _FASTEST_FIX_MS and refusal.code != pmtk.UNSUPPORTED:
                        raise

        return self._command(self._set(("interval", apply)))

    def get_interval(self) -> int:
        return self._command(self._get(pmtk.GET_INTERVAL, lambda got: int(got[0])))

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        """`antenna=1` asks GlobalTop's and CDTop's modules to report their antenna."""
        rates = all_rates(list(pmtk.SENTENCES), others, rates)
        antenna = pmtk.report_antenna(rates.pop("antenna")) if "antenna" in rates else ()
        pmtk.set_rates([0] * 19, rates)  # which checks the arguments

        def steps() -> "Steps[None]":
            if rates:
                present = yield from self._get(pmtk.GET_RATES, pmtk.rates)
                yield from self._set(("rates", frame(pmtk.set_rates(present, rates))))
            if antenna:
                yield from self._set(("antenna", lambda: self._tell(*antenna)))

        return self._command(steps())

    def get_sentences(self) -> "dict[str, int]":
        def decode(got: "list[str]") -> "dict[str, int]":
            rates = pmtk.rates(got)
            return {name: rates[place] for name, place in pmtk.SENTENCES.items()}

        return self._command(self._get(pmtk.GET_RATES, decode))

    def set_constellations(self, *systems: str) -> None:
        extra = _extra()
        body = extra.set_constellations(*systems)

        def apply() -> "Steps[None]":
            try:  # the command restarts the module, so spare it one that changes nothing
                present = yield from self._get(extra.GET_CONSTELLATIONS, extra.constellations)
                if set(present) == set(systems) - {"QZSS"}:
                    return
            except CommandError:
                pass
            echo = yield from self._get(body, lambda got: got)
            yield from self._port.pause(_SEARCH_MODE_MS)
            yield from self._ask(self._fence)
            self._settings.confirm()  # or each restart would cause another
            extra.check_echo(body, echo)

        def apply_others(setting: "Setting") -> "Steps[object]":
            return self._port.pause(0) if setting is apply else self._apply(setting)

        def steps() -> "Steps[None]":
            yield from self._set(("systems", apply))
            yield from self._settings.replay(apply_others)

        return self._command(steps())

    def get_constellations(self) -> "tuple[str, ...]":
        return self._command(self._get(_extra().GET_CONSTELLATIONS, _extra().constellations))

    def set_motion(self, model: str) -> None:
        return self._command(self._set(("motion", frame(_extra().set_motion(model)))))

    def assist(
        self,
        unix_time: int,
        position: "Place | None" = None,
        *,
        accuracy_s: int = 2,
        accuracy_m: int = 10_000,
    ) -> None:
        """The module wants the time within 3 s. A position worse than 30 km is left out."""
        from ._hint import Hint

        hint = Hint(self, unix_time, position, accuracy_s, accuracy_m)

        def steps() -> "Steps[None]":
            yield from hint.tell(lambda: frame(_extra().assist(hint.utc(), None)))
            if hint.place:
                yield from hint.tell(lambda: frame(_extra().assist(hint.utc(), hint.place)))

        return self._command(steps())

    def _get(self, body: str, decode: "Decoder[T]") -> "Steps[T]":
        return self._ask(frame(body), decode)

    def _tell(self, *bodies: str) -> "Steps[None]":
        """For commands that may get no answer. All that can be confirmed is that it listens."""
        yield from self._ask(self._fence)
        for body in bodies:
            yield from self._send(frame(body))

    def _order_baudrate(self, baudrate: int) -> "Steps[None]":
        yield from self._tell(pmtk.set_baudrate(baudrate))
        yield from self._port.pause(_SWITCH_RATE_MS)

    def _check_can_follow(self) -> None:
        port = self._port
        if not (port.is_bus or port.can_retune or 9400 < port.baudrate < 9800):
            raise Unsupported("the module may go back to 9600 baud, and this UART cannot follow")

    def _doze(self, seconds: int, force: bool) -> "Steps[bool]":
        supply = self.supply()
        if supply.has("power"):
            supply.drive("wake", 0)
            return False  # the cut needs no command
        if not force:
            self._check_can_follow()
        yield from self._ready()
        backup = supply.has("wake")
        left = self._tries
        while True:
            left -= 1
            self._need_fence()  # it shows that it is awake, and no old reply is left
            yield from self._sync_replies()
            supply.drive("wake", 0)
            try:
                # Sent once, since a copy would end the standby that it had begun.
                yield from self._ask(frame(pmtk.BACKUP if backup else pmtk.STANDBY), None, 1)
                return True
            except Timeout:
                # Backup can cut off its own acknowledgement, and is safe to probe.
                if backup and not (yield from self._probe_life(self.timeout_ms)):
                    return True
                if not left:
                    raise
            yield from supply.await_life(_LEAVE_STANDBY_MS)

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps[None]":
        # It may have forgotten a chosen baud rate, and restoring that begins with a search.
        heard = heard or self._link in self._settings
        has_pin = self.supply().drive("wake", 1)
        try:
            yield from super()._rouse(timeout_ms, heard)
        except Timeout as silence:
            if has_pin or not self._port.is_bus:
                raise
            raise Timeout("%s; I2C cannot end a standby, so it needs a pin" % silence)

    def _match(self, command: bytes, sentence: bytes, parts: "Parts") -> int:
        if not sentence.startswith(b"$PMTK") or len(sentence) > _LONGEST_REPLY:
            return FOREIGN
        values = pmtk.reply(command[1:8].decode(), fields(sentence))
        parts[:] = values or []
        return FOREIGN if values is None else DONE

    def _notice(self, line: bytearray, length: int) -> bool:
        """Antenna reports come every epoch, so they are read in place."""
        if line.startswith(b"$PMTK01"):
            started = line.startswith(b"1,MTKGPS*", 7) or line.startswith(b"0,001*", 7)
            if started:
                self._settings.invalidate()
            return started or line.startswith(b"0,002*", 7)
        # "open" is Quectel's word for no external antenna, so that the internal one is in use.
        if line.startswith(b"$PGTOP,11,"):
            return self._read_antenna_code(line[10], length == 14, ("short", "open", "ok"))
        if line.startswith(b"$PCD,11,"):
            return self._read_antenna_code(line[8], length == 12, ("open", "ok", "short"))
        if line.startswith(b"$") and line.startswith(b"TXT,", 3):
            at = line.find(b",ANTSTATUS=", 0, length) + 11
            if at >= 11:
                self._read_antenna(line, at)
        return False

    def _read_antenna_code(self, digit: int, is_whole: bool, states: "tuple[str, ...]") -> bool:
        self.antenna = states[digit - 49] if is_whole and 49 <= digit <= 51 else "unknown"
        return True
