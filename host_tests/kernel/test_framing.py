import pytest
from hypothesis import given
from hypothesis import strategies as st
from streams import Recorded, gga, gsa, gsv, outcome, packet, rmc, sentence, vtg

ACK = bytes.fromhex("BA CE 04 00 05 01 06 00 00 00 0A 00 05 01")  # from the L76K manual
UBX = bytes.fromhex("b5 62 05 01 02 00 06 01 0f 38")
RTCM = bytes.fromhex("d3 00 13 3e d7 d3 02 02 98 0e de ef 34 b4 bd 62 ac 09 41 98 6f 33 36 0b 98")
FOREIGN = sentence("PMTK001,220,3")


def counts(heard):
    stats = heard.stats
    return stats.frames, stats.bad_checksums, stats.malformed, stats.skipped


def test_a_sentence_is_complete_at_its_checksum():
    assert Recorded(FOREIGN.rstrip(), flush=False).frames == [FOREIGN.rstrip()]


def test_a_checksum_may_be_in_lower_case():
    assert Recorded(b"$GPTXT,01,01,02,J*05$PAIR001,650,4*3c").frames == [b"$PAIR001,650,4*3c"]


@pytest.mark.parametrize("size, frames", [(256, 1), (257, 0)])
@pytest.mark.parametrize("start", ["PLONG,", "GPVTG,1,T,,M,1,N,1,K,A,"])
def test_the_longest_sentence(start, size, frames):
    data = sentence(start.ljust(size - 4, "7"))
    assert len(data.rstrip()) == size
    assert counts(Recorded(data, FOREIGN))[:3] == (frames + 1, 0, 1 - frames)


@pytest.mark.parametrize(
    "data, expected",
    [
        (gga() + ACK + FOREIGN, (3, 0, 0, 0)),
        (UBX + gga() + RTCM + gga(1), (3, 0, 0, 0)),
        (gga()[:-4] + b"00\r\n", (0, 1, 0, len(gga()))),
        (gga()[:-5] + b"\r\n", (0, 0, 1, len(gga()) - 3)),
        (gga()[:20] + gga(), (1, 0, 1, 20)),
        (ACK[:-1] + b"\x02", (0, 1, 0, len(ACK))),
        (b"\xba\xce\xf0\x00" + gga(), (1, 0, 0, 4)),
        (sentence("GPGGA,1"), (0, 0, 1, 0)),
        (sentence("GPTXT,01"), (0, 0, 1, 0)),
        (gga()[:20], (0, 0, 0, 0)),
    ],
)
def test_the_counters_tell_faults_apart(data, expected):
    heard = Recorded(data)
    assert counts(heard) == expected
    assert heard.stats.bytes == len(data)


@pytest.mark.parametrize("name", ["PGRMC", "GPRMCX", "RMC", "GPRM", "", "G"])
def test_only_a_talker_and_three_letters_make_a_standard_name(name):
    data = sentence(name + rmc()[6:-5].decode())
    heard = Recorded(rmc(), data)
    assert heard.frames == [data.rstrip()]


@pytest.mark.parametrize(
    "payload",
    [b"", b"\xff" * 244, b"$GPGGA,1", b"$" * 36, b"\xba\xce\x04\x00" * 3, b"\r\n\r\n", b"\0" * 8]
    + [b"\xba\xce" + b"\0" * 14],
)
def test_a_packet_arrives_whole_whatever_it_holds(payload):
    heard = Recorded(gga(), packet(1, 3, payload), rmc())
    assert heard.frames == [packet(1, 3, payload)]
    assert counts(heard) == (3, 0, 0, 0)


@pytest.mark.parametrize("good", [ACK, FOREIGN])
@pytest.mark.parametrize("broken", [gga(), packet(1, 3, b"\x11" * 40), b"\xba\xce\xf0\x00" * 9])
def test_a_frame_cut_anywhere_costs_no_later_one_and_delays_none(broken, good):
    for end in range(len(broken.rstrip())):
        assert Recorded(broken[:end], good, flush=False).frames == [good.rstrip(b"\r\n")]


def test_text_keeps_its_commas():
    heard = Recorded(sentence("GPTXT,01,01,02,SW=URANUS5,V5.3.0.0"))
    assert (heard.texts, heard.frames) == (["SW=URANUS5,V5.3.0.0"], [])


FRAMES = st.sampled_from(
    [gga(0), rmc(0), gga(1), rmc(1), gga(2), gsa(), vtg(), gsv("05,40,083,41"), ACK, UBX, FOREIGN]
)
PIECES = st.one_of(
    FRAMES,
    st.builds(lambda frame, end: frame[:end], FRAMES, st.integers(0, 80)),
    st.builds(lambda frame, start: frame[start:], FRAMES, st.integers(0, 80)),
    st.binary(max_size=20),
    st.sampled_from([b"$", b"*", b"\xba", b"\xba\xce\x10\x00", b"\xba\xce\x24\x00", b"7" * 250]),
)


@given(st.lists(PIECES, max_size=25).map(b"".join), st.lists(st.integers(0, 1500), max_size=12))
def test_the_result_does_not_depend_on_the_split(data, cuts):
    edges = [0, *sorted(cuts), 10**6]
    split = Recorded(*[data[start:end] for start, end in zip(edges, edges[1:])])
    assert split.outcome() == outcome(data, 1) == outcome(data, 10**6)


@given(st.lists(PIECES, max_size=10).map(b"".join), st.sampled_from([ACK, sentence("PLAST")]))
def test_nothing_hides_the_next_good_frame(before, good):
    assert Recorded(before, good).frames[-1] == good.rstrip(b"\r\n")


def test_text_is_parsed_as_its_bytes():
    data = gga(0) + "µ".encode() + gga(1) + FOREIGN + rmc(2)
    assert Recorded(data.decode()).outcome() == Recorded(data).outcome()
    assert len(Recorded(data.decode()).fixes) == 3
