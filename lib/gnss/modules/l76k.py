"""Quectel L76K and L26K (AT6558). PCAS commands get no reply, so settings are read back."""

from .. import _WRAP, const
from .._stream import setting
from ..errors import CommandError, Timeout, Unsupported, require
from ..protocols import DONE, FOREIGN, casic, choice, fields, frame, pcas
from . import Driver, all_rates

if False:
    from types import ModuleType

    from .._types import Message, Parts, Steps

_PCAS_MS = const(250)  # the pause that the module needs after one
_BOOT_MS = const(1000)
_DEAF_MS = const(3000)  # for so long after a start, it may ignore PCAS commands
_ASK_AGAIN_MS = const(400)
_EPOCH_MS = const(1500)  # a module that sends every epoch is heard in this time
_PCAS04_TRIES = const(3)
_FAST_BAUDRATE = const(115200)
_GET_CONSTELLATIONS = frame(pcas.GET_CONSTELLATIONS)


def _extra() -> "ModuleType":
    """The builders that few programs need."""
    from ..protocols import casic_extra

    return casic_extra


class L76K(Driver):
    timeout_ms = 8000  # at 9600 baud a reply can queue for about 6 s behind the sentences
    _fence = casic.GET_PORTS

    def _set_up(self) -> None:
        super()._set_up()
        self._fast = False  # the interval is below 1000 ms
        self._forced = False
        self._suspect_start()  # a module is often switched on with its board

    def version(self) -> str:
        return self._command(self._ask(frame(pcas.VERSION), lambda parts: parts[0]))

    def save(self) -> None:
        return self._command(self._tell(pcas.SAVE))

    def restart(self, start: str = "hot") -> None:
        order = self._tell(pcas.restart(start), False)
        return self._command(self._restart(order, start == "factory"))

    def clear(self, *data: str, kind: str = "software", start: str = "hot") -> None:
        """Restarts without the named stored data, by a colder start than `start` if need be."""
        start, command = _extra().clearing_start(data, kind, start)

        def order() -> "Steps[None]":
            yield from self._sync_replies()
            try:
                yield from self._repeat(command, None, 1)
            except Timeout:
                if kind != "hardware":  # which may well cut off its own acknowledgement
                    raise

        return self._command(self._restart(order(), start == "factory"))

    def set_baudrate(self, baudrate: int) -> None:
        pcas.set_baudrate(baudrate)
        require(not self._fast or baudrate == _FAST_BAUDRATE, "the baud rate", baudrate)
        return self._command(self._change_baudrate(baudrate))

    def set_interval(self, ms: int, force: bool = False) -> None:
        """Below 1000 ms the manual asks for 115200 baud, and one sentence unless `force`."""
        command = casic.set_interval(ms)
        choice("force", force, (False, True))
        if ms < 1000 and self._port.baudrate < _FAST_BAUDRATE * 49 // 50:
            raise self._baud().too_slow(ms, "115200 baud")

        def steps() -> "Steps[None]":
            if ms < 1000 and not force:
                yield from self._allow_one_sentence({})
            yield from self._set(("interval", command))
            self._fast, self._forced = ms < 1000, force

        return self._command(steps())

    def get_interval(self) -> int:
        return self._command(self._ask(casic.GET_INTERVAL, casic.interval))

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        rates = all_rates(pcas.SENTENCES, others, rates)
        return self._command(self._set_sentences(pcas.set_rates(**rates), rates))

    def get_sentences(self) -> "dict[str, int]":
        return self._command(self._ask(casic.GET_RATES, _named_rates))

    def set_message(self, message: "Message", rate: "int | str") -> None:
        """Sets the rate of any message, by name or (class, id), or asks for it "once"."""
        command = casic.set_rate(message, rate)

        def steps() -> "Steps[None]":
            if rate == "once":  # a repeat would give it twice
                yield from self._ask(command, None, 1)
                return
            rates = casic.rates([command[6:-4]])  # one entry, under the name that it has if any
            if self._fast and not self._forced:
                yield from self._allow_one_sentence(rates)
            yield from self._set((list(rates)[0], command))

        return self._command(steps())

    def get_messages(self) -> "dict[Message, int]":
        """The rate of every message, by its name or else by (class, id)."""
        return self._command(self._ask(casic.GET_RATES, casic.rates))

    def set_constellations(self, *systems: str) -> None:
        body = pcas.set_constellations(*systems)
        wanted = set(systems) & set(pcas.SYSTEMS)
        return self._command(self._set(("systems", lambda: self._choose(body, wanted))))

    def get_constellations(self) -> "tuple[str, ...]":
        """QZSS is always on, and is not listed."""
        return self._command(self._ask(_GET_CONSTELLATIONS, lambda parts: parts[0]))

    def get_port(self) -> "dict[str, object]":
        return self._command(self._ask(casic.GET_PORTS, _extra().port_zero))

    def set_protocols(self, *protocols: str) -> None:
        _extra().check_protocols(protocols)

        def apply() -> "Steps[None]":  # the packet also holds the baud rate, which may change
            baudrate = yield from self._line_baudrate()
            yield from self._ask(_extra().set_port(baudrate, protocols))

        return self._command(self._set(("protocols", apply)))

    def _tell(self, body: str, check: bool = True) -> "Steps[None]":
        yield from self._await_pcas()
        yield from self._sync_replies()  # half of a cancelled packet would swallow the sentence
        yield from self._port.write(frame(body), self.timeout_ms)
        yield from self._port.pause(_PCAS_MS)
        if check:
            yield from self._ask(self._fence)  # all that can be confirmed: that it listens

    def _suspect_start(self) -> None:
        self._started_at = self.clock.ticks_ms() & _WRAP  # -1 once it is known to take PCAS

    def _await_pcas(self) -> "Steps[None]":
        """After a start, waits until a PCAS query is answered or the deaf time is surely over."""
        yield from self._sync_replies()
        while self._started_at >= 0 and self._port.since(self._started_at) < _DEAF_MS:
            try:
                yield from self._try(_GET_CONSTELLATIONS, None, _ASK_AGAIN_MS)
                break
            except Timeout:
                pass
        self._started_at = -1

    def _choose(self, body: str, wanted: "set[str]") -> "Steps[None]":
        for attempt in range(_PCAS04_TRIES):
            yield from self._tell(body, False)
            if not (yield from self._ask(self._fence, casic.sends_text)):
                return  # the list would come as a sentence
            yield from self._port.pause(attempt * _EPOCH_MS)  # it may not follow at once
            if (yield from self._ask(_GET_CONSTELLATIONS, lambda parts: set(parts[0]))) == wanted:
                return
        # The list may not follow until a restart, but the satellites in view do.
        if {satellite.system for satellite in self.sky} & set(pcas.SYSTEMS) != wanted:
            raise CommandError("the module did not take the constellations", None)

    def _order_baudrate(self, baudrate: int) -> "Steps[None]":
        return self._tell(pcas.set_baudrate(baudrate), False)

    def _line_baudrate(self) -> "Steps[int]":
        """Unless the UART tells its rate, the Port's figure may be only the usual one."""
        from .._stream.baud import nearest

        if setting(self.uart, "baudrate"):
            return nearest(self._port.baudrate)
        baudrate = (yield from self._ask(casic.GET_PORTS, _extra().port_zero))["baudrate"]
        return baudrate

    def _allow_one_sentence(self, changes: "dict[str, int] | dict[Message, int]") -> "Steps[None]":
        rates = yield from self._ask(casic.GET_RATES, casic.rates)
        rates.update(changes)
        names = [name for name in pcas.SENTENCES[:-1] if rates.get(name)]
        require(len(names) <= 1, "the sentences", names)

    def _set_sentences(self, body: str, rates: "dict[str, int]") -> "Steps[None]":
        if self._fast and not self._forced:
            yield from self._allow_one_sentence(rates)
        for _ in range(self._tries):
            yield from self._tell(body, False)
            found = yield from self._ask(casic.GET_RATES, casic.rates)
            if all(found.get(name, rate) == rate for name, rate in rates.items()):
                break
        else:
            raise CommandError("the module did not take the rates", None)
        # Remembered one by one, and as `set_message` would, so that the latest of either stands.
        for name, rate in rates.items():
            if name != "antenna":
                self._settings.remember(name, casic.set_rate(name, rate))
        if "antenna" in rates:  # which has no CASIC id
            body = pcas.set_rates(antenna=rates["antenna"])
            self._settings.remember("antenna", lambda: self._tell(body))

    def _restart(self, order: "Steps[None]", factory: bool) -> "Steps[None]":
        if factory and not self._port.can_retune:
            if (yield from self._line_baudrate()) != self._usual_baudrate:
                raise Unsupported(
                    "the module would go back to 9600 baud, and this UART cannot follow"
                )
        yield from order
        if factory:
            self._settings.clear()
            self._fast = False
        yield from self._port.pause(_BOOT_MS)
        yield from self._baud().find()
        yield from self._sync_replies()  # it talks, but does it listen?
        yield from self._restore()

    def _restore(self, lost: bool = False) -> "Steps[None]":
        self._suspect_start()
        return super()._restore(lost)

    def _doze(self, seconds: int, force: bool) -> "Steps[bool]":
        yield
        return self.supply().drive("wake", 0)

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps[None]":
        # It may have forgotten a chosen baud rate, and restoring that begins with a search.
        heard = heard or self._link in self._settings
        self.supply().drive("wake", 1)
        return super()._rouse(timeout_ms, heard)

    def _match(self, command: bytes, got: bytes, parts: "Parts") -> int:
        if command[0] != got[0]:
            return FOREIGN
        if got[0] == 0xBA:
            return casic.reply(command, got, parts)
        decode = pcas.constellations if command == _GET_CONSTELLATIONS else pcas.version
        answer = decode(fields(got, 5))
        if answer is None:
            return FOREIGN
        parts.append(answer)
        return DONE

    def _notice(self, line: bytearray, length: int) -> bool:
        """Texts come every second, so they are read in place: "$GPTXT,01,01,01,ANTENNA OK*35"."""
        if line.startswith(b"$") and line.startswith(b"TXT,", 3):
            at = line.find(b",ANTENNA ", 0, length) + 9
            if at >= 9:
                self._read_antenna(line, at)
            elif line.find(b",MA=", 0, length) > 0:  # the first line after a start
                self._settings.invalidate()
        return False


def _named_rates(payloads: "list[bytes]") -> "dict[str, int]":
    return {name: rate for name, rate in casic.rates(payloads).items() if isinstance(name, str)}


L26K = L76K
