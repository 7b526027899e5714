"""Quectel BC20: an NB-IoT modem whose GNSS receiver speaks only when asked, through AT commands.

The driver's reads, its commands and the application's own all share the one AT port.
"""

from .. import const
from ..errors import CommandError, Timeout, Unsupported, require
from ..protocols import at, choice, fields, unicore
from . import Driver, all_rates, read_rates
from ._at import AtExchange

if False:
    from collections.abc import Callable
    from types import ModuleType
    from typing import Any

    from .._types import Decoder, Parts, Setting, Steps, T

_GNSS_START_MS = const(3000)
_AFTER_OK_MS = const(100)  # for a line that follows the OK, such as $FAIL
_PULSE_MS = const(50)
_BRIDGE_MS = const(800)  # as DFRobot's own library waits
_OUTPUTS = "navpos navvel navtime navacc cwout"


def _extra() -> "ModuleType":
    """The builders that few programs need."""
    from ..protocols import unicore_extra

    return unicore_extra


class BC20(Driver):
    timeout_ms = 3000
    _usual_baudrate = 115200
    _fence = b"AT+QGNSSC?\r\n"

    def __init__(
        self, *args: "Any", on_line: "Callable[[str], object] | None" = None, **options: "Any"
    ) -> None:
        require(not on_line or callable(on_line), "callback", on_line)
        super().__init__(*args, **options)
        self._request("lines")
        self.on_line = on_line
        self.fix.alt_ellipsoidal = False
        self._modem = AtExchange(self, self._note_read)
        self._powered = False  # GNSS, as far as is known
        self._starting = False  # the GNSS receiver takes no commands yet
        self._was_heard = False
        self._has_new_rate = False  # of the line, which a restart of the modem may undo
        self._modem_may_sleep = False
        self._skip_epoch = False
        self._interval_ms = 1000
        self._failure: "CommandError | None" = None

    def __getattr__(self, name: str) -> "Any":
        """The first look at an output has it decoded from then on."""
        if name in ("age_ms", "asleep") or name not in _OUTPUTS.split():  # the split allocates
            return super().__getattr__(name)
        from ._bc20_outputs import Output

        output = Output(self, name, self._line, lambda: self._request("reject"))
        setattr(self, name, output)
        return output

    # The modem's verbs.

    def at(self, command: str, timeout_ms: int = 5000) -> "list[str]":
        """Sends the application's own AT command, once, and gives the lines before its OK."""
        from ._at_raw import run

        return self._perform(run(self, self._modem, command, timeout_ms))

    def read(self, sentence: "str | None" = None) -> "list[str]":
        """The latest sentences, or those of one kind, as text. They are decoded as well."""
        from ._at_raw import read

        return self._command(read(self, sentence))

    def set_baudrate(self, baudrate: int) -> None:
        from .._stream.baud import BAUDRATES

        choice("the baud rate", baudrate, BAUDRATES)
        require(_carries(baudrate, self._interval_ms), "the baud rate", baudrate)
        return self._perform(self._change_baudrate(baudrate))

    def get_power(self) -> bool:
        return self._get_switch("C")

    def get_debug_output(self) -> bool:
        return self._get_switch("DB")

    def set_debug_output(self, on: bool) -> None:
        return self._set_switch("DB", on)

    def get_agps(self) -> bool:
        return self._get_switch("AGPS")

    def set_agps(self, on: bool) -> None:
        return self._set_switch("AGPS", on)

    # The GNSS receiver's verbs.

    def send(self, body: str) -> None:
        return self._command(self._tell(at.unicore(body), 1))

    def version(self) -> str:
        return self._query(unicore.VERSION, unicore.version)

    def get_product(self) -> "dict[str, str]":
        return self._query(unicore.VERSION, _extra().product)

    def restart(self, start: str = "hot", kind: str = "software") -> None:
        if start == "factory":
            raise Unsupported("the BC20 has no factory start")
        body = unicore.restart(start, kind)

        def steps() -> "Steps[None]":
            yield from self._reset(body)
            yield from self._restore()

        return self._command(steps())

    def set_interval(self, ms: int) -> None:
        body = unicore.set_interval(ms)
        if not _carries(self._port.baudrate, ms):
            raise self._baud().too_slow(ms, "a faster line")
        return self._configure(("interval", body))

    def get_interval(self) -> int:
        return self._query(unicore.GET_NAVIGATION, unicore.interval)

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        rates = all_rates(unicore.SENTENCES[:-1], others, rates)  # the antenna's rate is fixed
        settings = [(name, unicore.set_rate(name, rate)) for name, rate in rates.items()]
        for name, rate in rates.items():
            if rate and name.startswith("nav"):
                getattr(self, name)  # has it decoded
        return self._configure(*settings)

    def get_sentences(self) -> "dict[str, int]":
        def get_rate(name: str) -> "Steps[int]":
            return self._get(unicore.get_rate(name), unicore.rate)

        return self._command(read_rates(unicore.SENTENCES, get_rate))

    def set_constellations(self, *systems: str) -> None:
        return self._configure(("systems", unicore.set_constellations(*systems)))

    def get_constellations(self) -> "tuple[str, ...]":
        return self._query(unicore.GET_CONSTELLATIONS, unicore.constellations)

    def get_chip_port(self, port: int = 1) -> "dict[str, int]":
        return self._query(_extra().get_port(port), _extra().port)

    def set_chip_port(self, **settings: int) -> None:
        # Each choice of fields is a setting of its own, since the rest keep their values.
        return self._configure((("port", sorted(settings)), _extra().set_port(**settings)))

    def get_corrections(self) -> "tuple[str, ...]":
        return self._query(unicore.GET_NAVIGATION, _extra().corrections)

    def set_corrections(self, *corrections: str) -> None:
        return self._configure(("corrections", _extra().set_corrections(*corrections)))

    def get_time_pulse(self) -> "dict[str, int]":
        return self._query(_extra().GET_TIME_PULSE, _extra().time_pulse)

    def set_time_pulse(self, **settings: int) -> None:
        return self._configure(("pulse", _extra().set_time_pulse(**settings)))

    def get_nmea_version(self) -> int:
        return self._query(_extra().GET_NMEA_VERSION, _extra().nmea_version)

    def set_nmea_version(self, version: int = 0x51) -> None:
        return self._configure(("nmea", _extra().set_nmea_version(version)))

    def get_aiding(self) -> "dict[str, object]":
        return self._query(_extra().GET_AIDING, _extra().aiding)

    def get_interference_output(self) -> bool:
        return self._query(_extra().GET_INTERFERENCE_OUTPUT, _extra().interference_output)

    def set_interference_output(self, on: bool) -> None:
        body = _extra().set_interference_output(on)
        self.cwout  # noqa: B018  has it decoded
        return self._configure(("cwout", body))

    def get_antenna(self) -> "dict[str, object]":
        def decode(values: "list[str]") -> "dict[str, object]":
            found = _extra().antenna(values)
            self.antenna = found["state"]
            return found

        return self._query(_extra().GET_ANTENNA, decode)

    def get_leap_second(self, system: str = "GPS") -> "dict[str, int]":
        return self._query(_extra().get_leap_second(system), _extra().leap_second)

    def set_leap_second(self, system: str = "GPS", **values: int) -> None:
        # Not noted for a replay: the satellites may have brought newer values by then.
        return self._command(self._set_and_check(_extra().set_leap_second(system, **values)))

    # Exchanges with the modem.

    def _match(self, command: bytes, line: bytes, parts: "Parts") -> int:
        return at.reply(command, line, parts)

    def _ready(self) -> "Steps[None]":
        """The modem answers while GNSS sleeps, but only one command at a time."""
        if self._pins["power"] is not None:
            yield from super()._ready()
        while self._modem.is_busy():
            yield
        if self._modem_may_sleep:
            for level in 1, 0, 1:  # a falling edge on PSM_EINT
                self.supply().drive("wake", level)
                yield from self._port.pause(_PULSE_MS)

    def _sync_replies(self) -> "Steps[None]":
        yield from super()._sync_replies()
        # A run of commands must not starve the fixes.
        if self._powered and self._port.since(self._modem.posted_at) >= self._interval_ms:
            yield from self._modem.post(at.READ_ALL) or ()
            yield from super()._sync_replies()

    def _get_switch(self, name: str) -> bool:
        from ..protocols import at_extra

        return self._perform(self._ask(at_extra.get_switch(name), at.switch))

    def _set_switch(self, name: str, on: bool) -> None:
        from ..protocols import at_extra

        return self._perform(self._set((name, at_extra.set_switch(name, on))))

    def _order_baudrate(self, baudrate: int) -> "Steps[None]":
        yield from self._sync_replies()
        self._has_new_rate = True
        try:
            yield from self._repeat(("AT+IPR=%d\r\n" % baudrate).encode(), None, 1)
        except Timeout:
            pass  # the OK may have come at the new rate

    # Exchanges with the GNSS receiver.

    def _query(self, body: str, decode: "Decoder[T]") -> "T":
        return self._command(self._get(body, decode))

    def _get(self, body: str, decode: "Decoder[T]") -> "Steps[T]":
        return self._ask(at.unicore(body), lambda parts: decode(parts[0]), 0, at.unicore_reply)

    def _tell(self, command: bytes, tries: int = 0) -> "Steps[None]":
        yield from self._sync_replies()
        self._failure = None
        yield from self._repeat(command, None, tries)
        yield from self._port.pause(_AFTER_OK_MS)
        if self._failure:
            raise self._failure

    def _configure(self, *settings: "tuple[object, str]") -> None:
        def later(key: object, body: str) -> "tuple[object, Setting]":
            def setting() -> "Steps[None]":
                return self._set_and_check(body, setting)

            return key, setting

        return self._command(self._set(*[later(*each) for each in settings]))

    def _set_and_check(self, body: str, setting: object = None) -> "Steps[None]":
        """A Unicore setting has no reply, and so is read back."""
        asked = body.split(",")
        check = unicore.query_for(asked), lambda values: unicore.agrees(asked, values)
        resets = asked[0] == unicore.GET_CONSTELLATIONS
        if not resets:
            yield from self._tell(at.unicore(body))
        elif not (yield from self._get(*check)):  # so only if need be
            yield from self._reset(body)
        if not (yield from self._get(*check)):
            if resets:  # it is given up, since each try would call for another
                self._settings.drop(setting)
            raise CommandError("the receiver did not take " + body, None)
        if asked[0] == unicore.GET_NAVIGATION and asked[2]:
            self._interval_ms = int(asked[2])

    def _reset(self, body: str) -> "Steps[None]":
        was_due = self._settings.due
        self._settings.invalidate()
        self._starting = True
        try:
            yield from self._tell(at.unicore(body), 1)
        except CommandError:
            self._starting = False
            if not was_due:
                self._settings.confirm()
            raise
        yield from self._await_start()

    # Power.

    def _prepare(self) -> "Steps[None]":
        """The modem may have restarted, and so turned GNSS off, since the last read."""
        yield from super()._ready()
        running = False
        try:
            if self._powered and not self._settings.due:
                running = yield from self._ask(self._fence, at.switch)
        finally:
            self._powered = running
        if not running:
            yield from self._start(False)

    def _start(self, strict: bool = True) -> "Steps[None]":
        """Gets GNSS running with the user's settings. Only if `strict` is their refusal raised."""
        self._powered = False
        self._modem_may_sleep = self._pins["wake"] is not None
        try:
            doubt = self._has_new_rate or self._was_heard and self._unsure
            if doubt and self._port.can_retune:
                # It may have restarted at another baud rate, and is soon too deep asleep to find.
                yield from self._baud().find()
            yield from self._keep_awake()
        except Timeout as silence:
            if not (yield from self._find_modem()):
                raise silence
            yield from self._keep_awake()
        yield from self._power_up()
        try:
            if self._settings.due:
                yield from self._restore()
        except CommandError:
            if strict:
                raise

    def _find_modem(self) -> "Steps[bool]":
        """It may be behind a bridge, or at another rate, where it makes no noise to show that."""
        if self._pins["wake"] is None:  # or there is no bridge
            yield from self._call_bridge()
            for _ in range(self._tries):
                if (yield from self._probe_life(self.timeout_ms)):
                    return True
        if self._link or not self._port.can_retune:  # one search is enough for a dead modem
            return False
        try:
            yield from self._baud().find()
        except Timeout:
            return False
        return True

    def _call_bridge(self) -> "Steps[None]":
        """On DFRobot's board these rouse a silent modem. To a bare one they mean nothing."""
        yield from self._send(b"\r\n")  # ends any noise from a search for the baud rate
        for command in b"AT+powerOn\r\n", b"AT+WakeUp\r\n":
            yield from self._send(command)
            yield from self._port.pause(_BRIDGE_MS)

    def _keep_awake(self) -> "Steps[None]":
        try:
            yield from self._ask(b"AT+QSCLK=0\r\n")
        except CommandError:
            pass  # a bridge or a firmware without it: GNSS may work all the same
        self._modem_may_sleep = False

    def _power_up(self) -> "Steps[None]":
        if not (yield from self._ask(self._fence, at.switch)):
            self._settings.invalidate()
            self._starting = True
            self._interval_ms = 1000
            yield from self._ask(b"AT+QGNSSC=1\r\n")
        yield from self._await_start()
        self._powered = self._was_heard = True

    def _await_start(self) -> "Steps[None]":
        if self._starting:
            yield from self._port.pause(_GNSS_START_MS)
            self._starting = False

    def _doze(self, seconds: int, force: bool) -> "Steps[bool]":
        if self.asleep:
            return True
        can_wake = self._pins["wake"] is not None
        self._modem_may_sleep |= can_wake and not self._powered
        yield from self._ready()  # the end of a read would say that GNSS is on
        self._powered = False
        yield from self._ask(b"AT+QGNSSC=0\r\n")
        self._skip_epoch = True  # the modem may still hold one from before
        if can_wake:  # else a sleeping modem would stay deaf
            yield from self._ask(b"AT+QSCLK=1\r\n")
            self._modem_may_sleep = True
        return True

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps[None]":
        return self._start()

    # Polling. None of this allocates while fixes flow.

    def _note_read(self, ok: bool) -> None:
        self._powered = ok

    def _next_job(self) -> "Steps[object] | None":
        modem = self._modem
        waited = self._port.since(modem.posted_at)
        # Twice an epoch, so as to miss none; but with no time, a repeat would look like news.
        if waited < self._interval_ms // 2 or modem.is_busy():
            return None
        if waited < self._interval_ms and self.fix.time_ms is None:
            return None
        if self._unsure or self._settings.due or not self._powered:
            modem.posted_at = self.clock.ticks_ms()  # so that the tries are spaced as reads are
            return self._start()
        return modem.post(at.READ_ALL)

    def _frame(self, line: bytearray, length: int) -> None:
        if line[0] == 36:  # "$"
            super()._frame(line, length)
        elif not (self._modem.take(line, length) or self._is_claimed(line, length)):
            if self._modem.is_unsolicited(line, length, bool(self._listener)) and self.on_line:
                try:
                    self.on_line(bytes(line[:length]).decode())
                except MemoryError:
                    pass  # the line is lost, but the fixes go on

    def _notice(self, line: bytearray, length: int) -> bool:
        if line.startswith(b"$ANTSTAT1,"):
            state = line[10] ^ 48  # this may come every second, so it is read in place
            if state <= 4 and line.startswith(b",", 11):
                self.antenna = unicore.ANTENNA_STATES[state]
            else:
                self._request("reject")
            return True
        if line.startswith(b"$FAIL") and (self._busy or self._job):
            self._failure = unicore.failure(fields(bytes(line[:length]), 3))
        return False

    def _announce(self, label: int, slots: int, size: int) -> None:
        if self._skip_epoch and self.supply().state != "stopping":
            self._skip_epoch = False
            return self._hide_fix()
        # With no geoid separation, what the BC20 calls altitude is the ellipsoidal height.
        self.fix.alt_ellipsoidal = self.fix.geoid_mm is None
        super()._announce(label, slots, size)


def _carries(baudrate: int, interval_ms: int) -> bool:
    """An epoch is about 900 bytes of 10 bits."""
    return interval_ms == 1000 or interval_ms * baudrate >= 9_000_000
