"""The shipped machine code on emulated cores, in lockstep with the source that it comes from."""

import random
from collections import Counter
from contextlib import ExitStack, suppress
from itertools import product

import pytest
import streams
from fuzz import corpus
from gnss import Parser, parser, receiver
from gnss._kernel import entry
from gnss._kernel.words import LINE
from native import files, mpy
from recordings import CAPTURES, own_inputs, read
from rig import Unavailable, qemu
from rig.bare import NativeFunction
from scenarios import module_quirks
from skipping import skip_unless_found
from streams import Uart, gga, gsa, gsv, outcome, packet, rmc, vtg


@pytest.fixture(scope="module")
def cores():
    """Each file in both of its placings. `test_xtensa_is_among_them` tells if one is left out."""
    cores = {}
    with ExitStack() as stack:
        for processor, shifted in product(files.PROCESSORS, (False, True)):
            code = mpy.code_of(files.native_file(processor).read_bytes())
            with suppress(Unavailable):
                native = NativeFunction(processor, code, shifted)
                cores[processor, shifted] = stack.enter_context(native)
        yield cores


@pytest.fixture
def calls(monkeypatch, cores):
    """Each call also runs on each core, which must leave every buffer the same. Counts results."""
    calls, differences = Counter(), []

    def in_lockstep(memory, line, rows, data):
        before = memory[:], line[:]
        result = entry.run(memory, line, rows, data)
        for name, native in () if differences else cores.items():
            copies = before[0][:], before[1][:], rows[:]
            try:
                assert (native(*copies, bytes(data)), *copies) == (result, memory, line, rows)
            except Exception as error:  # kept for later, since the library may swallow it
                differences.append(f"{name}, call {calls.total()}: {error!r}")
        calls[result] += 1
        return result

    monkeypatch.setattr(parser, "_run", in_lockstep)
    yield calls
    assert not differences


def test_xtensa_is_among_them(cores):
    skip_unless_found(qemu.find_monitor)
    assert {processor for processor, _ in cores} == set(files.PROCESSORS)


@pytest.mark.parametrize("name", CAPTURES)
def test_on_a_recording(calls, shared, name):
    data = read(shared, name)
    outcome(data)
    assert calls.total() > len(data) // 256


def test_on_the_reported_cases_and_the_extremes(calls):
    for data in own_inputs():
        outcome(data, 7)
    assert calls.total() > sum(map(len, own_inputs())) // 7


@pytest.mark.parametrize("target", ["framer", "sentences", "replies"])
def test_on_the_fuzzers_corpus(calls, target):
    corpus.replay(target)
    assert calls.total() > len(corpus.load(target))


def test_on_damage_that_keeps_the_checksum(calls):
    chance = random.Random(1)
    gps = Parser(sky_size=4)
    for second in range(1500):
        sky = gsv(*(f"{chance.randrange(1, 99):02},40,083,41" for _ in range(3)))
        frames = [gga(second), gsa(), sky, rmc(second), vtg(), packet(1, 2, b"$,*\xba")]
        for frame in map(bytearray, frames):
            if chance.random() < 0.3:
                change = chance.randrange(1, 16)
                for _ in range(2):
                    frame[chance.randrange(len(frame) - 5)] ^= change
            gps.feed(frame)
    assert min(gps.stats.malformed, gps.stats.conflicts, gps.stats.bad_checksums) > 10


def test_through_the_ring(calls):
    gps = receiver.Receiver(Uart(gga(1) + rmc(1) + gga(2)), ring_size=100)
    for _ in range(5):
        gps.drain()
        gps.poll()
    assert gps.fix.valid and calls.total() > 1


def test_under_a_modem(calls):
    table = module_quirks.SCENARIOS
    for name in [name for name in table if "unsolicited" in name][:2]:
        table.run(name, "blocking")
    assert calls[LINE] > 10


def test_as_the_sky_is_forgotten(calls):
    gps = Parser()
    gps.feed(gsv("05,40,083,41") + b"".join(map(gga, range(20))))
    assert len(gps.sky) == 1
    gps.feed(b"".join(map(gga, range(20, 25))))
    assert len(gps.sky) == 0
    gps.feed(gsv("05,40,083,41"))
    gps._request("forget")
    assert len(gps.sky) == 0


def test_on_the_rarer_turns_of_an_epoch(calls):
    def zda(second, day_and_month):
        return streams.sentence(f"GPZDA,{streams.clock(second)},{day_and_month},2025,,")

    gps = Parser()
    gps.feed(gga(1, "0000.0,,00000.0,") + gga(2, "0000.0,N,00000.0,") + gga(2, "0000.0,,00001.0,"))
    gps.feed(zda(2, "01,00") + b"$GPGGA,12" + gga(3) + zda(9, "01,01") + gga(4) + gga(5))
    gps.feed(rmc(4) + rmc(3))
    assert gps.stats.malformed == 4
