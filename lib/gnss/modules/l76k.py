"""Quectel L76K and L26K (AT6558). PCAS commands get no reply, so CASIC confirms what it can."""

from .._port import const
from ..errors import CommandError, Timeout
from ..protocols import casic, pcas
from ..protocols.nmea import fields, frame
from ._driver import Driver

if False:
    from typing import Any

    from ..receiver import Steps

_SENTENCE = const(1)
_FOREIGN = const(0)
_PART = const(1)
_DONE = const(2)

_PCAS_MS = const(250)  # the pause that the module needs after one
_BOOT_MS = const(1000)
_FAST_BAUDRATE = const(115200)
_ANTENNA_TEXTS = ((b"OK*", "ok"), (b"OPEN*", "open"), (b"SHORT*", "short"), (b"", "unknown"))


class L76K(Driver):
    timeout_ms = 5000  # at 9600 baud a reply can queue for over 4 s behind the sentences
    _fence = casic.GET_PORTS

    def __init__(self, *args: "Any", **kwargs: "Any") -> None:
        super().__init__(*args, **kwargs)
        self._fast = False  # the interval is below 1000 ms
        self._forced = False

    def version(self) -> str:
        return self._run(self._ask(frame(pcas.VERSION), lambda parts: parts[0]))

    def save(self) -> None:
        return self._run(self._apply(pcas.SAVE))

    def restart(self, start: str = "hot") -> None:
        return self._run(self._restart(self._tell(pcas.restart(start)), start == "factory"))

    def clear(self, *data: str, reset: str = "software", start: str = "hot") -> None:
        """Restarts without the named stored data."""
        steps = self._clear(casic.clear(data, reset, start), reset)
        return self._run(self._restart(steps, "settings" in data or start == "factory"))

    def set_baudrate(self, baudrate: int) -> None:
        from ._link import change_baudrate

        pcas.set_baudrate(baudrate)
        if self._fast and baudrate != _FAST_BAUDRATE:
            raise ValueError("the present interval needs 115200 baud: set_interval(1000) first")
        return self._run(change_baudrate(self, baudrate))

    def set_interval(self, ms: int, force: bool = False) -> None:
        """Below 1000 ms the manual asks for 115200 baud, and one sentence unless `force`."""
        command = casic.set_interval(ms)
        if ms < 1000 and self._baudrate < _FAST_BAUDRATE * 49 // 50:
            raise ValueError("%d ms needs 115200 baud: set_baudrate(115200) first" % ms)
        return self._run(self._set_interval(command, ms < 1000, force))

    def get_interval(self) -> int:
        return self._run(self._ask(casic.GET_INTERVAL, casic.interval))

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        rates = self._rates(pcas.SENTENCES, others, rates)
        pcas.set_rates(**rates)
        return self._run(self._set_sentences(rates))

    def get_sentences(self) -> "dict[Any, int]":
        return self._run(self._ask(casic.GET_RATES, casic.rates))

    def set_message(self, message: "Any", rate: "int | str") -> None:
        """Sets the rate of any message, by name or (class, id), or asks for it "once"."""
        command = casic.set_rate(message, rate)
        return self._run(self._ask(command) if rate == "once" else self._set((message, command)))

    def set_constellations(self, *systems: str) -> None:
        return self._run(self._set(("systems", pcas.set_constellations(*systems))))

    def get_port(self) -> "dict[str, Any]":
        # The module also reports a second port that the L76K does not have.
        return self._run(self._ask(casic.GET_PORTS, lambda parts: _port_zero(casic.ports(parts))))

    def set_protocols(self, *protocols: str) -> None:
        from ._link import nearest

        if "binary_in" not in protocols or "binary_out" not in protocols:
            raise ValueError('this driver needs "binary_in" and "binary_out" to confirm commands')
        casic.set_port(nearest(self._baudrate), protocols)
        return self._run(self._set(("protocols", protocols)))

    def _apply(self, setting: "Any") -> "Steps":
        """A setting is a packet, a PCAS body, the sentences' rates, or the port's protocols."""
        if isinstance(setting, tuple):
            from ._link import nearest

            setting = casic.set_port(nearest(self._baudrate), setting)
        if isinstance(setting, bytes):
            yield from self._ask(setting)
        elif isinstance(setting, str):
            yield from self._tell(setting)
            yield from self._ask(self._fence)  # all that can be confirmed: that it listens
        else:
            for _ in range(self._tries):
                yield from self._tell(pcas.set_rates(**setting))
                rates = yield from self._ask(casic.GET_RATES, casic.rates)
                if all(rates.get(name, rate) == rate for name, rate in setting.items()):
                    return
            raise CommandError("the module did not take the rates", None)

    def _tell(self, body: str) -> "Steps":
        yield from self._send(frame(body))
        yield from self._pause(_PCAS_MS)

    def _order_baudrate(self, baudrate: int) -> "Steps":
        return self._tell(pcas.set_baudrate(baudrate))

    def _check_one_sentence(self, changes: "dict[str, int]") -> "Steps":
        rates = yield from self._ask(casic.GET_RATES, casic.rates)
        rates.update(changes)
        if sum(1 for name in pcas.SENTENCES[:-1] if rates.get(name)) > 1:
            raise ValueError(
                "below 1000 ms only one sentence may be on: set_sentences(rmc=1, others=0)"
            )

    def _set_interval(self, command: bytes, fast: bool, force: bool) -> "Steps":
        if fast and not force:
            yield from self._check_one_sentence({})
        yield from self._set(("interval", command))
        self._fast, self._forced = fast, force

    def _set_sentences(self, rates: "dict[str, int]") -> "Steps":
        if self._fast and not self._forced:
            yield from self._check_one_sentence(rates)
        for key, earlier in self._settings:
            if key == "sentences":
                rates = dict(list(earlier.items()) + list(rates.items()))
        yield from self._set(("sentences", rates))

    def _clear(self, command: bytes, reset: str) -> "Steps":
        try:
            yield from self._ask(command, tries=1)
        except Timeout:
            if reset != "hardware":  # which may well cut off its own acknowledgement
                raise

    def _restart(self, command: "Steps", factory: bool) -> "Steps":
        from ._link import find

        yield from command
        if factory:
            self._settings = []
            self._chosen_baudrate = 0
            self._fast = False
        yield from self._pause(_BOOT_MS)
        yield from find(self)
        yield from self._restore()

    def _doze(self, seconds: int, force: bool) -> "Steps":
        from .._power import drive

        yield
        return drive(self, "wake", 0)

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps":
        from .._power import await_sentence, drive

        drive(self, "wake", 1)
        self._forgot |= self._pins["power"] is not None
        before = self.stats.bytes
        try:
            # Having forgotten a chosen baud rate, it talks at another: `_restore` looks for that.
            if not (heard or self._forgot and self._chosen_baudrate):
                yield from await_sentence(self, timeout_ms)
        except Timeout:
            if self.stats.bytes == before or not hasattr(self.uart, "init"):
                raise
            from ._link import find

            yield from find(self)  # it kept a rate that this program has not set yet
        if self._forgot:
            yield from self._restore()

    def _answer(self, command: bytes, got: bytes, parts: "list[Any]") -> int:
        part: "Any" = None
        if command[0] == got[0]:
            part = casic.reply(command, got) if got[0] == 0xBA else pcas.version(fields(got))
        if part is None:
            return _FOREIGN
        if part is not True:
            parts.append(part)
        return _PART if isinstance(part, bytes) else _DONE

    def _unasked(self, kind: int, length: int) -> None:
        line = self._line
        if kind == _SENTENCE and line.startswith(b"TXT,", 3):
            # This comes every second, so it is read in place: "$GPTXT,01,01,01,ANTENNA OK*35".
            at = line.find(b",ANTENNA ", 0, length)
            for text, state in _ANTENNA_TEXTS:
                if at > 0 and line.startswith(text, at + 9):
                    self.antenna = state
                    break
            if line.find(b",MA=", 0, length) > 0:  # the first line after a start
                self._forgot = True
        super()._unasked(kind, length)


def _port_zero(ports: "dict[int, Any]") -> "dict[str, Any]":
    if 0 not in ports:
        raise ValueError("no port 0")
    return ports[0]


L26K = L76K
