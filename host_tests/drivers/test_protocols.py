"""The builders' ranges, against the manuals' tables. See also scenarios/manual_examples.py."""

import csv
import itertools
import struct

import pytest
from folders import FIXTURES
from gnss.protocols import casic, casic_extra, pair, pcas, pqtm, pqtm_extra, unicore, unicore_extra
from gnss.protocols.nmea import choice, frame
from skipping import existing


def accepts(builder, *args, **kwargs):
    try:
        builder(*args, **kwargs)
    except ValueError:
        return False
    return True


def test_the_vectors_are_those_of_the_manuals(shared):
    def rows(path):
        with open(path, newline="") as file:
            return [row[:5] for row in csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]

    assert rows(FIXTURES / "vectors.tsv") == rows(existing(shared / "manuals/vectors.tsv"))


@pytest.mark.parametrize(
    "builder, low, high",
    [
        (lambda n: pqtm.set_rate("antenna", n), 0, 20),
        (lambda n: pqtm_extra.set_decimals(position=n), 0, 8),
        (lambda n: pqtm_extra.set_decimals(course=n), 0, 3),
        (pqtm_extra.set_baseline, 200, 1000),
        (lambda n: pqtm_extra.set_attitude_format(roll_bias_udeg=n), 0, 359_999_999),
        (pair.backup, 10, 62_208_000),
        (lambda n: pcas.set_rates(zda=n), 0, 9),
        (lambda n: casic.set_rate("zda", n), 0, 9),
        (lambda n: casic.set_rate((n, 0), 1), 0, 255),
        (lambda n: casic_extra.set_port(9600, bits=n), 5, 8),
        (lambda n: unicore.set_rate("navpos", n), 0, 5),
        (unicore_extra.get_port, 0, 2),
        (lambda n: unicore_extra.set_time_pulse(n, 0), 1000, 20_000_000),
        (lambda n: unicore_extra.set_time_pulse(5000, n), 0, 4999),
        (lambda n: unicore_extra.set_time_pulse(rf_ns=n), -32768, 32767),
        (lambda n: unicore_extra.set_time_pulse(user_ns=n), -(2**31), 2**31 - 1),
        (lambda n: frame("A" * n), 1, 256 - len("$*00\r\n")),
    ],
)
def test_ranges(builder, low, high):
    verdicts = [accepts(builder, value) for value in (low - 1, low, high, high + 1)]
    assert verdicts == [False, True, True, False]


def test_the_lc02h_takes_only_the_listed_constellations():
    names = dict(zip("GRECJ", ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS")))
    listed = "G GR GE GC GJ GRJ GEJ GCJ GRC GEC GRE GRCJ GREJ GECJ GRECJ".split()
    subsets = ["".join(s) for n in range(6) for s in itertools.combinations(names, n)]
    taken = [s for s in subsets if accepts(pqtm.set_constellations, *map(names.get, s))]
    assert sorted(taken) == sorted(listed)


def test_pcas_numbers():
    modes = ["GPS", "BeiDou", "GPS BeiDou", "GLONASS", "GPS GLONASS", "BeiDou GLONASS"]
    for number, names in enumerate(modes + ["GPS BeiDou GLONASS QZSS"], 1):
        assert pcas.set_constellations(*names.split()) == f"PCAS04,{number}"
    for number, baudrate in enumerate((4800, 9600, 19200, 38400, 57600, 115200)):
        assert pcas.set_baudrate(baudrate) == f"PCAS01,{number}"
    for number, start in enumerate(("hot", "warm", "cold", "factory")):
        assert pcas.restart(start) == f"PCAS10,{number}"


@pytest.mark.parametrize(
    "bits, parity, stop, mode", [(5, "even", 1, 0), (7, "odd", 1.5, 0x1280), (8, "none", 2, 0x28C0)]
)
def test_casic_port_modes(bits, parity, stop, mode):
    payload = casic_extra.set_port(4800, ("text_out",), bits, parity, stop, 0)[6:-4]
    assert payload == struct.pack("<BBHI", 0, 0x20, mode, 4800)
    port = casic_extra.ports([payload])[0]
    assert (port["bits"], port["parity"], port["stop"]) == (bits, parity, stop)


def test_casic_reset_modes():
    for name, number in ("hardware", 0), ("software", 1), ("gnss", 2), ("shutdown", 4):
        assert casic_extra.clear(["settings"], name, "cold")[6:-4] == bytes((0, 2, number, 2))


def test_unicore_resets_and_numbers():
    assert unicore.restart("hot", "chip") == "RESET,1,h00"
    assert unicore.restart("cold", "board") == "RESET,2,h85"
    texts = "HE10", "hE41BA7C0", "4291075193", "-245278", "0x00FFFFFFF7", "6.000"
    numbers = [0xE10, 0xE41BA7C0, 4291075193, -245278, 0xFFFFFFF7, 6]
    assert [unicore.number(text) for text in texts] == numbers
    assert unicore.reply(["CFGMSG", "0", "1"], ["cfgmsg", "h0", "H1", "5"]) == ["h0", "H1", "5"]
    assert unicore.reply(["CFGMSG", "0", "1"], ["CFGMSG", "0", "2", "5"]) is None


def test_a_gap_in_a_table_is_no_choice():
    with pytest.raises(ValueError, match="x must be one of 0, a$"):
        choice("x", None, (0, None, "a"))
