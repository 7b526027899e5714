"""Turns the fields of a checked sentence into values, by the rules in its row."""

from array import array

from .._parsing import rules as _rules
from . import words as w
from .ascii import COMMA, DOT, FIVE, MINUS, NINE, PLUS, SPACE, STAR, ZERO, G, N, P, Q, S
from .rows import STANDARD_ROWS

# The words of a row. Its rules follow its name.
_ROW_SIZE, ROLE, NEEDED, _NAME_SIZE, _NAME = range(5)

_WIDTHS = 7 * _rules.WIDE
_MAX_DIGITS = 9  # so many make a small integer
_LEAP_SECOND = 235960


def find_row(memory: "array[int]", line: bytearray, rows: "array[int]", size: int) -> int:
    """Where the sentence's row starts, or -1."""
    row = number = 0
    while row < size and _NAME < rows[row + _ROW_SIZE] <= size - row:
        if _has_name(line, rows, row):
            memory[w.ROW_NUMBER] = number
            return row
        row += rows[row + _ROW_SIZE]
        number += 1
    return -1


def _name_start(rows: "array[int]", row: int) -> int:
    return 3 if rows[row + _NAME_SIZE] == 3 else 1  # past the talker, if the row allows any


def _has_name(line: bytearray, rows: "array[int]", row: int) -> bool:
    start = _name_start(rows, row)
    size = rows[row + _NAME_SIZE]
    for at in range(0, size):
        if line[start + at] != rows[row + _NAME + at]:
            return False
    return line[start + size] == COMMA and (start == 1 or _has_talker(line))


def _has_talker(line: bytearray) -> bool:
    """$PGRMC is no RMC, but Qualcomm's $PQGSV and $PQGSA are what they seem."""
    if line[1] == P:
        return line[2] == Q and line[3] == G and line[4] == S
    return not (_ends_field(line[1]) or _ends_field(line[2]))


def decode(memory: "array[int]", line: bytearray, rows: "array[int]", row: int, places: int) -> int:
    """Sets FIELD_COUNT, and gives the number of fields before the first impossible one.

    Unless `places` is 0, the third rule is for so many fields.
    """
    at = _name_start(rows, row) + rows[row + _NAME_SIZE]
    rule_at = row + _NAME + rows[row + _NAME_SIZE]
    rules_end = row + rows[row + _ROW_SIZE]
    listed = w.FIELDS
    memory[w.SAID] = 0
    while rule_at != rules_end and line[at] == COMMA:
        rule = rows[rule_at]
        end = _read_field(memory, line, at + 1, rule, _place(memory, rule, listed))
        if not end:
            break
        at = end
        if places > 1 and listed >= w.FIELDS + 4:
            places -= 1
        else:
            rule_at += 1
        listed += 2
    good = (listed - w.FIELDS) // 2
    memory[w.FIELD_COUNT] = good + _count_fields(line, at)
    return memory[w.FIELD_COUNT] if rule_at == rules_end else good


def _place(memory: "array[int]", rule: int, listed: int) -> int:
    """Where the field's value goes: in its slot if it has one, or else in the list."""
    slot = rule & _rules.NO_SLOT
    if slot == _rules.NO_SLOT:
        return listed
    memory[w.SAID] |= 1 << slot
    return w.SLOTS + 2 * slot


def _count_fields(line: bytearray, at: int) -> int:
    count = 0
    while line[at] != STAR:
        count += line[at] == COMMA
        at += 1
    return count


def _ends_field(byte: int) -> bool:
    return byte == COMMA or byte == STAR


# Each reader stores a value, and gives where its field ends, or 0 if that breaks the rule.


def _read_field(memory: "array[int]", line: bytearray, start: int, rule: int, value: int) -> int:
    """Most fields are small integers, which need no more than this."""
    limit = rule // _rules.MAX
    whole = 0
    at = start
    while ZERO <= line[at] <= NINE and whole <= limit:
        whole = whole * 10 + line[at] - ZERO
        at += 1
    if whole > limit or rule & _WIDTHS or not _ends_field(line[at]):
        return _read_any_field(memory, line, start, rule, value)
    memory[value] = whole + 1 if at != start else 0
    memory[value + 1] = 0
    return at


def _read_any_field(memory: "array[int]", line: bytearray, at: int, rule: int, value: int) -> int:
    while line[at] == SPACE or line[at] == PLUS:
        at += 1
    is_empty = _ends_field(line[at])
    if not is_empty:
        if line[at] > NINE and rule & _rules.LETTERS:
            end = _read_letter(memory, line, at, rule, value)
        else:
            end = _read_number(memory, line, at, rule, value)
        if end or not (rule & _rules.OR_NONE or _is_placeholder(memory, line, at, rule)):
            return end
    memory[value] = 0
    memory[value + 1] = not is_empty
    while not _ends_field(line[at]):
        at += 1
    return at


def _is_placeholder(memory: "array[int]", line: bytearray, start: int, rule: int) -> bool:
    """Whether a measure that breaks its rule is a receiver's way to say that it has none."""
    if rule & (_rules.POINT | _WIDTHS) != _rules.POINT:
        return False
    digits = nines = points = 0
    at = start = start + (line[start] == MINUS)
    while not _ends_field(line[at]):
        digits += ZERO <= line[at] <= NINE
        nines += line[at] == NINE or (points != 0 and line[at] == ZERO)
        points += line[at] == DOT
        at += 1
    if not digits:
        return at - start > 2  # such as "NaN"; one letter is a unit that has slipped
    if points > 1 or digits + points != at - start:
        return False
    if nines == digits or (line[start - 1] == MINUS and not rule & _rules.MINUS):
        return True
    # Any other number may be damage that the checksum missed, which a position must not share.
    return memory[w.ROW_NUMBER] < STANDARD_ROWS and not memory[w.SAID] & 1 << w.LAT


def _read_letter(memory: "array[int]", line: bytearray, start: int, rule: int, value: int) -> int:
    """GNS has a mode for each system, and the first that is not "N" counts."""
    letter = N
    at = start
    while not _ends_field(line[at]):
        if DOT <= line[at] <= NINE:
            return 0
        if letter == N:
            letter = line[at]
        at += 1
    memory[value] = letter + 1
    memory[value + 1] = 0
    return at if at - start <= (1 if rule & _WIDTHS else _MAX_DIGITS) else 0


def _read_number(memory: "array[int]", line: bytearray, at: int, rule: int, value: int) -> int:
    negative = line[at] == MINUS and rule & _rules.MINUS
    start = at + 1 if negative else at
    point = end = _read_digits(memory, line, start, value)
    memory[value + 1] = 0
    if line[point] == DOT and rule & _rules.POINT:
        end = _read_fraction(memory, line, point + 1, value + 1)
    if not _ends_field(line[end]) or (point == start and end <= point + 1):
        return 0
    if _is_too_large(memory, rule, value):
        return 0
    if rule & _WIDTHS and not _has_its_form(memory, line, start, point, rule, value):
        return 0
    memory[value] = -1 - memory[value] if negative else memory[value] + 1
    return end


def _read_digits(memory: "array[int]", line: bytearray, at: int, word: int) -> int:
    stop = at + _MAX_DIGITS
    number = 0
    while ZERO <= line[at] <= NINE and at != stop:
        number = number * 10 + line[at] - ZERO
        at += 1
    memory[word] = number
    return at


def _read_fraction(memory: "array[int]", line: bytearray, at: int, word: int) -> int:
    end = _read_digits(memory, line, at, word)
    if memory[word]:
        for _ in range(end - at, _MAX_DIGITS):
            memory[word] *= 10
    while ZERO <= line[end] <= NINE:  # a program that prints a float may give 15 decimals
        end += 1
    return end


def _is_too_large(memory: "array[int]", rule: int, value: int) -> bool:
    limit = rule // _rules.MAX
    return limit != 0 and memory[value] + (memory[value + 1] != 0) > limit


def _has_its_form(
    memory: "array[int]", line: bytearray, start: int, point: int, rule: int, value: int
) -> bool:
    """Of fields with a width, those with a sign are ddmm or dddmm, and with a point hhmmss."""
    missing = (rule & _WIDTHS) // _rules.WIDE - (point - start)
    if rule & _rules.MINUS:
        # Receivers pad these in their own ways. Two digits may be a pair that the line lost.
        has_width = -1 <= missing <= 1 or memory[w.LENIENT] != 0
        return has_width and (point - start < 2 or line[point - 2] <= FIVE)
    if missing or not rule & _rules.POINT or memory[value] == _LEAP_SECOND:
        return not missing
    return line[point - 2] <= FIVE and line[point - 4] <= FIVE
