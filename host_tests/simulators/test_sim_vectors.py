"""Every example command of the manuals gets the manual's reply."""

import csv

import pytest
from gnss_sim import SimBC20, SimL76K, SimLC02H
from sim_support import at, exchange, listen, quiet, unicore
from skipping import existing
from streams import sentence as nmea


@pytest.fixture(scope="module")
def examples(shared):
    """examples(module) gives (section, command, the replies printed after it)."""
    with open(existing(shared / "manuals/vectors.tsv"), newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    found, section = [], None
    for row in rows:
        if row["direction"] == "tx":
            section = row["module"], row["section"]
            found.append((*section, row["data"], []))
        elif (row["module"], row["section"]) == section:
            found[-1][3].append(row["data"])
    return lambda module: [example[1:] for example in found if example[0] == module]


def test_lc02h(examples):
    sim = SimLC02H()
    assert len(examples("lc02h")) == 19
    for _, command, replies in examples("lc02h"):
        answer = exchange(quiet(sim), command + "\r\n").decode().split()
        if command == "$PAIR650,10*14":
            assert answer.pop(0) == "$PAIR001,650,1*39"
        assert answer == (replies or ["$PQTMSAVEPAR,OK*72"])


def test_l76k_casic(examples):
    frames = [example for example in examples("l76k") if example[0].startswith("3.")]
    assert len(frames) == 7
    for section, command, replies in frames:
        # The manual's module ran at 19200 baud.
        answer = exchange(SimL76K(baudrate=19_200), bytes.fromhex(command), 200)
        expected = [bytes.fromhex(reply) for reply in replies]
        if section == "3.2.2.2" and len(expected) == 2:
            assert expected[0] in answer and answer.endswith(expected[1])
        else:
            assert answer == b"".join(expected)


def test_l76k_pcas(examples):
    sim = SimL76K(baudrate=115_200)
    for body in ("PCAS02,200", "PCAS03,0,0,0,0,0,0,0,0,0,0,,,0,0", "PCAS04,1"):
        sim.write(nmea(body))
    assert sim.settings["interval_ms"] == 200
    for section, command, _ in examples("l76k"):
        if section.startswith("2."):
            sim.write(command + "\r\n")
            sim.init(baudrate=9600)
    assert sim.settings == SimL76K().settings
    assert listen(sim, 500).startswith(b"$GPTXT,01,01,02,MA=CASIC*27\r\n")


def test_bc20_at_commands(examples):
    sim = SimBC20(cold_start_ms=0)
    at(sim, "AT+QGNSSAGPS=1")
    commands = [example for example in examples("bc20") if example[0].startswith("3.")]
    assert len(commands) == 10
    for section, command, replies in commands:
        answer = at(sim, command, 3000)
        if section == "3.2":
            answer, replies = (
                list(dict.fromkeys(line.partition(",")[0] for line in lines))
                for lines in (answer, replies)
            )
        assert answer == replies


def test_bc20_unicore_commands(examples):
    sim = SimBC20()
    at(sim, "AT+QGNSSC=1", 3000)
    commands = [example for example in examples("bc20") if example[0].startswith("4.")]
    assert len(commands) == 21
    # A section's set example holds the values that its query example reads.
    for _, command, replies in commands:
        if not replies and "PDTINFO" not in command:
            assert unicore(sim, command) == ["OK"]
    sim.antenna = "unknown"
    for _, command, replies in commands:
        if "PDTINFO" in command:
            replies = ["$PDTINFO,N/A,G1B1,VN/A,R3.1.0Build3335,N/A,N/A*2D"]
        elif command == "$ANTSTAT1":
            replies = [nmea("ANTSTAT1,1,2").decode().strip()]
        if replies:
            assert unicore(sim, command) == ["OK", "+QGNSSCMD: " + replies[0]]
