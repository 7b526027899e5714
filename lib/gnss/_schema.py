"""What the standard sentences mean: their fields, the limits of each, and their names in a Fix."""

from array import array

from ._port import const

# A row is 32 bytes: its role; the number of fields needed, with A for 1; "*" for any talker or
# "=" for an exact name; the name; and a letter of RULES for each field.
# Roles: 4 satellites in view, 5 satellites used, 6 part of a fix, 7 an added sentence.
ROWS = (
    b"4C*GSV,OOOPQRWPQRWPQRWPQRW______"
    b"5Q*GSA,_fPPPPPPPPPPPPphvO_______"
    b"6N*GGA,tyYxXqnha_g_e____________"
    b"6K*RMC,tSyYxXkcd__o_____________"
    b"6H*VTG,c___k_m_o________________"
    b"6F*GLL,yYxXtSo__________________"
    b"6F*ZDA,tUVl_____________________"
    b"6H*GST,trjiwsuz_________________"
    b"6L*GNS,tyYxXonhage______________"
    b"\0"
)

# Slots: where a value is kept. Those up to _DIMENSION are reviewed by _epoch.py when they change.
_TIME = const(0)
_LAT = const(1)
_NORTH = const(2)
_LON = const(3)
_EAST = const(4)
_DATE = const(5)
_DAY = const(6)
_MONTH = const(7)
_YEAR = const(8)
_STATUS = const(9)
_QUALITY = const(10)
_MODE = const(11)
_DIMENSION = const(12)
_ALTITUDE = const(13)
_COURSE = const(14)
_KNOTS = const(15)
_KMH = const(16)
_GEOID = const(17)
_SATS = const(18)
_PDOP = const(19)
_HDOP = const(20)
_VDOP = const(21)
_DIFF_AGE = const(22)
_RMS = const(23)
_MAJOR = const(24)
_MINOR = const(25)
_BEARING = const(26)
_LAT_ERROR = const(27)
_LON_ERROR = const(28)
_ALT_ERROR = const(29)
_NO_SLOT = const(31)  # no slot: kept by its position in the sentence

# A rule is the sum of a slot, the forms that it forbids, a width and a limit.
_NO_MINUS = const(1 << 5)
_NO_POINT = const(2 << 5)
_NO_TEXT = const(4 << 5)
_SIGNED = const(_NO_TEXT)
_DECIMAL = const(_NO_TEXT | _NO_MINUS)
_INTEGER = const(_NO_TEXT | _NO_MINUS | _NO_POINT)
_WIDE = const(1 << 8)  # exactly so many digits before the point: a lost pair keeps the checksum
_OR_NONE = const(1 << 11)  # breaking the rule means "unknown", not "malformed"
_MAX = const(1 << 12)

_METRES = const(_SIGNED + 250_000 * _MAX)
_SPEED = const(_DECIMAL + 99_999 * _MAX)
_ERROR = const(_DECIMAL + 250_000 * _MAX + _OR_NONE)
_DOP = const(_DECIMAL + 98 * _MAX + _OR_NONE)  # modules send 99 or 99.99 for "none"
_WORD = const(_NO_MINUS + _NO_POINT + 127 * _MAX)
_LETTER = const(_WORD + _WIDE)

# One rule for each letter from "O" to "z".
# fmt: off
RULES = array("i", [
    _NO_SLOT + _INTEGER + 255 * _MAX,                   # O a count
    _NO_SLOT + _INTEGER + 511 * _MAX,                   # P satellite number
    _NO_SLOT + _SIGNED + 90 * _MAX,                     # Q elevation, pitch
    _NO_SLOT + _DECIMAL + 360 * _MAX,                   # R azimuth
    _STATUS + _LETTER,                                  # S
    _NO_SLOT + _DECIMAL + 6 * _WIDE + 235961 * _MAX,    # T a time
    _DAY + _INTEGER + 31 * _MAX,                        # U
    _MONTH + _INTEGER + 12 * _MAX,                      # V
    _NO_SLOT + _DECIMAL + 99 * _MAX,                    # W C/N0
    _EAST + _LETTER,                                    # X
    _NORTH + _LETTER,                                   # Y
    _NO_SLOT + _SIGNED,                                 # Z any number
    0, 0, 0,
    _NO_SLOT + _SIGNED + 360 * _MAX,                    # ^ an angle
    _NO_SLOT + _WORD + _OR_NONE,                     # _ a letter, or else ignored
    0,
    _ALTITUDE + _METRES,                                # a
    0,
    _COURSE + _DECIMAL + 360 * _MAX,                    # c
    _DATE + _INTEGER + 6 * _WIDE,                       # d
    _DIFF_AGE + _ERROR,                                 # e
    _DIMENSION + _INTEGER + 3 * _MAX,                   # f
    _GEOID + _METRES,                                   # g
    _HDOP + _DOP,                                       # h
    _MINOR + _ERROR,                                    # i
    _MAJOR + _ERROR,                                    # j
    _KNOTS + _SPEED,                                    # k
    _YEAR + _INTEGER + 4 * _WIDE,                       # l
    _KMH + _SPEED,                                      # m
    _SATS + _INTEGER + 255 * _MAX,                      # n
    _MODE + _WORD,                                   # o
    _PDOP + _DOP,                                       # p
    _QUALITY + _INTEGER + 9 * _MAX,                     # q
    _RMS + _ERROR,                                      # r
    _LAT_ERROR + _ERROR,                                # s
    _TIME + _DECIMAL + 6 * _WIDE + 235961 * _MAX,       # t
    _LON_ERROR + _ERROR,                                # u
    _VDOP + _DOP,                                       # v
    _BEARING + _SIGNED + 360 * _MAX,                    # w
    _LON + _DECIMAL + 5 * _WIDE + 18000 * _MAX,         # x
    _LAT + _DECIMAL + 4 * _WIDE + 9000 * _MAX,          # y
    _ALT_ERROR + _ERROR,                                # z
])
# fmt: on

# How a value is given to the user: a slot plus a unit of fix.py, or that many decimals.
_UNIT = const(64)
_E3 = const(3 * _UNIT)
_AS_TIME = const(10 * _UNIT)
_AS_E7 = const(11 * _UNIT)
_AS_E9 = const(12 * _UNIT)
_AS_DATE = const(13 * _UNIT)
_AS_SPEED = const(14 * _UNIT)
_AS_QUALITY = const(15 * _UNIT)

ATTRIBUTES = {
    "time_ms": _TIME + _AS_TIME,
    "date": _DATE + _AS_DATE,
    "lat_e7": _LAT + _AS_E7,
    "lon_e7": _LON + _AS_E7,
    "lat_e9": _LAT + _AS_E9,
    "lon_e9": _LON + _AS_E9,
    "alt_mm": _ALTITUDE + _E3,
    "geoid_mm": _GEOID + _E3,
    "speed_mm_s": _KNOTS + _AS_SPEED,
    "course_mdeg": _COURSE + _E3,
    "sats_used": _SATS,
    "quality": _QUALITY + _AS_QUALITY,
    "dimension": _DIMENSION,
    "pdop_e3": _PDOP + _E3,
    "hdop_e3": _HDOP + _E3,
    "vdop_e3": _VDOP + _E3,
    "diff_age_ms": _DIFF_AGE + _E3,
    "rms_mm": _RMS + _E3,
    "major_mm": _MAJOR + _E3,
    "minor_mm": _MINOR + _E3,
    "major_mdeg": _BEARING + _E3,
    "lat_err_mm": _LAT_ERROR + _E3,
    "lon_err_mm": _LON_ERROR + _E3,
    "alt_err_mm": _ALT_ERROR + _E3,
}
