"""From a satellite's number in a sentence to an id that no other system's satellite has.

Numbers up to 64 repeat between systems, so receivers shift them, each in its own way. BeiDou counts
from 1, 101, 161, 201 or 401, and those ranges overlap. A number that only one way explains shows
which is in use. _satellites.py has the ranges of the ids.
"""

from array import array

from . import words as w
from .ascii import LOWER_CASE, A, B, D, I, L, N, P, Q, V, Z

# NMEA's system ids.
_GLONASS, _GALILEO, _BEIDOU, _QZSS, NAVIC = range(2, 7)

_PLAIN = 100  # up to here, a number needs no learning
_HIGHEST = 511  # above it are second signals of satellites that are listed already


def system_of(talker: int) -> int:
    """From the talker's second letter. 0 for GPS, or for several systems."""
    letter = talker & ~LOWER_CASE
    if letter == B or letter == D:
        return _BEIDOU
    if letter == Q or letter == Z:
        return _QZSS
    return _GLONASS if letter == L else _GALILEO if letter == A else NAVIC if letter == I else 0


def id_at(memory: "array[int]", line: bytearray, system: int, field: int, end: int) -> int:
    """For a field of a GSV or a GSA, whose satellites stop at `end`. 0 if it names none."""
    number = w.number(memory, field)
    if number > _PLAIN:
        _learn(memory, system, field, end, 8 if line[5] == V else 2)
        return _id_of_shifted(memory, line, system, number)
    return _id(system, number) if number > 0 else 0


def _learn(memory: "array[int]", system: int, field: int, end: int, step: int) -> None:
    """From this number and from those after it, which may settle what it means."""
    while field < end:
        number = w.number(memory, field)
        field += step
        if not 100 < number < 265:
            continue
        if system == _GALILEO:
            memory[w.GALILEO_BASE] = 100 if number < 200 else 200
        elif system != _BEIDOU:
            return
        elif number <= 160:
            memory[w.BEIDOU_BASE] = 100
        elif 164 < number <= 200 or (number < 163 and not memory[w.BEIDOU_BASE]):
            memory[w.BEIDOU_BASE] = 160  # BeiDou 1 and 2 are heard far more often than 61 and 62
        elif number > 224:
            memory[w.BEIDOU_BASE] = 200


def _id(system: int, number: int) -> int:
    if system < _GLONASS or system > NAVIC:
        return number
    if system == _GLONASS:
        return number + 64 if number <= 32 else number  # or it is SBAS, or shifted already
    if number > 64:
        return 0
    if system == _QZSS:
        return number + 192 if number <= 10 else number  # its augmentation counts as SBAS
    return number + (300 if system == _GALILEO else 400 if system == _BEIDOU else 512)


def _id_of_shifted(memory: "array[int]", line: bytearray, system: int, number: int) -> int:
    if number > _HIGHEST:
        return 0
    if not system and line[2] == N:
        system = _guess_system(memory, number)
    elif system == _QZSS and number > 200 and line[1] == P:  # $PQGSV lists BeiDou too
        system = _BEIDOU
    if system != _GALILEO and system != _BEIDOU and system != NAVIC:
        return number
    if system == _BEIDOU and 160 < number <= 224:
        if memory[w.BEIDOU_BASE] == 160 or 164 < number <= 200:
            number -= 160
    while number > 100:
        number -= 100
    return _id(system, number)


def _guess_system(memory: "array[int]", number: int) -> int:
    """For a sentence that names none, such as "$GNGSA,A,3,166,170,...". It may stay 0."""
    base = memory[w.BEIDOU_BASE]
    if memory[w.GALILEO_BASE] == 100 and number <= 136:
        return _GALILEO
    if base and base < number <= base + 64:
        return _BEIDOU
    if number < 120:  # SBAS begins there, and QZSS lies between the next two ranges
        return _GALILEO
    return _BEIDOU if 160 < number < 193 or 202 < number < 265 else 0
