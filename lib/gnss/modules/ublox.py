"""u-blox generations 6 to 10. The answer to MON-VER chooses the builders of the settings."""

from .. import const
from .._stream import setting
from ..errors import CommandError, Timeout, Unsupported
from ..protocols import DONE, choice, ubx, within
from . import Driver, all_rates, read_rates

if False:
    from collections.abc import Callable
    from types import ModuleType

    from .._types import Decoder, Matcher, Parts, Place, Steps, T

_KEPT_BYTES = const(256)  # the parser skips a longer packet
_LONGEST_VERSION = const(1024)
_EPOCH_GAP_MS = const(1200)  # longer than the usual pause between epochs
_SWITCH_MS = const(200)  # for a port to take new settings
_RESTART_MS = const(1000)  # also after a change of constellations
_BURST_MS = const(900)  # packets further apart belong to different epochs
_BURSTS = const(3)  # of UBX with no sentence between them: then NMEA is off
_SILENT_MS = const(6000)  # longer than the longest interval
_LONGEST_SLEEP_S = const(1_036_800)  # 12 days


def _extra() -> "ModuleType":
    """The builders that not every program needs."""
    from ..protocols import ubx_extra

    return ubx_extra


class UBlox(Driver):
    timeout_ms = 2000  # at 9600 baud a reply can queue behind a whole epoch
    generation: "int | None" = None  # known after the first command
    _fence = ubx.VERSION
    _has_timer = True
    _wakes_at_power_on = True  # but a byte on the UART wakes only most units
    _floats_pins = True  # driving RESET_N low instead would cost the hot start
    _listen_ms = 0  # a byte ends backup mode
    _restore_first = "nmea"  # so that the user's own rates stand
    _restore_last = "interval"  # a short one needs the room that the sentences make
    _i2c_stream = "UBloxStream"
    _interval_ms = 1000  # as far as this driver has set it

    def _set_up(self) -> None:
        super()._set_up()
        self._need_fence()  # which is MON-VER, so the first command learns the generation
        self._port_id = 0 if self._port.is_bus else 1  # the module's numbers for I2C and its UART
        self._rates: "dict[str, int]" = {}  # that the user has set
        self._packets = self._sentences = self._bursts = 0
        self._burst_at = self.clock.ticks_ms()

    def version(self) -> str:
        def steps() -> "Steps[str]":
            yield from self._sync_replies(True)
            return self._firmware

        return self._command(steps())

    def get_antenna(self) -> str:
        """Asks, since the module tells `antenna` only when it starts and when that changes."""

        def steps() -> "Steps[str]":
            yield from self._sync_replies()
            command = _extra().get_antenna(self.generation)
            state = yield from self._get(command, _extra().antenna, self.generation)
            self.antenna = state
            return state

        return self._command(steps())

    def save(self) -> None:
        return self._command(self._store(True))

    def restart(self, start: str = "hot") -> None:
        choice("the start", start, "hot warm cold factory".split())
        if start == "factory" and self._port_id and not self._port.can_retune:
            raise Unsupported("the module may change its baud rate, and this UART cannot follow")

        def steps() -> "Steps[None]":
            yield from self._sync_replies(True)  # the command has no reply, so see that it listens
            if start == "factory":
                yield from self._store(False)
                self._settings.clear()
                self._rates, self._interval_ms = {}, 1000
            yield from self._send(_extra().restart(start))
            yield from self._port.pause(_RESTART_MS)
            if start == "factory":
                yield from self._baud().find()
            yield from self._sync_replies()

        return self._command(steps())

    def set_baudrate(self, baudrate: int) -> None:
        choice("the baud rate", baudrate, (4800, 9600, 19200, 38400, 57600, 115200))
        change = self._change_baudrate(baudrate)

        def steps() -> "Steps[None]":
            if baudrate < self._port.baudrate:
                yield from self._check_room((yield from self._get_interval()), baudrate, {})
            yield from change

        return self._command(steps())

    def set_interval(self, ms: int) -> None:
        within("the interval", ms, 50, 5000)

        def steps() -> "Steps[None]":
            builders = yield from self._builders()
            yield from self._check_room(ms, self._port.baudrate, {})
            yield from self._set(("interval", builders.set_interval(ms)))
            self._interval_ms = ms

        return self._command(steps())

    def get_interval(self) -> int:
        return self._command(self._get_interval())

    def set_sentences(self, others: "int | None" = None, **rates: int) -> None:
        for name, rate in all_rates(ubx.SENTENCES, others, rates).items():
            choice("a sentence", name, ubx.SENTENCES)
            within(name, rate, 0, 255)

        def steps() -> "Steps[None]":
            builders = yield from self._builders()
            yield from self._check_room(self._interval_ms, self._port.baudrate, rates)
            # The rarest first, so that the line is not full on the way.
            for name, rate in sorted(rates.items(), key=lambda item: -(item[1] or 256)):
                yield from self._set((name, builders.set_rate(name, rate, self._port_id)))
                self._rates[name] = rate
            if any(rates.values()) and (yield from self._is_silent()):
                yield from self._set(("output", self._allow_nmea))

        return self._command(steps())

    def get_sentences(self) -> "dict[str, int]":
        return self._command(self._get_rates())

    def set_constellations(self, *systems: str) -> None:
        for name in systems or ("",):
            choice("a constellation", name, ubx.SYSTEMS)
        return self._command(self._set(("systems", lambda: self._choose(systems))))

    def get_constellations(self) -> "tuple[str, ...]":
        def steps() -> "Steps[tuple[str, ...]]":
            found = (yield from self._get_systems())[0]
            return tuple(name for name in ubx.SYSTEMS if found.get(name))

        return self._command(steps())

    def set_motion(self, model: str) -> None:
        from ..protocols.aiding import MOTIONS

        # "balloon" is the airborne model for less than 1 g.
        number = (0, 2, 3, 4, 5, 6)[choice("the model", model, MOTIONS)]

        def steps() -> "Steps[None]":
            builders = yield from self._builders()
            yield from self._set(("motion", builders.set_motion(number)))

        return self._command(steps())

    def assist(
        self,
        unix_time: int,
        position: "Place | None" = None,
        *,
        accuracy_s: int = 2,
        accuracy_m: int = 10_000,
    ) -> None:
        from ..protocols import ubx_aiding
        from ._hint import Hint

        hint = Hint(self, unix_time, position, accuracy_s, accuracy_m, True)
        place = hint.place

        def steps() -> "Steps[None]":
            yield from self._sync_replies(True)
            is_old = self.generation in (6, 7)
            if self.generation == 8:
                command = yield from self._get(ubx_aiding.GET_OPTIONS, ubx_aiding.acknowledge)
                yield from self._ask(command)
            elif not is_old:
                yield from self._ask(ubx_aiding.ACKNOWLEDGE)
            yield from self._sync_replies()
            if is_old:  # it never answers
                command = ubx_aiding.old_start(hint.unix_time(), place, accuracy_s, accuracy_m)
                return (yield from self._send(command))
            command = ubx_aiding.time(hint.utc(), accuracy_s)
            yield from self._ask(command, None, 1, ubx_aiding.reply)  # a repeat would be late
            if place:
                command = ubx_aiding.position(place, accuracy_m)
                yield from self._ask(command, None, 0, ubx_aiding.reply)

        return self._command(steps())

    # Exchanges.

    def _builders(self) -> "Steps[ModuleType]":
        """Those of the module's generation. The others stay out of RAM."""
        yield from self._sync_replies()
        if self.generation in (9, 10):
            from ..protocols import ubx_keys

            return ubx_keys
        from ..protocols import ubx_legacy

        return ubx_legacy

    def _get(self, command: bytes, decode: "Callable[..., T]", *more: object) -> "Steps[T]":
        return self._ask(command, lambda parts: decode(parts[-1], *more))

    def _sync_replies(self, always: bool = False) -> "Steps[None]":
        """A module that talks but does not answer may be set to send only NMEA."""
        if always:
            self._need_fence()
        before = self.stats.sentences
        try:
            return (yield from super()._sync_replies())
        except Timeout:
            if self.stats.sentences == before:
                raise
        # The sentence that cures this also sets the baud rate, so that must be known.
        if setting(self.uart, "baudrate") or not self._port_id:
            from .._stream.baud import nearest

            yield from self._send(_extra().allow_ubx(self._port_id, nearest(self._port.baudrate)))
            yield from self._port.pause(_SWITCH_MS)
        try:
            yield from super()._sync_replies()
        except Timeout:
            raise Timeout(
                "the module sends sentences but answers no command: it is likely a clone or"
                " no u-blox, or the wire to its RX is loose, or it needs a power cycle"
            )

    def _try(
        self,
        command: bytes,
        decode: "Decoder[T] | None",
        timeout_ms: int,
        match: "Matcher | None" = None,
        copies: int = 0,
    ) -> "Steps[T]":
        """The parser skips a long answer to MON-VER, so that is picked from the raw bytes."""
        tap, held = self._port.tap, b""

        def pick(data: bytearray) -> None:
            nonlocal held
            if tap:
                tap(data)
            held += data
            while (at := held.find(command[:4])) >= 0:
                held = held[at:]
                size = 8 + (held[4] | held[5] << 8) if len(held) > 5 else _LONGEST_VERSION
                if len(held) < size <= _LONGEST_VERSION:
                    return
                if _KEPT_BYTES < size <= _LONGEST_VERSION and self._listener:
                    if held[:size] == ubx.packet(0x0A04, held[6 : size - 2]):
                        self._listener(held[:size])
                held = held[4:]
            held = held[-3:]

        if command == ubx.VERSION:
            self._port.tap = pick
        try:
            return (yield from super()._try(command, decode, timeout_ms, match, copies))
        finally:
            self._port.tap = tap
            self._packets = self.stats.ubx  # replies say nothing of what it sends by itself

    def _match(self, command: bytes, got: bytes, parts: "Parts") -> int:
        verdict = ubx.reply(command, got, parts)
        if verdict == DONE and command == ubx.VERSION:
            payload = parts.pop()
            self._firmware, self.generation = ubx.version(payload)
            self._lists_galileo = payload.find(b"GAL", 40) > 0
        return verdict

    def _notice(self, line: bytearray, length: int) -> bool:
        """Reads texts in place, such as "$GPTXT,01,01,02,ANTSTATUS=OK*3B"."""
        if line[0] == 36 and line.startswith(b"TXT,", 3):
            if line.startswith(b"u-blox ", 16):  # the first line after a start
                self._settings.invalidate()
            elif line.startswith(b"ANTSTATUS=", 16):
                self._read_antenna(line, 26)
        return False

    # Settings.

    def _check_room(self, ms: int, baudrate: int, changes: "dict[str, int]") -> "Steps[None]":
        """On a full line the module answers late or never, so there would be no way back."""
        if ms < 1000 and self._port_id:
            rates = yield from self._get_rates()
            rates.update(changes)
            needed = _extra().epoch_bytes(rates) * 10_000 // ms
            if needed > baudrate:
                raise self._baud().too_slow(ms, "fewer sentences, or %d baud" % needed)

    def _get_interval(self) -> "Steps[int]":
        builders = yield from self._builders()
        return (yield from self._get(builders.GET_INTERVAL, builders.interval))

    def _get_rates(self) -> "Steps[dict[str, int]]":
        builders, port = (yield from self._builders()), self._port_id

        def get_rate(name: str) -> "Steps[int]":
            return self._get(builders.get_rate(name, port), builders.rate, port)

        return (yield from read_rates(ubx.SENTENCES, get_rate))

    def _get_systems(self) -> "Steps[tuple[dict[str, int], bytes]]":
        builders = yield from self._builders()
        if self.generation == 6:
            return {"GPS": 1}, b""
        return (
            yield from self._get(builders.GET_SYSTEMS, lambda got: (builders.systems(got), got))
        )

    def _choose(self, wanted: "tuple[str, ...]") -> "Steps[None]":
        found, payload = yield from self._get_systems()
        for name in wanted:
            # Generation 8 may have a block for Galileo in CFG-GNSS without having Galileo.
            lacks = name == "Galileo" and self.generation == 8 and not self._lists_galileo
            if lacks or name not in found:
                raise Unsupported("this module has no " + name)
        if any(is_on != (name in wanted) for name, is_on in found.items()):
            builders = yield from self._builders()
            yield from self._ask(builders.set_systems(payload, wanted, self.generation))
            yield from self._port.pause(_RESTART_MS)
        if self.generation == 8 and "Galileo" in wanted:  # which older NMEA cannot show
            yield from self._ask((yield from self._get(_extra().GET_NMEA, _extra().set_nmea_410)))
            if not found["Galileo"]:
                yield from self._start_galileo()

    def _start_galileo(self) -> "Steps[None]":
        """Generation 8 needs a hardware reset for it, which loads the saved settings."""
        yield from self._ask(_extra().store(True, True))
        yield from self._send(_extra().hardware_reset())
        yield from self._port.pause(_RESTART_MS)
        yield from self._sync_replies()
        self._settings.confirm()  # or a module that does not keep them would be reset for ever

    def _store(self, save: bool) -> "Steps[None]":
        try:
            yield from self._ask(_extra().store(save, False))
        except CommandError:  # it may have no flash
            yield from self._ask(_extra().store(save, True))

    def _order_baudrate(self, baudrate: int) -> "Steps[None]":
        builders = yield from self._builders()
        command = yield from self._get(builders.GET_PORT, builders.set_baudrate, baudrate)
        yield from self._send(command)  # its acknowledgement may come at either rate
        yield from self._port.pause(_SWITCH_MS)

    def _restore(self, lost: bool = False) -> "Steps[None]":
        self._need_fence()  # its port may be back to NMEA only
        return super()._restore(lost)

    # A module that sends only UBX.

    def _next_job(self) -> "Steps[object] | None":
        if not self.stats.sentences and self._port.since(self._burst_at) > _SILENT_MS:
            self._burst_at = self.clock.ticks_ms()
            if self._position_rate():
                return self._rouse_silent()
        if self.stats.ubx != self._packets and self._lacks_nmea():
            self._settings.remember("nmea", self._turn_nmea_on)
            self._settings.invalidate()  # such a module restarts without a word
            return self._restore()
        return super()._next_job()

    def _rouse_silent(self) -> "Steps[None]":
        """It may have been saved with UBX output only, and no periodic message."""
        if (yield from self._probe_life(self.timeout_ms)) and not self.stats.sentences:
            self._settings.remember("nmea", self._turn_nmea_on)
            yield from self._restore()

    def _position_rate(self) -> int:
        """0 if the user has ordered silence."""
        return self._rates.get("rmc", 1) or self._rates.get("gga", 1)

    def _lacks_nmea(self) -> bool:
        self._packets = self.stats.ubx
        if self.stats.sentences != self._sentences:
            self._sentences = self.stats.sentences
            self._bursts = 0
        elif self._port.since(self._burst_at) > _BURST_MS:
            self._burst_at = self.clock.ticks_ms()
            self._bursts += 1
        rate = self._position_rate()
        if self._bursts < _BURSTS * rate:
            return False
        self._bursts = 0
        return rate > 0

    def _is_silent(self) -> "Steps[bool]":
        """It has never sent a sentence, and sends no UBX that would let a poll notice."""
        packets = self.stats.ubx
        for _ in self._port.pause(_EPOCH_GAP_MS):
            if self.stats.sentences or self.stats.ubx != packets:
                return False
            yield
        return True

    def _allow_nmea(self) -> "Steps[None]":
        builders, port = (yield from self._builders()), self._port_id
        yield from self._ask((yield from self._get(builders.GET_PORT, builders.allow_nmea, port)))

    def _turn_nmea_on(self) -> "Steps[None]":
        yield from self._allow_nmea()
        builders = yield from self._builders()
        for name in "rmc", "gga", "gsa", "gsv":
            if name not in self._rates:
                yield from self._ask(builders.set_rate(name, 1, self._port_id))

    # Sleep.

    def _doze(self, seconds: int, force: bool) -> "Steps[bool]":
        """The command has no reply, so silence must confirm it."""
        supply, port = self.supply(), self._port
        if supply.has("power"):
            return False  # it goes to backup by itself when its supply is cut
        within("seconds", seconds, 0, _LONGEST_SLEEP_S)
        if supply.only_timer_wakes and not (seconds or force or self._port_id):
            raise ValueError("with no wake pin nothing ends sleep(0); give seconds, or force=True")
        # The caller's time begins after the silence.
        ms = seconds and seconds * 1000 + _EPOCH_GAP_MS
        for _ in range(self._tries):
            yield from self._sync_replies(True)  # a hung module is silent too
            yield from self._send(_extra().backup(ms, self.generation, supply.has("wake")))
            start = heard_at = self.clock.ticks_ms()
            frames = self.stats.checked
            while port.since(start) < 3 * _EPOCH_GAP_MS:
                yield
                if frames != self.stats.checked:
                    frames, heard_at = self.stats.checked, self.clock.ticks_ms()
                elif port.since(heard_at) > _EPOCH_GAP_MS:
                    return True
        raise CommandError(
            "the module stayed awake; it may be a clone, or have USB connected", None
        )

    def _rouse(self, timeout_ms: int, heard: bool) -> "Steps[None]":
        if not heard and self.supply().drive("wake", 0):  # either edge on EXTINT wakes it
            yield from self._port.pause(_SWITCH_MS)
            self.supply().drive("wake", 1)
        yield from super()._rouse(timeout_ms, heard)
