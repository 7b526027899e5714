"""Each check of the fuzzer's checked viper fires, and only past its limit."""

import subprocess
import sys
from array import array

import pytest
from fuzz import checked
from rig import LIBRARY, ROOT

PRELUDE = """
from gnss._cpython import micropython, ptr8, ptr32

@micropython.viper
def function(words: ptr32, octets: ptr8, n: int, buffer: object) -> int:
"""


def viper(body, n):
    namespace = {"__name__": "sample"}
    checked.execute(f"{PRELUDE}    {body}", "sample", namespace)
    return namespace["function"](array("i", [5, -1, 2**31 - 2]), bytearray(3), n, b"abc")


@pytest.mark.parametrize(
    "body, allowed, refused, message",
    [
        ("return octets[n]", 0, -1, "load at -1"),
        ("return octets[n]", 2, 3, "load at 3"),
        ("return words[n]", 2, 3, "load at 3"),
        ("words[n] = 1", 0, -1, "store at -1"),
        ("x = octets[n] = 1", 2, 3, "store at 3"),
        ("return ptr8(buffer)[n]", 2, -1, "load at -1"),
        ("return ptr8(b'ab')[n]", 1, -2, "load at -2"),
        ("return words[n]", 0, 1, "negative word"),
        ("octets[0] = n", 255, 256, "in a byte"),
        ("octets[0] -= n", 0, 1, "in a byte"),
        ("return n + 1 - 1", 2**31 - 2, 2**31 - 1, "outside 32 bits"),
        ("return n - 1 & 1", 1 - 2**31, -(2**31), "outside 32 bits"),
        ("return n * 10 // 10", 214748364, 214748365, "outside 32 bits"),
        ("return n // -1", 1 - 2**31, -(2**31), "outside 32 bits"),
        ("return -n", 1 - 2**31, -(2**31), "outside 32 bits"),
        ("return 1 << n", 30, 31, "outside 32 bits"),
        ("n *= 2", 2**30 - 1, 2**30, "outside 32 bits"),
        ("words[2] += n", 1, 2, "outside 32 bits"),
        ("return n", 2**31 - 1, 2**31, "outside 32 bits"),
        ("return 0 << n", 31, 32, "shift by 32"),
        ("return 1 >> n", 0, -1, "shift by -1"),
        ("n >>= n", 31, 32, "shift by 32"),
        ("return n and ptr32(buffer)[0]", 0, 1, "wrong width"),
    ],
)
def test_a_check_fires_just_past_its_limit(body, allowed, refused, message):
    viper(body, allowed)
    with pytest.raises(checked.Violation, match=message):
        viper(body, refused)


def test_checked_code_computes_what_it_did():
    assert viper("words[0] += n << 2; return (words[0] * 3 - 1) // 2 + ptr8(buffer)[1]", 1) == 111


@pytest.mark.parametrize("expression", ["n + 1 >> 1", "[0, n | 0x40000000][n & 1]"])
def test_bytecode_of_every_epoch_may_use_only_small_integers(expression):
    namespace = {"__name__": "gnss._epoch"}
    checked.execute(f"def function(n): return {expression}", "", namespace)
    namespace["function"](2**30 - 2)
    with pytest.raises(checked.Violation, match="no small integer"):
        namespace["function"](2**30 - 1)


def test_the_imported_kernel_is_checked_and_the_parser_cannot_swallow_the_error():
    script = f"""
import sys
sys.path[:0] = {[str(LIBRARY), str(ROOT / "tools")]}
from fuzz import checked
checked.install()
from gnss import Parser
parser = Parser()
parser._line = bytearray(4)
parser.feed(b"$GPGGA,")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "Violation: store at 4 of 4" in result.stderr
