"""u-blox generations 6 to 10: UBX commands old and new, backup mode, and clones."""

import struct

from ._engine import COLD, HOT, WARM
from ._module import ANTENNA_STATES, Module, _copied
from ._nmea import Dialect, Epoch
from ._text import require, sentence, split_sentence
from ._ublox_wire import KEYS, SENTENCES, SYNC, SYSTEMS, take_command, ubx, value_format

if False:
    from typing import Any

_BAUDRATES = (4800, 9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800)
_ANTENNA_CODES = {"unknown": 1, "ok": 2, "short": 3, "open": 4}
_CFG = 6
_BAD_BYTES = 100  # more in a second, and it stops listening for a second
_GNSS_RESTART_MS = 500

# The firmware, the hardware, the systems that it has, those that are on, and its shortest interval.
_ALL = ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS")
_MODELS = {
    6: ("7.03 (45969)", "00040007", ("GPS",), ("GPS",), 200),
    7: ("1.00 (59842)", "00070000", ("GPS", "GLONASS", "QZSS"), ("GPS", "QZSS"), 100),
    8: ("ROM CORE 3.01 (107888)", "00080000", _ALL, ("GPS", "GLONASS", "QZSS"), 100),
    9: ("EXT CORE 4.04 (7f89f7)", "00190000", _ALL, _ALL, 40),
    10: ("ROM SPG 5.10 (7b202e)", "000A0000", _ALL, ("GPS", "Galileo", "BeiDou", "QZSS"), 100),
}


def _padded(text: str, size: int) -> bytes:
    return text.encode() + bytes(size - len(text))


class _Dialect(Dialect):
    talkers = {"GPS": "GP", "GLONASS": "GL", "Galileo": "GA", "BeiDou": "GB", "QZSS": "GQ"}
    signal_ids = {"GPS": 1, "GLONASS": 1, "Galileo": 7, "BeiDou": 1, "QZSS": 1}
    separation_mm = 47_000
    course_when_still = False


class SimUBlox(Module):
    """`output` is what its port is saved to send: "both", "nmea", "ubx", or "quiet" for UBX
    with no periodic message. Without `galileo`, generation 8 still lists a block for it.

    A `clone` takes no commands. `extensions` is the number of extra lines in MON-VER, of which
    seven make it longer than 256 bytes. With `i2c`, the port is the module's I2C port.
    """

    _OUTPUT_DELAY_MS = 50
    _ORDER = ("NAV", "RMC", "VTG", "GGA", "GSA", "GSV", "GLL", "GST", "ZDA")

    def __init__(
        self,
        clock: "Any" = None,
        *,
        generation: int = 8,
        output: str = "both",
        clone: bool = False,
        extensions: int = 4,
        i2c: bool = False,
        galileo: bool = True,
        **options: "Any",
    ) -> None:
        if generation not in _MODELS or output not in ("both", "nmea", "ubx", "quiet"):
            raise ValueError('generation is 6 to 10, and output "both", "nmea", "ubx" or "quiet"')
        self.generation = generation
        self.clone = clone
        self.i2c = i2c
        self._has_galileo = galileo
        self._runs_galileo = generation > 8  # else only from a hardware reset on
        self.assistance: dict[str, tuple[int, ...]] = {}  # the latest "time" and "position"
        self._extensions = extensions
        self._wakes_by: int | None = None  # in backup mode, the wake sources of RXM-PMREQ
        self._bad_bytes = self._bad_since = self._deaf_until = 0
        self._BAUDRATE = 38_400 if generation >= 9 else 9600
        super().__init__(clock, **options)
        self._saved.update(nmea_out=int(output in ("both", "nmea")), ubx_out=int(output != "nmea"))
        if output == "ubx":  # as a flight controller leaves it
            self._saved["rates"] = {name: int(name == "NAV") for name in self._ORDER}
        elif output == "quiet":
            self._saved["rates"] = {name: 0 for name in self._ORDER}
        self._load_settings()

    @property
    def antenna(self) -> str:
        return self._antenna

    @antenna.setter
    def antenna(self, state: str) -> None:
        if state not in ANTENNA_STATES:
            raise ValueError("expected one of " + ", ".join(ANTENNA_STATES))
        self._catch_up()
        self._antenna = state
        if self._listening:
            self._send(self._antenna_text())

    def _defaults(self) -> "dict[str, Any]":
        return {
            "baudrate": self._BAUDRATE,
            "interval_ms": 1000,
            "measurements": 1,
            "constellations": _MODELS[self.generation][3],
            "rates": {name: int(name not in ("NAV", "GST", "ZDA")) for name in self._ORDER},
            "other_port": {},  # by key; it changes nothing on this one
            "nmea_out": 1,
            "ubx_out": 1,
            "nmea_version": 0x41 if self.generation >= 9 else 0x23,
            "motion": 0,
            "ack_aiding": 0,
            "beidou_b1i": 1,
            "beidou_b1c": 0,
            "sbas": 1,
        }

    # Output

    def _new_dialect(self) -> Dialect:
        is_old = self._settings["nmea_version"] < 0x41
        hidden = ("Galileo", "QZSS") if is_old else () if self._runs_galileo else ("Galileo",)
        shown = tuple(name for name in self._settings["constellations"] if name not in hidden)
        dialect = _Dialect(shown or ("GPS",), (2, 5, 1, 2, 3, 2))
        if is_old:
            dialect.signal_ids = {}
        return dialect

    def _rate(self, name: str) -> int:
        allowed = self._settings["ubx_out" if name == "NAV" else "nmea_out"]
        return self._settings["rates"][name] if allowed else 0

    def _message(self, name: str, epoch: Epoch) -> bytes:
        if name == "NAV":  # a stand-in for NAV-PVT, with bytes that upset a careless reader
            return ubx(1, 7, b"$GN*\r\n\xff\xff\xb5\x62" + bytes(82))
        return self._dialect.write(name, epoch)

    def _text(self, text: str) -> bytes:
        talker = "GP" if self.generation < 8 else "GN"
        return sentence(talker + "TXT,01,01,02," + text) if self._settings["nmea_out"] else b""

    def _antenna_text(self) -> bytes:
        state = "DONTKNOW" if self._antenna == "unknown" else self._antenna.upper()
        return self._text("ANTSTATUS=" + state)

    def _greeting(self) -> bytes:
        maker = "u-blox %s - www.u-blox.com" % ("ag" if self.generation < 8 else "AG")
        return self._text(maker) + self._antenna_text()

    # Backup mode

    def write(self, data: "bytes | bytearray | memoryview | str") -> int:
        self._catch_up()
        line = self._line
        if data and line.connected and not self.i2c:
            self._wake_by(0x08)
            if abs(line.host_baudrate - line.module_baudrate) * 20 > line.module_baudrate:
                if self._now - self._bad_since > 1000:
                    self._bad_bytes, self._bad_since = 0, self._now
                self._bad_bytes += len(data)
                if self._bad_bytes > _BAD_BYTES:
                    self._deaf_until = self._now + 1000
        return super().write(data)

    def _on_wake(self, high: bool) -> None:
        self._wake_by(0x20)

    def _wake_by(self, source: int) -> None:
        if self._wakes_by and self._wakes_by & source and self._is_alive():
            self._boot()

    def _boot(self) -> None:
        self._wakes_by = None
        self._power_up_galileo()
        super()._boot()

    def _power_up_galileo(self) -> None:
        is_saved = self._has_galileo and "Galileo" in self._saved["constellations"]
        self._runs_galileo = self.generation > 8 or is_saved

    def _backup(self, payload: bytes) -> None:
        if len(payload) == 16 and self.generation >= 8:
            _, ms, flags, sources = struct.unpack("<IIII", payload)
        else:
            require(len(payload) == 8)
            if self.generation == 10:
                return self._answer([ubx(5, 1, b"\x02\x41")])  # and it stays awake
            ms, flags = struct.unpack("<II", payload)
            sources = 0x28
        if flags & 2:
            self._halt()
            self._load_settings()
            self._wakes_by = sources
            if ms:
                self._at(self._now + ms, self._boot)

    # Commands

    def _take_command(self) -> "bytes | None":
        command, self._input = take_command(self._input)
        return command

    def _answer(self, packets: "list[bytes]") -> None:
        if self._settings["ubx_out"]:
            self._reply(packets)

    def _execute(self, command: bytes, refused: bool) -> None:
        if self.clone or self._now < self._deaf_until:
            return
        message, payload = command[2] << 8 | command[3] if command[3:] else 0, command[6:-2]
        try:
            if not command.startswith(SYNC):
                self._sentence(command)
            elif command[2] == _CFG:
                self._configure(command[3], payload, refused)
            elif message == 0x1340 and self.generation >= 8:
                self._assist(payload, refused)
            elif message == 0x0B01 and self.generation <= 8:
                self._assist_the_old_way(payload)
            elif message == 0x0241 and not refused:
                self._backup(payload)
            elif command[2] == 0x0A and not payload:
                self._monitor(command[3])
        except ValueError:
            pass  # only CFG messages are ever refused

    def _sentence(self, command: bytes) -> None:
        name, fields, intact = split_sentence(command)
        require(intact and name == "PUBX" and len(fields) == 6 and fields[0] == "41")
        self._set_port(int(fields[1]), int(fields[4]), int(fields[3], 16))

    def _monitor(self, message_id: int) -> None:
        status = bytes((_ANTENNA_CODES[self._antenna],))
        if message_id == 0x04:
            firmware, hardware = _MODELS[self.generation][:2]
            lines = (
                _padded("GPS;GLO;GAL;BDS" if self._has_galileo else "GPS;GLO;BDS", 30)
                * self._extensions
            )
            payload = _padded(firmware, 30) + _padded(hardware, 10) + lines
        elif message_id == 0x09 and self.generation < 10:
            payload = bytes(20) + status + bytes(47 if self.generation == 6 else 39)
        else:
            require(message_id == 0x38 and self.generation >= 9)
            payload = b"\0\1\0\0\0\0" + status + bytes(21)
        self._answer([ubx(0x0A, message_id, payload)])

    def _assist(self, payload: bytes, refused: bool) -> None:
        require(len(payload) >= 4)
        if (payload[0], len(payload)) == (0x10, 24) and not refused:
            self.assistance["time"] = struct.unpack("<HBBBBB", payload[4:11])
        elif (payload[0], len(payload)) == (0x01, 20) and not refused:
            self.assistance["position"] = struct.unpack("<ii", payload[4:12])
        else:
            refused = True
        if self._settings["ack_aiding"]:
            verdict = (0, 0, self._refusal_code or 5) if refused else (1, 0, 0)
            self._answer([ubx(0x13, 0x60, bytes(verdict) + b"\x40" + payload[:4])])

    def _assist_the_old_way(self, payload: bytes) -> None:
        require(len(payload) == 48)
        if payload[44] & 0x02:
            self.assistance["time"] = struct.unpack("<HI", payload[18:24])  # GPS week, and ms
        if payload[44] & 0x21 == 0x21:
            self.assistance["position"] = struct.unpack("<ii", payload[:8])

    def _configure(self, message_id: int, payload: bytes, refused: bool) -> None:
        """Each handler gives the answer to a query, or None."""
        if message_id == 0x04:  # CFG-RST is never acknowledged
            return None if refused else self._reset(payload)
        handlers = _NEW_COMMANDS if self.generation >= 9 else _OLD_COMMANDS
        subject = bytes((_CFG, message_id))
        try:
            require(not refused and message_id in handlers)
            answer = handlers[message_id](self, payload)
        except ValueError:
            return self._answer([ubx(5, 0, subject)])
        self._answer(([ubx(_CFG, message_id, answer)] if answer else []) + [ubx(5, 1, subject)])

    def _reset(self, payload: bytes) -> None:
        require(len(payload) == 4)
        if payload[2] in (0, 4):
            self._power_up_galileo()
        if payload[2] != 2:  # which restarts only the GNSS engine
            self._load_settings()
        self._restart({b"\0\0": HOT, b"\1\0": WARM}.get(payload[:2], COLD))

    def _store(self, payload: bytes) -> None:
        require(len(payload) in (12, 13))
        require(self.generation < 10 or payload[12:] in (b"", b"\1"))  # it has no flash
        if any(payload[:4]):
            self._saved = self._defaults()
        if any(payload[4:8]):
            self._save_settings()

    def _change(self, changes: "dict[str, Any]") -> None:
        """Takes all of the changes, or none."""
        old, new = self._settings, self._settings.copy()
        new.update(changes)
        systems = new["constellations"]
        major = [name for name in systems if name != "QZSS"]
        crowded = "GLONASS" in systems and "BeiDou" in systems
        require(major and all(name in _MODELS[self.generation][2] for name in systems))
        require(not new["sbas"] or major != ["GLONASS"])
        require(self.generation != 7 or len(major) == 1)
        require(self.generation != 8 or not (crowded and len(major) > 2))
        require(self.generation != 10 or not (crowded and new["beidou_b1i"]))
        require(new["interval_ms"] >= _MODELS[self.generation][4] and new["measurements"] == 1)
        require(new["baudrate"] in _BAUDRATES and new["motion"] in (0, 2, 3, 4, 5, 6, 7, 8))
        self._settings = new
        self._dialect = self._new_dialect()
        if new["interval_ms"] != old["interval_ms"]:
            self._schedule_epoch()
        if new["baudrate"] != old["baudrate"] and not self.i2c:
            self._set_baudrate(new["baudrate"])  # at once, so the acknowledgement is lost
        if systems != old["constellations"]:
            self._deaf_until = self._now + _GNSS_RESTART_MS
            self._engine.stop(self._now)  # a recorded F9P had no fix 1.9 s later
            self._start_engine(HOT)

    # Generations 6 to 8

    def _set_port(self, port: int, baudrate: int, protocols: int) -> None:
        if port == int(not self.i2c):
            changes = {"ubx_out": protocols & 1, "nmea_out": protocols >> 1 & 1}
            self._change(changes if self.i2c else dict(changes, baudrate=baudrate))

    def _port(self, payload: bytes) -> "bytes | None":
        settings = self._settings
        if not payload:
            line = (0, 0x84, 0) if self.i2c else (1, 0x08C0, settings["baudrate"])
            protocols = settings["ubx_out"] | settings["nmea_out"] << 1
            return struct.pack("<IIIHHI", *(line + (7, protocols, 0)))
        require(len(payload) == 20 and self.generation < 9)
        self._set_port(payload[0], struct.unpack("<I", payload[8:12])[0], payload[14])
        return None

    def _message_rate(self, payload: bytes) -> "bytes | None":
        names = [name for name, ids in SENTENCES.items() if payload[:2] == bytes((0xF0, ids[0]))]
        require(names and len(payload) in (2, 3))
        if len(payload) == 3:
            self._settings["rates"][names[0]] = payload[2]
            return None
        rate = self._settings["rates"][names[0]]
        return payload + bytes((rate, 1, 1, 1, 1, 0) if self.i2c else (1, rate, 1, 1, 1, 0))

    def _interval(self, payload: bytes) -> "bytes | None":
        if not payload:
            return struct.pack("<HHH", self._settings["interval_ms"], 1, 1)
        require(len(payload) == 6)
        ms, count, _ = struct.unpack("<HHH", payload)
        self._change({"interval_ms": ms, "measurements": count})
        return None

    def _systems(self, payload: bytes) -> "bytes | None":
        require(self.generation > 6)
        has, on = _MODELS[self.generation][2], self._settings["constellations"]
        if not payload:
            blocks = [bytes((SYSTEMS[name][0], 4, 8, 0, name in on, 0, 1, 1)) for name in has]
            sbas = bytes((1, 1, 3, 0, self._settings["sbas"], 0, 1, 1))
            return bytes((0, 32, 32, len(has) + 1)) + b"".join(sorted(blocks + [sbas]))
        require(len(payload) >= 4 and len(payload) == 4 + 8 * payload[3])
        told = {payload[at]: payload[at + 4] & 1 for at in range(4, len(payload), 8)}
        chosen = [name for name in _ALL if told.get(SYSTEMS[name][0], name in on)]
        self._change({"constellations": tuple(chosen), "sbas": told.get(1, self._settings["sbas"])})
        return None

    def _nmea(self, payload: bytes) -> "bytes | None":
        if not payload:
            return bytes((0, self._settings["nmea_version"], 0, 2)) + bytes(16)
        require(len(payload) == 20 and self.generation == 8)
        self._change({"nmea_version": payload[1]})
        return None

    def _navigation(self, payload: bytes) -> None:
        require(len(payload) == 36)
        if payload[0] & 1:
            self._change({"motion": payload[2]})

    def _expert_options(self, payload: bytes) -> "bytes | None":
        if not payload:
            return b"\2\0\x4c\x66" + bytes(13) + bytes((self._settings["ack_aiding"],)) + bytes(22)
        require(len(payload) == 40 and payload[0] == 2)
        if payload[3] & 4:
            self._change({"ack_aiding": payload[17]})
        return None

    # Generations 9 and 10

    def _names(self) -> "dict[int, str]":
        """What each key sets. Those of the other port are known, and have no name."""
        names = dict(KEYS)
        names[0x10310020] = "sbas"
        if self.generation == 10:
            names[0x1031000F] = "beidou_b1c"
        for name, (_, key) in SYSTEMS.items():
            names[key] = name
        for name, (_, key) in SENTENCES.items():
            names[key], names[key + 1] = (name, "") if self.i2c else ("", name)
        names[0x10720002], names[0x10740002] = ("nmea_out", "") if self.i2c else ("", "nmea_out")
        return names

    def _set_values(self, payload: bytes) -> None:
        require(len(payload) > 4 and payload[1] & 1)
        settings, names, at = _copied(self._settings), self._names(), 4
        systems = {name: name in settings["constellations"] for name in SYSTEMS}
        while at < len(payload):
            require(at + 4 < len(payload))
            key = struct.unpack_from("<I", payload, at)[0]
            size = struct.calcsize(value_format(key))
            require(key in names and at + 4 + size <= len(payload))
            name, value = names[key], struct.unpack_from(value_format(key), payload, at + 4)[0]
            if not name:
                settings["other_port"][key] = value
            elif name in SENTENCES:
                settings["rates"][name] = value
            else:
                (systems if name in SYSTEMS else settings)[name] = value
            at += 4 + size
        settings["constellations"] = tuple(name for name in _ALL if systems[name])
        self._change(settings)

    def _get_values(self, payload: bytes) -> bytes:
        require(len(payload) > 4 and len(payload) % 4 == 0)
        settings, names, answer = self._settings, self._names(), b"\1\0\0\0"
        for asked in struct.unpack("<%dI" % (len(payload) // 4 - 1), payload[4:]):
            keys = [key for key in sorted(names) if asked in (key, key | 0xFFFF)]
            require(keys)
            for key in keys:
                name = names[key]
                if name in SYSTEMS:
                    value = int(name in settings["constellations"])
                elif name:
                    value = (settings["rates"] if name in SENTENCES else settings)[name]
                else:
                    value = settings["other_port"].get(key, 1)
                answer += struct.pack("<I", key) + struct.pack(value_format(key), value)
        return answer


_OLD_COMMANDS = {
    0x00: SimUBlox._port,
    0x01: SimUBlox._message_rate,
    0x08: SimUBlox._interval,
    0x09: SimUBlox._store,
    0x17: SimUBlox._nmea,
    0x23: SimUBlox._expert_options,
    0x24: SimUBlox._navigation,
    0x3E: SimUBlox._systems,
}
_NEW_COMMANDS = {
    0x00: SimUBlox._port,
    0x09: SimUBlox._store,
    0x8A: SimUBlox._set_values,
    0x8B: SimUBlox._get_values,
}
