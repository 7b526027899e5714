"""The compiler of tools/thumb: its machine code gives what CPython gives for the same function."""

import random
from array import array

import pytest
from gnss._cpython import ptr8, ptr32
from rig.cortex import Routine

assemble = pytest.importorskip("thumb.assemble", reason="llvmlite is not installed")

LIMIT = 1000
PRIMES = array("i", [2, 3, 5, -7])


def arithmetic(a: int, b: int):
    return (a >> 12) * (b >> 20) - -(a >> 3) + (~b >> (a & 7) ^ (a & 255) << (b & 15) | 64) // 4


def quotient(a: int, b: int):
    return a // (b & 0x7FFFFFFF or 1)


def remainder(a: int, b: int):
    return a % (b >> 8 & 0xFFFF or 1)


def powers_of_two(a: int, b: int) -> int:
    return a // 8 ^ b % 16 << 8 ^ b // 1 ^ a % 1


def comparisons(a: int, b: int):
    return (a < b) | (a <= b) << 1 | (a == b) << 2 | (a != b) << 3 | (a > b) << 4 | (a >= b) << 5


def chains(a: int, b: int):
    return (-LIMIT <= a < b) + 2 * (a in (0, -1, b))


def truth_values(a: int, b: int):
    return (a & 3 and b or not a & 4) if a & 8 or not (b & 1 and a > 0) else a and 7


def swap(a: int, b: int):
    a, b = b >> 1, a >> 2
    a = c = a - b
    return a ^ c >> 1


def loops(a: int, b: int):
    count = 0
    while a:
        a = a >> 1 & 0x3FFFFFFF
        if a & 3 == 1:
            continue
        while count < 50:
            count += 1
            if b >> count % 31 & 1:
                break
        if a & 15 == 6:
            return -count
    return count


def tables(a: int, b: int):
    return PRIMES[a & 3] * ptr8(b"\x00\x7f\x80\xff")[b & 3] + loops(b, a)


@pytest.mark.parametrize(
    "function",
    [
        powers_of_two,
        arithmetic,
        quotient,
        remainder,
        comparisons,
        chains,
        truth_values,
        swap,
        loops,
        tables,
    ],
)
def test_integers(function):
    chance = random.Random(1)
    values = [0, 1, -1, 2, 10, -10, 999, -1000, -1001, 0x7FFFFFFF, -0x80000000]
    values += [chance.randrange(-(1 << 31), 1 << 31) >> chance.randrange(30) for _ in range(25)]
    routine = Routine(assemble.machine_code(function))
    for a in values:
        for b in values:
            assert routine(a, b) == function(a, b), (a, b)


def fill(words: ptr32, text: object, count: int):
    letters = ptr8(text)
    while count:
        count -= 1
        letters[count] = 0
        words[count] += words[0] and _bump(words)


def _bump(words: "array[int]"):
    words[3] -= 1
    return 10


def test_stores_keep_their_width_and_pythons_order():
    words, text = array("i", [1, 2, 3, 4, 5]), bytearray(b"abcde")
    Routine(assemble.machine_code(fill))(words, text, 4)
    assert (list(words), text) == ([11, 12, 13, 11, 5], b"\0\0\0\0e")


def true_division(a: int):
    return a / 2


def a_float(a: int):
    return a + 0.5


def too_large(a: int):
    return a + 0x80000000


def a_builtin(a: int):
    return abs(a)


def a_for_loop(a: int):
    for b in 1, 2:
        a += b


def a_call_in_a_chain(a: int):
    return 0 < swap(a, a) < 9


def no_annotation(a):
    return a


@pytest.mark.parametrize(
    "function",
    [true_division, a_float, too_large, a_builtin, a_for_loop, a_call_in_a_chain, no_annotation],
)
def test_what_is_outside_the_subset_is_refused_by_name(function):
    with pytest.raises(assemble.Untranslatable, match=function.__name__):
        assemble.machine_code(function)
