"""The standard NMEA sentences, in the dialect of one module family."""

from ._calendar import DAY_MS, to_date
from ._engine import DATE, NOTHING, POSITION
from ._text import decimal, sentence

# The GPS epoch, which receivers count from until they have decoded a week number.
_FALSE_DATE = (1980, 1, 6)

_SYSTEM_IDS = {"GPS": 1, "GLONASS": 2, "Galileo": 3, "BeiDou": 4, "QZSS": 5}

# A fixed sky of (id, elevation, azimuth, C/N0). Those with no C/N0 are not tracked or used.
_SKY = {
    "GPS": (
        (3, 40, 115, 41),
        (6, 19, 227, 33),
        (7, 14, 187, 29),
        (14, 75, 325, 46),
        (17, 47, 312, 43),
        (19, 22, 284, 35),
        (21, 6, 43, 0),
        (30, 33, 62, 38),
    ),
    "GLONASS": ((71, 23, 116, 31), (76, 75, 262, 44), (86, 54, 5, 42), (87, 37, 197, 39)),
    "Galileo": ((10, 71, 269, 43), (11, 47, 238, 38), (12, 66, 17, 40), (31, 43, 139, 36)),
    "BeiDou": (
        (1, 44, 142, 37),
        (5, 9, 253, 0),
        (7, 74, 357, 42),
        (9, 15, 213, 28),
        (23, 46, 293, 39),
        (25, 53, 206, 41),
        (34, 50, 34, 40),
    ),
    "QZSS": ((2, 56, 137, 37), (3, 70, 59, 40)),
}

_PDOP, _HDOP, _VDOP = 1500, 900, 1200  # thousandths


class Epoch:
    """What the receiver knows at one instant."""

    def __init__(
        self, unix_ms: int, knowledge: int, state: "tuple[int, int, int, int, int, int]"
    ) -> None:
        self.unix_ms = unix_ms
        self.knowledge = knowledge
        self.valid = knowledge == POSITION
        self.tracking = self.valid  # satellites are heard, which they are before a fix too
        self.lat_e7, self.lon_e7, self.alt_mm = state[:3]
        self.speed_mm_s, self.course_mdeg, self.climb_mm_s = state[3:]

    def time_field(self, places: int) -> str:
        if self.knowledge == NOTHING:
            return ""
        seconds, ms = divmod(self.unix_ms % DAY_MS, 1000)
        text = "%02d%02d%02d.%03d" % (seconds // 3600, seconds // 60 % 60, seconds % 60, ms)
        return text[: 7 + places if places else 6]

    def date(self) -> "tuple[int, int, int]":
        return to_date(self.unix_ms // DAY_MS) if self.knowledge >= DATE else _FALSE_DATE


def _coordinate(value_e7: int, degree_digits: int, places: int, hemispheres: str) -> str:
    per_degree = 60 * 10**places
    degrees, minutes = divmod((abs(value_e7) * per_degree + 5_000_000) // 10_000_000, per_degree)
    number = decimal(degrees * 100 * 10**places + minutes, places, places, degree_digits + 2)
    return number + "," + hemispheres[value_e7 < 0]


class Dialect:
    """Writes sentences in NMEA 4.1 form. A family overrides the attributes in which it differs."""

    talkers = {"GPS": "GP", "GLONASS": "GL", "Galileo": "GA", "BeiDou": "GB", "QZSS": "GP"}
    signal_ids: "dict[str, int]" = {}  # 0 where not listed
    short_forms = False  # NMEA 2: no mode, navigation status, system id or signal id
    qzss_in_gps_gsa = False
    separation_mm: "int | None" = None
    gga_tail = "M,,"  # separation unit, differential age, station
    no_dop = "99.99"
    course_digits = 1
    course_when_still = True

    def __init__(self, systems: "tuple[str, ...]", places: "tuple[int, ...]") -> None:
        """`places` are the decimals of time, position, altitude, DOP, speed and course."""
        self._time_places, self._position_places, self._altitude_places = places[:3]
        self._dop_places, self._speed_places, self._course_places = places[3:]
        self._systems = systems
        talkers = {self.talkers[system] for system in systems if system != "QZSS"}
        self._talker = talkers.pop() if len(talkers) == 1 else "GN"
        self.satellites_used = sum(1 for system in systems for sat in _SKY[system] if sat[3])
        self._sky_cache: dict[str, tuple[tuple[int, bool], bytes]] = {}

    def write(self, name: str, epoch: Epoch) -> bytes:
        if name not in ("GSA", "GSV"):
            return sentence(self._talker + name + "," + getattr(self, "_" + name.lower())(epoch))
        # These are most of the output, and change only with the state of the fix.
        state = epoch.knowledge, epoch.tracking
        cached = self._sky_cache.get(name)
        if not cached or cached[0] != state:
            bodies = self._gsa(epoch) if name == "GSA" else self._gsv(epoch)
            cached = self._sky_cache[name] = state, b"".join(map(sentence, bodies))
        return cached[1]

    def _position(self, epoch: Epoch) -> str:
        if not epoch.valid:
            return ",,,"
        latitude = _coordinate(epoch.lat_e7, 2, self._position_places, "NS")
        return latitude + "," + _coordinate(epoch.lon_e7, 3, self._position_places, "EW")

    def _speed(self, epoch: Epoch, metres_per_unit: int) -> str:
        if not epoch.valid:
            return ""
        return decimal(epoch.speed_mm_s * 3_600_000 // metres_per_unit, 6, self._speed_places)

    def _course(self, epoch: Epoch) -> str:
        if not epoch.valid or not (epoch.speed_mm_s or self.course_when_still):
            return ""
        step = 10 ** (3 - self._course_places)
        course = (epoch.course_mdeg + step // 2) // step * step % 360_000
        return decimal(course, 3, self._course_places, self.course_digits)

    def _dop(self, epoch: Epoch, thousandths: int) -> str:
        return decimal(thousandths, 3, self._dop_places) if epoch.valid else self.no_dop

    def _mode(self, epoch: Epoch) -> str:
        return "" if self.short_forms else ",A" if epoch.valid else ",N"

    def _rmc(self, epoch: Epoch) -> str:
        year, month, day = epoch.date()
        return "%s,%s,%s,%s,%s,%s,,%s" % (
            epoch.time_field(self._time_places),
            "A" if epoch.valid else "V",
            self._position(epoch),
            self._speed(epoch, 1852),
            self._course(epoch),
            "" if epoch.knowledge == NOTHING else "%02d%02d%02d" % (day, month, year % 100),
            "" if self.short_forms else self._mode(epoch) + ",V",
        )

    def _gga(self, epoch: Epoch) -> str:
        altitude = separation = ""
        if epoch.valid:
            altitude = decimal(epoch.alt_mm, 3, self._altitude_places)
            if self.separation_mm is not None:
                separation = decimal(self.separation_mm, 3, self._altitude_places)
        return "%s,%s,%d,%02d,%s,%s,M,%s,%s" % (
            epoch.time_field(self._time_places),
            self._position(epoch),
            int(epoch.valid),
            self.satellites_used if epoch.valid else 0,
            self._dop(epoch, _HDOP),
            altitude,
            separation,
            self.gga_tail,
        )

    def _gll(self, epoch: Epoch) -> str:
        time = epoch.time_field(self._time_places)
        status = "A" if epoch.valid else "V"
        return "%s,%s,%s%s" % (self._position(epoch), time, status, self._mode(epoch))

    def _vtg(self, epoch: Epoch) -> str:
        knots, km_h = self._speed(epoch, 1852), self._speed(epoch, 1000)
        return "%s,T,,M,%s,N,%s,K%s" % (self._course(epoch), knots, km_h, self._mode(epoch))

    def _zda(self, epoch: Epoch) -> str:
        if epoch.knowledge == NOTHING:
            return ",,,,,"
        year, month, day = epoch.date()
        return "%s,%02d,%02d,%d,00,00" % (epoch.time_field(self._time_places), day, month, year)

    def _gst(self, epoch: Epoch) -> str:
        errors = ",0.6,,,,1.70,1.80,3.10" if epoch.valid else ",,,,,,,"
        return epoch.time_field(self._time_places) + errors

    def _groups(self, qzss_with_gps: bool) -> "list[tuple[str, list[tuple[int, ...]]]]":
        """(system, satellites) for each run of GSA or GSV sentences."""
        groups: list[tuple[str, list[tuple[int, ...]]]] = []
        for system in self._systems:
            satellites: list[tuple[int, ...]] = list(_SKY[system])
            if system == "QZSS" and self.talkers[system] == "GP":
                satellites = [(192 + sat[0],) + sat[1:] for sat in satellites]
            if system == "QZSS" and qzss_with_gps and groups[0][0] == "GPS":
                groups[0][1].extend(satellites)
            else:
                groups.append((system, satellites))
        return groups

    def _gsa(self, epoch: Epoch) -> "list[str]":
        dops = ",".join(self._dop(epoch, dop) for dop in (_PDOP, _HDOP, _VDOP))
        bodies = []
        for system, satellites in self._groups(self.qzss_in_gps_gsa):
            used = ["%02d" % sat[0] for sat in satellites if sat[3] and epoch.valid]
            slots = ",".join((used + [""] * 12)[:12])
            body = "GSA,A,%d,%s,%s" % (3 if epoch.valid else 1, slots, dops)
            if self.short_forms:
                bodies.append(self.talkers[system] + body)
            else:
                bodies.append("%s%s,%d" % (self._talker, body, _SYSTEM_IDS[system]))
        return bodies

    def _gsv(self, epoch: Epoch) -> "list[str]":
        bodies = []
        for system, satellites in self._groups(self.talkers["QZSS"] == "GP"):
            if epoch.knowledge == NOTHING:
                satellites = []
            total = max(1, (len(satellites) + 3) // 4)
            for page in range(total):
                body = "%sGSV,%d,%d,%02d" % (self.talkers[system], total, page + 1, len(satellites))
                for svid, elevation, azimuth, cn0 in satellites[page * 4 : page * 4 + 4]:
                    strength = "%02d" % cn0 if cn0 and epoch.tracking else ""
                    body += ",%02d,%02d,%03d,%s" % (svid, elevation, azimuth, strength)
                if not self.short_forms:
                    body += ",%d" % self.signal_ids.get(system, 0)
                bodies.append(body)
        return bodies
