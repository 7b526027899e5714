"""Quectel BC20: an NB-IoT modem whose GNSS receiver speaks only when asked, through AT commands."""

from .._lines import Lines
from .._port import const
from ..errors import CommandError, Timeout, Unsupported
from ..protocols import at, unicore
from ..protocols.nmea import choice, fields
from ._driver import Driver

if False:
    from collections.abc import Callable
    from typing import Any

    from ..receiver import Steps

_SENTENCE = const(1)
_AT = const(6)
_END = const(7)
_OUTSIDE = const(11)
_LINE = const(12)
_GEOID_SLOT = const(17)
_DOLLAR = const(36)
_PLUS = const(43)

_FOREIGN = const(0)
_PART = const(1)
_DONE = const(2)

_GNSS_START_MS = const(3000)
_PULSE_MS = const(50)
_ANTENNA_STATES = ("unknown", "unknown", "ok", "short", "open")
_CARRIER = b'AT+QGNSSCMD=0,"'


class BC20(Driver):
    _baudrate = 115200
    _fence = at.get_switch("C")
    timeout_ms = 3000

    def __init__(
        self, *args: "Any", on_line: "Callable[[str], object] | None" = None, **kwargs: "Any"
    ) -> None:
        super().__init__(*args, **kwargs)
        self.on_line = on_line
        self.fix.alt_ellipsoidal = False
        self._lines = Lines(self._memory)
        self._powered = False  # as far as is known
        self._was_up = False
        self._reading = False  # the driver's own AT+QGNSSRD? awaits its end
        self._read_at = self._clock.ticks_ms() - 1000 & 0x3FFFFFFF
        self._interval_ms = 1000
        self._skip_epoch = False
        self._modem_may_sleep = False
        self._tap: "bytearray | None" = None

    def __getattr__(self, name: str) -> "Any":
        """The rarer verbs and outputs are in a file of their own, to spare RAM."""
        if name[0] == "_" or name == "age_ms":
            return super().__getattr__(name)
        from ._bc20_extra import attribute

        return attribute(self, name) or super().__getattr__(name)

    def at(self, command: str, timeout_ms: int = 5000) -> "list[str]":
        """Sends the application's own AT command, once, and gives the lines before its OK."""
        return self._run(self._at(at.line(command), timeout_ms))

    def send(self, body: str) -> None:
        return self._run(self._gnss(at.unicore(body), tries=1))

    def version(self) -> str:
        return self._query(unicore.VERSION, unicore.version)

    def restart(self, start: str = "hot", reset: str = "software") -> None:
        if start == "factory":
            raise Unsupported("the BC20 has no factory start")
        return self._run(self._restart(at.unicore(unicore.restart(start, reset))))

    def set_baudrate(self, baudrate: int) -> None:
        from ._link import BAUDRATES, change_baudrate

        choice("the baud rate", baudrate, BAUDRATES)
        return self._run(change_baudrate(self, baudrate))

    def set_interval(self, ms: int) -> None:
        body = unicore.set_navigation(ms or 0)
        if ms * self._baudrate < 9_000_000:  # an epoch is about 900 bytes of 10 bits
            raise ValueError("%d ms needs a faster line: set_baudrate(115200) first" % ms)
        return self._run(self._set(("interval", body)))

    def get_interval(self) -> int:
        return self._query(unicore.GET_NAVIGATION, unicore.interval)

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        rates = self._rates(unicore.SENTENCES, others, rates)
        settings = [(name, unicore.set_rate(name, rate)) for name, rate in rates.items()]
        for name, rate in rates.items():
            if rate and name.startswith("nav"):
                self._decode_output(name)
        return self._run(self._set(*settings))

    def get_sentences(self) -> "dict[str, int]":
        return self._run(self._read_rates())

    def set_constellations(self, *systems: str) -> None:
        return self._run(self._set(("systems", unicore.set_constellations(*systems))))

    def get_constellations(self) -> "tuple[str, ...]":
        return self._query(unicore.GET_CONSTELLATIONS, unicore.constellations)

    def _decode_output(self, name: str) -> None:
        getattr(self, name)  # the first look at an output adds its row

    # Exchanges.

    def _query(self, body: str, decode: "Any") -> "Any":
        return self._run(self._get(body, decode))

    def _get(self, body: str, decode: "Any") -> "Steps":
        return self._gnss(at.unicore(body), lambda parts: decode(parts[0]))

    def _gnss(self, command: bytes, decode: "Any" = None, tries: int = 0) -> "Steps":
        """An exchange that needs the GNSS receiver to be running."""
        yield from super()._ready()
        if not self._powered:
            yield from self._power_up()
        return (yield from self._ask(command, decode, tries))

    def _at(self, command: bytes, timeout_ms: int) -> "Steps":
        yield from self._ready()
        if self._unsure:
            yield from self._ask(self._fence)
        lines = yield from self._try(command, list, timeout_ms)
        self._unsure = False
        return [line.decode() for line in lines]

    def _read_rates(self) -> "Steps":
        rates = {}
        for name in unicore.SENTENCES:
            rates[name] = yield from self._get(unicore.get_rate(name), unicore.rate)
        return rates

    def _apply(self, body: str) -> "Steps":
        """No reply to a setting is documented, so each is read back."""
        asked = body.split(",")
        query = unicore.query_for(body)
        resets = asked[0] == unicore.GET_CONSTELLATIONS
        if resets and (yield from self._get(query, lambda got: unicore.agrees(asked, got))):
            return
        yield from self._gnss(at.unicore(body))
        if resets:
            yield from self._pause(_GNSS_START_MS)
        if not (yield from self._get(query, lambda got: unicore.agrees(asked, got))):
            raise CommandError("the receiver did not take " + body, None)
        if asked[0] == unicore.GET_NAVIGATION and asked[2]:
            self._interval_ms = int(asked[2])

    def _restart(self, command: bytes) -> "Steps":
        yield from self._gnss(command, tries=1)
        yield from self._pause(_GNSS_START_MS)
        yield from self._restore()

    def _order_baudrate(self, baudrate: int) -> "Steps":
        try:
            yield from self._ask(at.line("AT+IPR=%d" % baudrate), tries=1)
        except Timeout:
            pass  # the OK may have come at the new rate

    def _ready(self) -> "Steps":
        """The modem answers while GNSS sleeps, but only one command at a time."""
        if self._pins["power"] is not None:
            yield from super()._ready()
        while self._reading and self._since(self._read_at) < self.timeout_ms:
            yield
        self._unsure |= self._reading
        self._reading = False
        if self._modem_may_sleep:
            yield from self._wake_modem()

    def _answer(self, command: bytes, got: bytes, parts: "list[Any]") -> int:
        if got == command[:-2]:  # the echo
            return _PART
        decode = self._exchange and self._exchange[1]
        if command.startswith(_CARRIER) and decode is not list:
            # A query's values may come before or after the OK, which is noted as None.
            if got[0] == _DOLLAR:
                asked = fields(command[len(_CARRIER) :]) if decode else [""]
                values = unicore.reply(asked, fields(got))
                if values is None or not decode:
                    return _FOREIGN
                parts.insert(0, values)
            elif not at.is_final(got):
                return _FOREIGN
            else:
                parts.append(None)
            return _DONE if None in parts and (parts[0] or not decode) else _PART
        if at.is_final(got):
            # A query's OK counts only after its value: alone, it is a late one.
            return _DONE if parts or command != self._fence else _FOREIGN
        name = got.split(b":")[0]
        if got[0] == _DOLLAR or got[0] == _PLUS and name not in command.upper():
            return _FOREIGN
        if got[0] == _PLUS or decode is list:
            parts.append(got)
            return _PART
        return _FOREIGN

    # Power.

    def _wake_modem(self) -> "Steps":
        from .._power import drive

        for level in 1, 0, 1:  # a falling edge on PSM_EINT
            drive(self, "wake", level)
            yield from self._pause(_PULSE_MS)

    def _power_up(self) -> "Steps":
        self._modem_may_sleep = self._pins["wake"] is not None
        try:
            yield from self._ask(b"AT+QSCLK=0\r\n")
        except CommandError:
            pass  # a bridge or a firmware without it: GNSS may work all the same
        self._modem_may_sleep = False
        if not (yield from self._ask(self._fence, at.switch)):
            yield from self._ask(at.set_switch("C", True))
            self._forgot = True
            self._interval_ms = 1000
            yield from self._pause(_GNSS_START_MS)
        self._powered = self._was_up = True
        if self._forgot:
            yield from self._restore()

    def _start(self) -> "Steps":
        """Powers GNSS up, on a modem that may have restarted at another baud rate."""
        try:
            yield from self._power_up()
        except Timeout:
            if not (self._was_up or self._chosen_baudrate) or not hasattr(self.uart, "init"):
                raise
            from ._link import find

            yield from find(self)
            yield from self._power_up()

    def _doze(self, seconds: int, force: bool) -> "Steps":
        if self.asleep:
            return True
        self._modem_may_sleep |= not self._powered and self._pins["wake"] is not None
        self._powered = False
        yield from self._ask(at.set_switch("C", False))
        self._skip_epoch = True  # the modem may still hold one from before
        if self._pins["wake"] is not None:  # without it, a sleeping modem would stay deaf
            yield from self._ask(b"AT+QSCLK=1\r\n")
            self._modem_may_sleep = True
        return True

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps":
        return self._start()

    # Polling. None of this allocates while fixes flow.

    def _look_after(self) -> None:
        waited = self._since(self._read_at)
        if self._reading:
            if waited >= self.timeout_ms:
                self._reading = self._powered = False
                self._unsure = True
        elif waited >= self._interval_ms // 2:  # twice an epoch, so as to miss none
            self._read_at = self._clock.ticks_ms()
            if not self._powered or self._unsure:
                self._job = self._start()
                return
            self._reading = True
            sent = self.uart.write(at.READ_ALL) or 0
            if sent < len(at.READ_ALL):
                self._job = self._write(at.READ_ALL[sent:])

    def _step(self, data: "bytes | bytearray | memoryview") -> int:
        memory = self._memory
        start = memory[_AT]
        if self._lines.size and not self._pending and start < memory[_END]:
            result = _OUTSIDE
            self._frame(result, 0)
        else:
            result = super()._step(data)
        if self._tap is not None:
            self._tap += data[start : memory[_AT]]
        return result

    def _frame(self, kind: int, length: int) -> None:
        line = self._line
        if kind == _OUTSIDE:
            kind, line = _LINE, self._lines.text
            length = self._lines.read(self._ring.buffer)
            if not length:
                return
            ok = length == 2 and line.startswith(b"OK")
            if self._reading and (ok or line.find(b"ERROR", 0, length) in (0, 5)):
                self._reading = False
                self._powered = ok
                self.flush()
                return
            if length == 11 and line.startswith(b"AT+QGNSSRD?") and self._reading:
                return
        elif kind == _SENTENCE and line.startswith(b"$ANTSTAT1,") and line[10] ^ 48 < 5:
            self.antenna = _ANTENNA_STATES[line[10] ^ 48]
            if not self._exchange:
                return
        super()._frame(kind, length)

    def _frame_bytes(self, kind: int, length: int) -> bytes:
        if kind == _LINE:
            return bytes(self._lines.text[:length])
        return super()._frame_bytes(kind, length)

    def _unasked(self, kind: int, length: int) -> None:
        if kind != _LINE:
            super()._unasked(kind, length)
        elif self.on_line:
            self.on_line(self._frame_bytes(kind, length).decode())

    def _announce(self) -> None:
        fix = self.fix
        if self._skip_epoch:
            self._skip_epoch = self._fresh = fix.valid = False
            fix._have = 0
            return
        # With no geoid separation, what the BC20 calls altitude is the ellipsoidal height.
        fix.alt_ellipsoidal = not fix._have >> _GEOID_SLOT & 1
        super()._announce()
