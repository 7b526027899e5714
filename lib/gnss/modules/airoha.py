"""Quectel LC76G, LC86G and LC29H, which have an Airoha chip and take PAIR commands."""

from .. import const
from ..errors import CommandError, Error, Unsupported
from ..protocols import DONE, FOREIGN, PART, choice, fields, frame, pqtm
from ..protocols import pair_settings as pair
from . import all_rates, read_rates
from ._pair import PairDriver

if False:
    from .._types import Parts, Place, Steps

_BAD_PARAMETER = const(4)  # a refusal's code
_REBOOT_MS = const(1500)  # twice what is reported
_ENGINE_MS = const(2100)  # over 2 s must lie between the engine's start and its stop, either way
_QUERIES = (b"$PAIR051", b"$PAIR063", b"$PAIR067")
_EPOCH_BYTES = (80, 55, 250, 700, 80, 40)  # of each of SENTENCES, with all constellations


class Airoha(PairDriver):
    _unsupported_code = 3  # the variants differ in what they lack
    _restore_last = "interval"  # a short one needs the room that the sentences make
    _i2c_stream = "AirohaStream"
    _baudrates = pair.BAUDRATES
    _wake_command = frame(pair.ENGINE_ON)  # a save that was cut short leaves it off, but listening
    _interval_ms = 1000  # as far as this driver has set it

    def save(self) -> None:
        return self._command(self._save())

    def restart(self, start: str = "hot") -> None:
        command = frame(pair.restart(start))

        def steps() -> "Steps[None]":
            yield from self._ask(command, None, 1)
            if start == "factory":
                self._settings.clear()
                self._interval_ms = 1000
            yield from self._port.pause(_REBOOT_MS)
            if start == "factory":
                yield from self._baud().find(self._usual_baudrate)
            yield from self._ask(self._fence)
            yield from self._restore()

        return self._command(steps())

    def set_baudrate(self, baudrate: int) -> None:
        """Reboots the module, which then keeps this rate."""
        if baudrate != 9600:
            choice("the baud rate", baudrate, sorted(pair.BAUDRATES)[1:])
        change = self._change_baudrate(baudrate)
        if baudrate == 9600:  # fewer sentences are no cure: a reboot brings them back
            raise ValueError("its default sentences would fill 9600 baud: take 19200")

        def steps() -> "Steps[None]":
            if baudrate < self._port.baudrate:
                ms = yield from self._ask(frame(pair.GET_INTERVAL), pair.interval)
                yield from self._check_room(ms, baudrate, {})
            yield from change
            yield from self._prepare()

        return self._command(steps())

    def set_interval(self, ms: int) -> None:
        body = pair.set_interval(ms)

        def steps() -> "Steps[None]":
            yield from self._check_room(ms, self._port.baudrate, {})
            yield from self._set(("interval", lambda: self._change(body, pair.GET_INTERVAL)))
            self._interval_ms = ms

        return self._command(steps())

    def get_interval(self) -> int:
        return self._query(pair.GET_INTERVAL, pair.interval)

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        rates = all_rates(pair.SENTENCES, others, rates)
        settings = [(name, frame(pair.set_rate(name, rate))) for name, rate in rates.items()]
        # The rarest first, so that the line is not full on the way.
        settings.sort(key=lambda setting: -(rates[setting[0]] or 21))

        def steps() -> "Steps[None]":
            yield from self._check_room(self._interval_ms, self._port.baudrate, rates)
            yield from self._set(*settings)

        return self._command(steps())

    def get_sentences(self) -> "dict[str, int]":
        return self._command(self._get_rates())

    def set_constellations(self, *systems: str) -> None:
        body = pair.set_constellations(*systems)
        setting = "systems", lambda: self._change(body, pair.GET_CONSTELLATIONS)
        return self._command(self._set(setting))

    def get_constellations(self) -> "tuple[str, ...]":
        return self._query(pair.GET_CONSTELLATIONS, pqtm.constellations)

    def set_motion(self, model: str) -> None:
        command = frame(pair.set_motion(model))

        def steps() -> "Steps[None]":
            try:
                yield from self._set(("motion", command))
            except CommandError as refusal:
                if refusal.code == _BAD_PARAMETER:
                    raise Unsupported("this module has no %s model" % model)
                raise

        return self._command(steps())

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
            yield from hint.tell(lambda: frame(pair.set_time(hint.utc())))
            if place := hint.place:
                yield from self._ask(frame(pair.set_position(place[0], place[1], accuracy_m)))

        return self._command(steps())

    def _get_rates(self) -> "Steps[dict[str, int]]":
        return read_rates(
            pair.SENTENCES, lambda name: self._ask(frame(pair.get_rate(name)), pair.rate)
        )

    def _check_room(self, ms: int, baudrate: int, changes: "dict[str, int]") -> "Steps[None]":
        """On a full line the module answers late or never, so there would be no way back."""
        if ms < 1000:
            rates = yield from self._get_rates()
            rates.update(changes)
            version = yield from self._ask(self._fence, lambda parts: parts[0])
            is_thrifty = version[:7] in ("LC29HBA", "LC29HCA", "LC29HEA")
            count = 0  # bytes a second
            for name, size in zip(pair.SENTENCES, _EPOCH_BYTES):
                # Those variants send all but RMC and GGA at most once a second.
                every_ms = 1000 if is_thrifty and name not in ("rmc", "gga") else ms
                count += rates[name] and size * 1000 // (every_ms * rates[name])
            if count * 11 > baudrate:  # a byte has 10 bits, and a tenth is left free
                raise ValueError(
                    "at %d ms these sentences would fill %d baud: send fewer,"
                    " as with set_sentences(gsv=10, gsa=10)" % (ms, baudrate)
                )

    def _change(self, body: str, query: str) -> "Steps[None]":
        """Makes a setting that restarts the engine, but only if it differs.

        Otherwise the restart would have the settings restored, and so on for ever.
        """
        wanted = body.split(",")[1:6]

        def holds(values: "list[str]") -> bool:
            return values[:5] == wanted

        if not (yield from self._ask(frame(query), holds)):
            was_due = self._settings.due
            yield from self._ask(frame(body))
            yield from self._port.pause(_REBOOT_MS)
            if not (yield from self._ask(frame(query), holds)):
                if not was_due:
                    self._settings.confirm()
                raise CommandError("the module did not take " + body, None)

    def _save(self) -> "Steps[None]":
        """Above 1 Hz the module saves only with its engine off."""
        if (yield from self._ask(frame(pair.GET_INTERVAL), pair.interval)) >= 1000:
            yield from self._ask(frame(pair.SAVE))
            return
        yield from self._ask(frame(pair.KEEP_LISTENING))
        yield from self._port.pause(_ENGINE_MS)
        # However this ends, the next poll or verb starts the engine.
        self._settings.remember("engine", self._start_engine)
        self._settings.invalidate()
        yield from self._ask(frame(pair.ENGINE_OFF))
        yield from self._ask(frame(pair.SAVE))
        yield from self._start_engine()

    def _start_engine(self) -> "Steps[None]":
        yield from self._port.pause(_ENGINE_MS)
        yield from self._ask(frame(pair.ENGINE_ON))
        self._settings.drop("engine")
        yield from self._port.pause(_REBOOT_MS)

    def _order_baudrate(self, baudrate: int) -> "Steps[None]":
        yield from self._ask(frame(pair.set_baudrate(baudrate)))
        self._settings.invalidate()  # its boot notice will come at the new rate, and may be missed
        try:
            yield from self._ask(frame(pair.REBOOT), None, 1)
        except Error:
            pass  # the rate at which it talks next tells more than its answer

    def _match(self, command: bytes, sentence: bytes, parts: "Parts") -> int:
        """A query is acknowledged first, and then repeated with its values."""
        if command[:8] not in _QUERIES:
            return super()._match(command, sentence, parts)
        if sentence.startswith(command[:-5] + b","):
            parts[:] = fields(sentence, 9)[len(fields(command)) :]
            return DONE
        return PART if super()._match(command, sentence, []) else FOREIGN
