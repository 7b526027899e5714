"""The standard sentences: their fields, and the limits of each. To add one, add its row."""

from array import array

from .._parsing.rules import (
    ANY_LETTER,
    CLOCK,
    LETTERS,
    MAX,
    MINUS,
    NO_SLOT,
    OR_NONE,
    POINT,
    WIDE,
    row,
)
from . import words as w
from .words import slot_of

# What the kernel does with a sentence. A role can also be a result, which it just hands on.
LISTS_SKY, LISTS_USED, PART_OF_FIX, GIVES_FULL_DATE = range(7, 11)

_METRES = MINUS + POINT + 250_000 * MAX
_SPEED = POINT + 99_999 * MAX
_ERROR = POINT + 250_000 * MAX + OR_NONE
_DOP = POINT + 98 * MAX + OR_NONE  # modules send 99 or 99.99 for "none"
_COORDINATE = MINUS + POINT + OR_NONE  # checks.py decides, as a void sentence may have any
_WORD = LETTERS + 127 * MAX

# The fields of a fix.
_TIME = w.TIME + CLOCK - NO_SLOT
_LAT = w.LAT + _COORDINATE + 4 * WIDE + 9000 * MAX
_NORTH = w.NORTH + _WORD + WIDE
_LON = w.LON + _COORDINATE + 5 * WIDE + 18000 * MAX
_EAST = w.EAST + _WORD + WIDE
_DATE = w.DATE + 6 * WIDE
_STATION = slot_of("station") + 9999 * MAX + OR_NONE
_VARIATION = w.VARIATION + MINUS + POINT + 180 * MAX + OR_NONE
_NAV_STATUS = slot_of("nav_status") + _WORD + WIDE + OR_NONE
_STATUS = w.STATUS + _WORD + WIDE
_QUALITY = w.QUALITY + 9 * MAX
_MODE = w.MODE + _WORD
_DIMENSION = w.DIMENSION + 3 * MAX
_ALTITUDE = w.ALTITUDE + _METRES
_COURSE = slot_of("course_mdeg") + POINT + 360 * MAX
_KNOTS = w.KNOTS + _SPEED
_KMH = _KNOTS + 1
_GEOID = slot_of("geoid_mm") + _METRES
_SATS = slot_of("sats_used") + 255 * MAX
_PDOP = slot_of("pdop_e3") + _DOP
_HDOP = w.HDOP + _DOP
_VDOP = slot_of("vdop_e3") + _DOP
_DIFF_AGE = slot_of("diff_age_ms") + _ERROR
_RMS = slot_of("rms_mm") + _ERROR
_MAJOR = slot_of("major_mm") + _ERROR
_MINOR = slot_of("minor_mm") + _ERROR
_BEARING = slot_of("major_mdeg") + MINUS + POINT + 360 * MAX
_LAT_ERROR = slot_of("lat_err_mm") + _ERROR
_LON_ERROR = slot_of("lon_err_mm") + _ERROR
_ALT_ERROR = slot_of("alt_err_mm") + _ERROR

# Other fields.
_COUNT = NO_SLOT + 255 * MAX
_NUMBER = NO_SLOT + 99_999 * MAX  # a satellite's
_ELEVATION = NO_SLOT + MINUS + POINT + 90 * MAX
_AZIMUTH = NO_SLOT + POINT + 360 * MAX
_CN0 = NO_SLOT + POINT + 99 * MAX
_DAY, _MONTH, _YEAR = NO_SLOT + 31 * MAX, NO_SLOT + 12 * MAX, NO_SLOT + 4 * WIDE
_UNIT = NO_SLOT + LETTERS + MAX  # a number here shows that fields are missing
_SKIP = ANY_LETTER

# fmt: off
ROWS = array("i", (
    row(b"GSV", LISTS_SKY, 3, [_COUNT] * 3 + [_NUMBER, _ELEVATION, _AZIMUTH, _CN0] * 5)
    # GSA's _NUMBER repeats, usually 12 times.
    + row(b"GSA", LISTS_USED, 17, [_SKIP, _DIMENSION, _NUMBER, _PDOP, _HDOP, _VDOP, _COUNT])
    + row(b"GGA", PART_OF_FIX, 9, [_TIME, _LAT, _NORTH, _LON, _EAST, _QUALITY, _SATS, _HDOP,
                                   _ALTITUDE, _UNIT, _GEOID, _UNIT, _DIFF_AGE, _STATION])
    + row(b"RMC", PART_OF_FIX, 11, [_TIME, _STATUS, _LAT, _NORTH, _LON, _EAST, _KNOTS, _COURSE,
                                    _DATE, _VARIATION, _SKIP, _MODE, _NAV_STATUS])
    + row(b"VTG", PART_OF_FIX, 5, [_COURSE, _UNIT, _SKIP, _UNIT, _KNOTS, _UNIT, _KMH, _UNIT, _MODE])
    + row(b"GLL", PART_OF_FIX, 6, [_LAT, _NORTH, _LON, _EAST, _TIME, _STATUS, _MODE])
    + row(b"ZDA", GIVES_FULL_DATE, 6, [_TIME, _DAY, _MONTH, _YEAR])
    + row(b"TXT", w.SENTENCE, 4, [])
    + row(b"GST", PART_OF_FIX, 8,
          [_TIME, _RMS, _MAJOR, _MINOR, _BEARING, _LAT_ERROR, _LON_ERROR, _ALT_ERROR])
    + row(b"GNS", PART_OF_FIX, 12, [_TIME, _LAT, _NORTH, _LON, _EAST, _MODE, _SATS, _HDOP,
                                    _ALTITUDE, _GEOID, _DIFF_AGE, _STATION, _NAV_STATUS])
))
# fmt: on
STANDARD_ROWS = 10  # those above; a driver's and a user's come after them
