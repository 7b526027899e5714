"""The map of the kernel's memory, which is one array of words and holds all of its state."""

from array import array

from .._parsing.rules import NO_SLOT
from ..fix import _ATTRIBUTES

WRAP = 0x3FFFFFFF  # counters stay small integers

# Users know the first six and the last two. The rest are for the Sky and the receivers.
COUNTERS = (
    "bytes",
    "frames",
    "bad_checksums",
    "malformed",
    "skipped",
    "conflicts",
    "overflow",  # satellites that found no room
    "in_view",
    "sentences",  # with a right checksum, whatever their fields
    "checked",  # the same for frames of any kind
    "ubx",  # and for UBX packets of any length
    "unchecked",  # sentences with no checksum
    "stragglers",
)

# What a Parser can ask of the kernel. entry.py serves them.
REQUESTS = (None, "begin", "flush", "cut", "reject", "forget", "lines", "lenient")


def slot_of(name: str) -> int:
    return _ATTRIBUTES[name] & NO_SLOT


# What the Parser reads and writes.
SHOWN = 0  # where the values that the Fix shows are
PUBLISHED = 1  # where the newest are; the kernel waits until the two agree
AT = 2  # the next byte of the data
END = 3
REQUEST = 4  # the place of one in REQUESTS, or 0
DETAIL = 5  # of a result: the length of a frame, or the row of an added sentence
STATS = 6  # a word for each of COUNTERS
FIELDS = 96  # the values of the sentence just decoded
SKY = 358  # two words a satellite, up to the end of the memory

# Results. 0 means that the data has run out.
VOID_FIX = 1
VALID_FIX = 2
ADDED = 3  # a sentence of a user's or a driver's was decoded
SENTENCE = 4  # this and the rest are frames that it does not decode, at the start of `line`
PACKET = 5
LINE = 6

BYTES = STATS + COUNTERS.index("bytes")
FRAMES = STATS + COUNTERS.index("frames")
BAD_CHECKSUMS = STATS + COUNTERS.index("bad_checksums")
MALFORMED = STATS + COUNTERS.index("malformed")
SKIPPED = STATS + COUNTERS.index("skipped")
CONFLICTS = STATS + COUNTERS.index("conflicts")
OVERFLOW = STATS + COUNTERS.index("overflow")
IN_VIEW = STATS + COUNTERS.index("in_view")
SENTENCES = STATS + COUNTERS.index("sentences")
CHECKED = STATS + COUNTERS.index("checked")
UNCHECKED = STATS + COUNTERS.index("unchecked")
UBX = STATS + COUNTERS.index("ubx")
STRAGGLERS = STATS + COUNTERS.index("stragglers")
RTCM = 91  # counts its good frames

# The frame under way. Thumb code reaches the first 32 words fastest.
PHASE = 19
SIZE = 20  # of the sentence or line so far
SUM = 21
FRAMED = 22  # counts the bytes of good frames, and the line ends after them
WATCHING = 23  # for a packet: set from what may be its first byte to the next good frame

# The sentence just decoded.
FIELD_COUNT = 24
SAID = 25  # a bit for each slot that it has a field for, empty or not
WAITING = 26  # it has yet to join the epoch
ROW_NUMBER = 32
SOURCE = 33  # that and its talker

# The epoch.
HAVE = 27  # a bit for each slot that has its value
TARGET = 28  # where those values are
CLOSED = 29  # why it takes no more values, or 0
PLACED = 30  # by what kind of position sentence, or 0
LAST = 31  # its latest sentence: the row, and how often that has repeated
POSITION_ROWS = 34  # a bit for each of its rows that has a position field
VOID = 35
QUIET = 36  # the line has paused since

# Three records of history.py.
EPOCH_TIME = 37
PUBLISHED_TIME = 42
EARLIER_TIME = 47
REPEATED = 52  # the slots of sentences that look like duplicates
REPEATED_TIME = 53
REPEATED_SOURCE = 90

# How epochs usually start and end.
USUAL_LAST = 54
PREVIOUS_LAST = 55
STREAK = 56  # epochs in a row that ended on PREVIOUS_LAST
STREAK_NEEDED = 57  # to make that the usual last sentence
PAUSED_AFTER = 58  # LAST, as it was at the latest pause
GSA_ORDER = 59  # four words each, of order.py
VTG_ORDER = 63

# The sky.
REPORTED = 67  # the flags that GSV and GSA have set since the last sweep
WITHOUT_SKY = 68  # epochs since the last GSV
SKY_END = 69
FREE = 70  # the first entry of the chain of free ones
BEIDOU_BASE = 71  # what this receiver adds to its numbers, or 0 until that is known
GALILEO_BASE = 72

# The packet that may be under way.
NEWEST_BYTE = 73  # its place in the history
OLDEST_CASIC = 74  # two headers of each kind that may be real
NEWEST_CASIC = 75
OLDEST_UBX = 76  # three words each
NEWEST_UBX = 79
OLDEST_RTCM = 92  # two words each
NEWEST_RTCM = 94

# Options.
LENIENT = 82
WANTS_LINES = 83  # a modem's lines come between the sentences, and no packets

# The Parser may label its data, and a fix then has the label of its position's first byte.
LABEL = 84
SENTENCE_LABEL = 85
EPOCH_LABEL = 86
FIX_LABEL = 87

# A bit for each slot that an epoch's sentences had a field for, empty or not.
EPOCH_SAID = 88
FIX_SAID = 89

# A value takes two words. The first is 0 for an empty field, and otherwise the whole part plus 1,
# with the sign; a letter counts as its code. The second is the fraction, in billionths, or
# 1 if the first is 0 because the field made no sense.
MAX_FIELDS = 32  # from FIELDS on, by place in the sentence
SLOT_COUNT = 30
SLOTS = FIELDS + 2 * MAX_FIELDS  # the latest of each meaning
# An epoch is a word with a bit for each slot that counts, and then its slots.
FIRST_EPOCH = SLOTS + 2 * SLOT_COUNT
SECOND_EPOCH = FIRST_EPOCH + 1 + 2 * SLOT_COUNT
CHAINS = SECOND_EPOCH + 1 + 2 * SLOT_COUNT  # the first satellite of each, by its id's last bits
CHAIN_COUNT = 16
assert CHAINS + CHAIN_COUNT == SKY

# Slots.
TIME = slot_of("time_ms")
LAT = slot_of("lat_e7")
LON = slot_of("lon_e7")
DATE = slot_of("date")
QUALITY = slot_of("quality")
DIMENSION = slot_of("dimension")
ALTITUDE = slot_of("alt_mm")
VARIATION = slot_of("variation_mdeg")
KNOTS = slot_of("speed_mm_s")
HDOP = slot_of("hdop_e3")
NORTH, EAST = LAT + 1, LON + 1
STATUS, MODE = QUALITY - 1, QUALITY + 1

# `line` holds a frame, and then the history: the latest bytes that may be part of a packet.
MAX_FRAME = 256
HISTORY = MAX_FRAME
LINE_SIZE = 2 * MAX_FRAME

# Phases.
BETWEEN_FRAMES = 0
IN_NOISE = 1
IN_LINE = 2  # a modem's
IN_BODY = 3  # of a sentence
AT_FIRST_DIGIT = 4  # of its checksum
AT_SECOND_DIGIT = 5


def count(memory: "array[int]", counter: int, amount: int) -> None:
    memory[counter] = memory[counter] - WRAP - 1 + amount & WRAP  # never past a small integer


def number(memory: "array[int]", value: int) -> int:
    """The whole part of a value that has no sign, or -1 if the field was empty."""
    return memory[value] - 1


def said(memory: "array[int]", slot: int) -> int:
    """The same for a slot of the sentence just decoded, which may have no such field."""
    return number(memory, SLOTS + 2 * slot) if memory[SAID] & 1 << slot else -1


def earlier(memory: "array[int]", line: bytearray, back: int) -> int:
    """The byte of the history that is so far before the newest."""
    return line[HISTORY + (memory[NEWEST_BYTE] - back & MAX_FRAME - 1)]
