"""Running for long: free memory stays flat, and every counter wraps."""

import ast

import pytest
from bench import soak
from gnss._kernel import words as w

WRAP = 2**30


def test_free_memory_is_flat_over_a_simulated_hour(micropython):
    assert len(set(soak.soak(hours=1)["free"])) == 1


def test_the_soak_would_show_a_leak(micropython):
    leak = "lambda gps, kept=[]: kept.append(gps.fix.date)"
    free = soak.soak(hours=0.05, use=leak)["free"]
    assert free[-1] < free[0]


COUNTER_WORDS = [w.SENTENCES, w.CHECKED, w.OVERFLOW, w.FRAMED]
COUNTER_WORDS += [word for word in range(w.STATS, w.STATS + len(w.COUNTERS)) if word != w.SKIPPED]

# Three rounds, each of which moves every counter. The UART is full once a round.
ROUNDS = """
from gnss import Receiver, Sentence
from streams import COUNTERS, Clock, Uart, gga, gsv, packet, rmc, sentence

def round_of(n):
    good = gga(n) + rmc(n, "4811.12300,N,01122.45600,E") + sentence("PADD,1")
    good += gsv("01,1,1,1", "02,1,1,1") + packet(5, 1, b"") + sentence("GPVTG,x")
    return good + b"$A*00$AB\\0\\0"

uart = Uart(rxbuf=len(round_of(0)))
gps = Receiver(uart, clock=Clock(), sky_size=1)
added = Sentence(gps, "PADD", [("value", 0)])
for word in WORDS:
    gps._memory[word] = START
added.count = START
gps.epochs = START & 0xFFFFFF

def read():
    return [getattr(gps.stats, name) for name in COUNTERS] + [gps.sky.overflow, added.count]

readings, fixes = [read()], 0
for n in range(3):
    uart.arrive(round_of(n))
    fixes += sum(gps.poll() for _ in range(20))
    readings.append(read())
result = readings, fixes, len(round_of(0)), [gps._memory[word] for word in WORDS]
"""


@pytest.mark.parametrize("start", [WRAP - 1, WRAP - 2, WRAP - 300])
@pytest.mark.parametrize(
    "interpreter", ["cpython", pytest.param("micropython", marks=pytest.mark.toolchain)]
)
def test_every_counter_counts_on_through_its_wrap(request, interpreter, start):
    script = f"WORDS, START = {COUNTER_WORDS}, {start}\n{ROUNDS}"
    if interpreter == "cpython":
        exec(script, namespace := {})
        readings, fixes, size, words = namespace["result"]
    else:
        output = request.getfixturevalue("micropython")(script + "print(result)")
        readings, fixes, size, words = ast.literal_eval(output)
    # bytes, frames, bad checksums, malformed, skipped, conflicts, overruns, sky overflow, added
    per_round = [size, 5, 1, 2, 10, 1, 1, 1, 1]
    for before, after in zip(readings, readings[1:]):
        assert [(new - old) % WRAP for old, new in zip(before, after)] == per_round
    assert all(0 <= value < WRAP for value in sum(readings, words))
    assert fixes == 3
