"""The machine code that `gnss install` carries, in lockstep with the source that it comes from."""

import copy
import json
import random
from collections import Counter

import pytest
import streams
from fuzz import corpus
from gnss import Parser, _lines, _power, _ring, parser, receiver, sentence
from gnss_tool._thumb import CODE_FILE
from rig.cortex import Routine
from streams import Uart, gga, gsa, gsv, outcome, packet, rmc, vtg
from test_drivers import TABLES
from test_recordings import CAPTURES, own_inputs, read

CALLERS = {
    "advance": (parser, receiver),
    "_collect": (_lines,),
    "_copy": (_ring,),
    "_copy_list": (sentence,),
}


@pytest.fixture
def calls(monkeypatch):
    """Each call also runs as machine code, which must leave every buffer the same. Counts them."""
    calls = Counter()

    def in_lockstep(function, routine):
        def both(*arguments):
            copies = [copy.copy(each) for each in arguments]
            result = function(*arguments)
            assert routine(*copies) == result
            assert copies == list(arguments)
            calls[function.__name__] += 1
            return result

        return both

    for functions in json.loads(CODE_FILE.read_text())["code"].values():
        for name, lines in functions.items():
            routine = Routine(bytes.fromhex("".join(lines)))
            for module in CALLERS[name]:
                monkeypatch.setattr(module, name, in_lockstep(getattr(module, name), routine))
    return calls


def test_it_is_what_the_source_compiles_to():
    library = pytest.importorskip("thumb.library", reason="llvmlite is not installed")
    assert CODE_FILE.read_text() == library.code_file(), "run `make thumb`"


@pytest.mark.parametrize("name", CAPTURES)
def test_on_a_recording(calls, shared, name):
    data = read(shared, name)
    outcome(data)
    assert calls["advance"] > len(data) // 256


def test_on_the_reported_cases_and_the_extremes(calls):
    for data in own_inputs():
        outcome(data, 7)
    assert calls["advance"] > sum(map(len, own_inputs())) // 7


@pytest.mark.parametrize("target", ["framer", "sentences", "replies"])
def test_on_the_fuzzers_corpus(calls, target):
    corpus.replay(target)
    assert calls["advance"] > len(corpus.load(target))
    assert calls["_collect" if target == "replies" else "_copy_list"] or target == "framer"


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
    assert gps.fix.valid and calls["_copy"] > 3


def test_under_a_modem(calls):
    table = TABLES["driver_modules"]
    for name in [name for name in table if "unsolicited" in name][:2]:
        table.run(name, "blocking")
    assert calls["_collect"] > 10


def test_as_the_sky_is_forgotten(calls):
    gps = Parser()
    gps.feed(gsv("05,40,083,41") + b"".join(map(gga, range(20))))
    assert len(gps.sky) == 1
    gps.feed(b"".join(map(gga, range(20, 25))))
    assert len(gps.sky) == 0
    gps.feed(gsv("05,40,083,41"))
    _power.forget_sky(gps)
    assert len(gps.sky) == 0


def test_on_the_rarer_turns_of_an_epoch(calls):
    def zda(second, day_and_month):
        return streams.sentence(f"GPZDA,{streams.clock(second)},{day_and_month},2025,,")

    gps = Parser()
    gps.feed(gga(1, "0000.0,,00000.0,") + gga(2, "0000.0,N,00000.0,") + gga(2, "0000.0,,00001.0,"))
    gps.feed(zda(2, "01,00") + b"$GPGGA,12" + gga(3) + zda(9, "01,01") + gga(4) + gga(5))
    gps.feed(rmc(4) + rmc(3))
    assert gps.stats.malformed == 4


def test_the_collector_finds_no_pointer_in_it():
    # The code lies in the heap, where any word that is a block's address keeps that block.
    blocks_of_ram = range(0x2000_0000, 0x2008_2000, 16)  # RP2350's, which takes in RP2040's
    for functions in json.loads(CODE_FILE.read_text())["code"].values():
        for name, lines in functions.items():
            code = bytes.fromhex("".join(lines))
            words = [int.from_bytes(code[at : at + 4], "little") for at in range(0, len(code), 4)]
            assert [hex(word) for word in words if word in blocks_of_ram] == [], name
