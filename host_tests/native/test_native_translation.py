"""The compiler of tools/native: its machine code gives what CPython gives for the same function."""

import random
import types
from array import array

import pytest
from native import MissingTool, Untranslatable, llvm, thumb
from native.files import PROCESSORS
from native.targets import TARGETS
from rig import qemu
from rig.bare import NativeFunction
from rig.cores import Fault
from skipping import skip_unless_found

compiler = pytest.importorskip("native.compile", reason="llvmlite is not installed")

LIMIT = 1000


@pytest.fixture(autouse=True)
def needs_llvm():
    try:
        llvm.find("llc")
    except MissingTool as reason:
        pytest.skip(str(reason))


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.emulator) for name in PROCESSORS])
def processor(request):
    if request.param == "xtensawin":
        skip_unless_found(qemu.find_monitor)
    return request.param


def compiled(entry, processor, hints=None, shifted=False):
    code = compiler.machine_code(entry, TARGETS[processor], hints)
    return NativeFunction(processor, code, shifted)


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
    return (-LIMIT <= a < b) + 2 * (a in (0, -1, b)) + 4 * (b not in (1, 2, a >> 1))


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


def constant_divisors(a: int, b: int):
    return a // 10 ^ b % 60 ^ b // 1_000_000 ^ a % 86_400_000


def built_ins(a: int, b: int):
    return min(a, b) >> 2 ^ max(a, b, -7) ^ abs(a >> 1) << 1 >> 3 ^ int(a < b)


def ranges(a: int, b: int):
    total = step = 0
    stop = b % 9
    for step in range(a % 7 - 3, stop):
        stop -= 1  # neither this nor the next line changes the loop
        step += 2
        if step == 3:
            continue
        total += step
    for down in range(a & 15, b % 5 - 3, -3):
        for up in range(down):
            if up > 5:
                break
            total += up * down
    return total * 32 + step


def a_choice_of_constants(a: int, b: int):
    """LLVM would make a table of this, if it were let."""
    kind = a & 7
    if kind == 0:
        return 71
    if kind == 1:
        return 123_456_789
    if kind == 2:
        return -5000
    if kind == 3:
        return 0x2000_0010
    if kind == 4:
        return 9
    return 77 if kind == 5 else b


def _is_odd(a: int, inverted: bool) -> bool:
    return bool_of(a & 1) != inverted


def bool_of(a: int) -> bool:
    return True if a else False


def calls(a: int, b: int):
    return (0 < loops(b, a) < 9) + 2 * _is_odd(a, b < 0) + 4 * other.bool_of(b & other.MASK)


other = types.ModuleType("other")
other.MASK, other.bool_of = 12, bool_of


def each_pair(values: "array[int]", results: "array[int]") -> int:
    count = 0
    for first in range(len(values)):
        for second in range(len(values)):
            results[count] = under_test(values[first], values[second])  # noqa: F821
            count += 1
    return count


@pytest.mark.parametrize(
    "function",
    [
        powers_of_two,
        arithmetic,
        quotient,
        remainder,
        constant_divisors,
        comparisons,
        chains,
        truth_values,
        swap,
        loops,
        ranges,
        built_ins,
        a_choice_of_constants,
        calls,
    ],
)
def test_integers(monkeypatch, function, processor):
    monkeypatch.setitem(globals(), "under_test", function)
    chance = random.Random(1)
    values = array("i", [0, 1, -1, 2, 10, -10, 999, -1000, -1001, 0x3FFFFFFF, -0x40000000])
    values.extend(chance.randrange(-(1 << 30), 1 << 30) >> chance.randrange(30) for _ in range(25))
    expected = array("i", [function(a, b) for a in values for b in values])
    results = array("i", [0] * len(expected))
    hints = {f"test_native_translation.{function.__name__}": "noinline optsize"}
    with compiled(each_pair, processor, hints, shifted=True) as native:
        assert native(values, results) == len(expected)
    assert results == expected


def fill(words: "array[int]", letters: bytearray, text: bytes) -> int:
    for at in range(len(text) - 1, -1, -1):
        letters[at] = text[at] >> 1
        words[at] += words[0] and _bump(words)
    return len(words) * 10 + len(letters)


def _bump(words: "array[int]"):
    words[3] -= 1
    return 10


def test_stores_keep_their_width_and_pythons_order(processor):
    words, letters = array("i", [1, 2, 3, 4, 5]), bytearray(b"abcdef")
    with compiled(fill, processor) as native:
        assert native(words, letters, b"\x00\x7f\x80\xff") == 56
    assert (list(words), letters) == ([11, 12, 13, 11, 5], b"\x00\x3f\x40\x7fef")


def clear_and_copy(words: "array[int]", letters: bytearray, text: bytes) -> int:
    for at in range(len(words)):
        words[at] = 0
    for at in range(len(text)):
        letters[at] = text[at]
    return 0


def test_loops_do_not_become_calls_of_the_c_library(processor):
    words, letters = array("i", [1, 2, 3]), bytearray(b"abc")
    with compiled(clear_and_copy, processor) as native:
        native(words, letters, b"xy")
    assert (list(words), letters) == ([0, 0, 0], b"xyc")


def peek(at: "array[int]", text: bytes) -> int:
    return text[at[0]]


@pytest.mark.parametrize(("shifted", "inside", "outside"), [(False, 2, 3), (True, 0, -1)])
def test_the_bare_core_sees_an_access_outside_a_buffer(processor, shifted, inside, outside):
    with compiled(peek, processor, shifted=shifted) as native:
        assert native(array("i", [inside]), b"abc") == b"abc"[inside]
        with pytest.raises(Fault):
            native(array("i", [outside]), b"abc")


def assemble_thumb(assembly):
    return llvm.assemble(assembly, TARGETS["armv6m"].triple, "")


@pytest.mark.parametrize("value", [0, 1, 7])
def test_thumb_code_that_would_read_as_a_pointer_is_changed(value):
    assembly = f"\n\tmovs\tr1, #16\n\tmovs\tr0, #{value}\n"
    assert assemble_thumb(assembly)[0] == (0x2000_2110 + (value << 16)).to_bytes(4, "little")
    assert thumb.finish(assembly, assemble_thumb)[3] != 0x20


def test_a_branch_that_this_puts_out_of_reach_still_gets_there():
    filler = "adds\tr2, #1"
    lines = ["bne\tend", filler, "movs\tr1, #16", "movs\tr0, #1", *[filler] * 125]
    assembly = "".join(f"\t{line}\n" for line in lines) + "end:\n"
    assert assemble_thumb(assembly)[0][:2] == b"\x7f\xd1"  # bne, as far as it goes
    code = thumb.finish(assembly, assemble_thumb)
    assert code[:4] == b"\x00\xd0" + bytes([(len(code) - 6) // 2, 0xE0])  # beq over b to the end


@pytest.mark.parametrize(
    ("assembly", "reason"),
    [
        ("bl memset", "linker.*memset"),
        (".section .rodata\n.word 1", "data"),
        ("ldr r0, =999", "literal"),
    ],
)
def test_code_that_does_not_stand_alone_is_refused(assembly, reason):
    with pytest.raises(Untranslatable, match=reason):
        thumb.finish(assembly, assemble_thumb)


TABLE = b"abc"


def true_division(words: "array[int]"):
    return words[0] / 2


def a_negative_divisor(words: "array[int]"):
    return words[0] // -2


def a_float(words: "array[int]"):
    return words[0] + 0.5


def too_large(words: "array[int]"):
    return words[0] + 0x80000000


def another_built_in(words: "array[int]"):
    return pow(words[0], 2)


def a_loop_over_a_tuple(words: "array[int]"):
    for each in 1, 2:
        words[0] += each


def a_varying_step(words: "array[int]"):
    for each in range(0, 9, words[1]):
        words[0] += each


def a_table(words: "array[int]"):
    return TABLE[words[0]]


def an_index_from_the_end(words: "array[int]"):
    return words[-1]


def a_store_to_bytes(text: bytes):
    text[0] = 1


def bytes_as_a_bytearray(words: "array[int]", text: bytes, more: bytes):
    return _two_buffers(text, more)


def one_buffer_twice(letters: bytearray):
    return _two_buffers(letters, letters)


def _two_buffers(letters: bytearray, text: bytes):
    letters[0] = text[0]


def a_second_name_for_a_buffer(text: bytes):
    same = text
    return same[0]


def another_exception(text: bytes):
    raise IndexError


def no_annotation(a):
    return a


@pytest.mark.parametrize(
    "function",
    [
        true_division,
        a_negative_divisor,
        a_float,
        too_large,
        another_built_in,
        a_loop_over_a_tuple,
        a_varying_step,
        a_table,
        an_index_from_the_end,
        a_store_to_bytes,
        bytes_as_a_bytearray,
        one_buffer_twice,
        a_second_name_for_a_buffer,
        another_exception,
        no_annotation,
    ],
)
def test_what_is_outside_the_subset_is_refused_by_name(function):
    with pytest.raises(Untranslatable, match=function.__name__):
        compiler.machine_code(function, TARGETS["x64"])


def a_length(values: "array[int]", results: "array[int]"):
    return len(values)


def a_refusal(a: int, b: int):
    raise ValueError


def calls_a_length(values: "array[int]", results: "array[int]"):
    return a_length(values, results)


def calls_a_refusal(values: "array[int]"):
    return a_refusal(0, 0)


@pytest.mark.parametrize(
    ("entry", "culprit"), [(calls_a_length, "len"), (calls_a_refusal, "raise")]
)
def test_only_the_entry_may_take_a_length_or_raise(entry, culprit):
    with pytest.raises(Untranslatable, match=rf"line \d+: {culprit}"):
        compiler.machine_code(entry, TARGETS["x64"])
