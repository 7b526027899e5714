"""`gnss decode`, read back with other people's readers."""

import csv
import io
import json
import re
import select
import signal
import subprocess
import time
import tracemalloc
from itertools import chain

import gpxpy
import pytest
from gnss_tool._decode import convert
from pynmeagps import NMEAReader
from rig import ROOT
from streams import gga
from streams import packet as casic
from streams import sentence as nmea
from tool_support import COMMAND, ENVIRONMENT, decoded, gnss, source
from tracklog_support import log_points

FORMATS = ["table", "csv", "jsonl", "geojson", "gpx"]
SAMPLE = ROOT / "tools/demo.nmea"
CLEAN = SAMPLE.read_text()
SENTENCES = CLEAN.splitlines()


def rmc(time="120000.00", position="4807.038,N,01131.000,E", date="150126", status="A"):
    return nmea(f"GPRMC,{time},{status},{position},0.0,0.0,{date},,")


def gpx_points(text):
    return [point for segment in gpxpy.parse(text).tracks[0].segments for point in segment.points]


def positions(format, text):
    if format == "gpx":
        return [(point.latitude, point.longitude) for point in gpx_points(text)]
    if format == "geojson":
        return [f["geometry"]["coordinates"][::-1] for f in json.loads(text)["features"]]
    if format == "table":
        rows = [line.split() for line in text.splitlines()[1:] if "no fix" not in line]
        return [(float(row[1]), float(row[2])) for row in rows]
    lines = text.splitlines()
    rows = csv.DictReader(lines) if format == "csv" else map(json.loads, lines)
    return [(float(r["latitude"]), float(r["longitude"])) for r in rows if r["latitude"]]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.sweep
def test_every_format_has_the_positions_that_pynmeagps_reads(format):
    messages = [NMEAReader.parse(line) for line in SENTENCES if "GGA" in line]
    expected = [(message.lat, message.lon) for message in messages if message.quality]
    status, output, summary = gnss("decode", SAMPLE, "--format", format)
    assert status == 0 and len(expected) == 4
    assert list(chain(*positions(format, output))) == pytest.approx(
        list(chain(*expected)), abs=1e-9
    )
    assert f"6 epochs, 4 with a position; {len(SENTENCES)} good frames, 0 bad checksums" in summary


def test_a_row_has_every_value_in_its_unit():
    data = nmea("GPGGA,123519.25,4807.038,S,01131.000,W,2,08,0.9,-5.4,M,46.9,M,,")
    data += nmea("GPRMC,123519.25,A,4807.038,S,01131.000,W,36.0,084.4,230324,,")
    assert json.loads(decoded(data)) == {
        "time": "2024-03-23T12:35:19.250Z",
        "valid": True,
        "latitude": -48.1173,
        "longitude": -11.516666667,
        "altitude": -5.4,
        "speed": 18.52,
        "course": 84.4,
        "sats_used": 8,
        "hdop": 0.9,
        "quality": 2,
        "text": None,
    }
    (point,) = gpx_points(decoded(data, "gpx"))
    assert (point.elevation, point.satellites, point.horizontal_dilution) == (-5.4, 8, 0.9)
    assert point.time.isoformat() == "2024-03-23T12:35:19.250000+00:00"


@pytest.mark.slow
def test_real_recordings_give_gpsds_positions(shared):
    for log in sorted((shared / "captures").glob("*.log")):
        found = positions("gpx", decoded(log.read_bytes(), "gpx"))
        with open(log.with_suffix(".expected.tsv")) as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        assert rows
        for row in rows:
            lat, lon = float(row["lat"]), float(row["lon"])
            assert any(abs(lat - a) + abs(lon - b) < 4e-7 for a, b in found), (log.name, row)


SAVED = {
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    "CR": "\r".join(SENTENCES).encode(),
    "CR CR LF": "\r\r\n".join(SENTENCES).encode(),
    "no line ends": "".join(SENTENCES).encode(),
    "time before": "".join(f"[2026-01-15 12:00:01.123] {s}\n" for s in SENTENCES).encode(),
    "time after": "".join(f"NMEA,{s},1768478401123\n" for s in SENTENCES).encode(),
    "quoted": "".join(f'7;"{s}"\n' for s in SENTENCES).encode(),
    "header": ("=~=~= PuTTY log, café, $5 * 2 =~=~=\n$ cat /dev/ttyS0\n" + CLEAN).encode("cp1252"),
    "Chinese header, no mark": ("定位日志" * 40 + "\n" + CLEAN).encode("utf-16-le"),
    "Chinese header, no mark, big-endian": ("定位日志" * 40 + "\n" + CLEAN).encode("utf-16-be"),
    "Chinese header": ("定位日志" * 40 + "\n" + CLEAN).encode("utf-16"),
    "binary first": casic(1, 3, bytes(200)) + CLEAN.encode(),
} | {
    f"{encoding} {mark!a}": (mark + CLEAN).encode(encoding)
    for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    for mark in ("", "\ufeff")
}


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.parametrize("chunk", [7, 4096])
@pytest.mark.slow
def test_a_log_as_people_save_it_gives_the_same_fixes(name, chunk):
    assert decoded(SAVED[name], chunk=chunk) == decoded(CLEAN.encode())


def test_bad_frames_are_counted_on_standard_error():
    data = rmc() + rmc("120001").replace(b"4807", b"4808") + b"$GPRMC,12\r\n" + rmc("120002")
    status, output, summary = gnss("decode", "-", "--format", "jsonl", stdin=data)
    assert (status, len(output.splitlines())) == (0, 2)
    assert "2 good frames, 1 bad checksum, 1 malformed" in summary


@pytest.mark.parametrize(
    "line", [b"$xxRMC: raw coordinates 4807.038", b"$GPRMC: parsed", b"$DEBUG,3", b"pi:~ $ ls"]
)
@pytest.mark.sweep
def test_a_programs_own_lines_are_no_failure(line):
    data = b"".join(rmc(f"12000{second}") + (line + b"\r\n") * 3 for second in range(8))
    status, output, _ = gnss("decode", "-", "--format", "jsonl", stdin=data)
    assert (status, len(output.splitlines())) == (0, 8)


def test_sentences_that_lost_their_ends_are_one():
    data = rmc() + b"".join(rmc(f"12000{second}")[:40] + b"\r\n" for second in range(1, 8))
    status, _, said = gnss("decode", "-", stdin=data)
    assert status == 1 and "only partly read" in said


@pytest.mark.parametrize("data", [b"", b"no sentences here\n", bytes(range(256)), b"GNSSTRK\1" * 3])
@pytest.mark.sweep
def test_a_file_with_no_frames_says_so(data, tmp_path):
    (tmp_path / "log").write_bytes(data)
    status, output, said = gnss("decode", tmp_path / "log", "--format", "gpx")
    assert (status, output) == (1, "") and "log has no frames" in said


@pytest.mark.slow
def test_what_is_not_a_file_is_explained(tmp_path):
    assert gnss("decode", "absent", cwd=tmp_path) == (
        1,
        "",
        "gnss: absent: No such file or directory\n",
    )
    assert gnss("decode", ".")[::2] == (1, "gnss: .: Is a directory\n")


def test_frames_without_a_position_give_empty_documents():
    data = nmea("GPTXT,01,01,01,ANTENNA OK")
    assert (
        gpx_points(decoded(data, "gpx")) == json.loads(decoded(data, "geojson"))["features"] == []
    )


def with_text(text, format):
    return decoded(nmea("GPTXT,01,01,01," + text) + rmc(), format)


@pytest.mark.parametrize("text", ['</desc><a b="c">&amp;', '[red]x[/] "a", b\\', "]]> {0} %s"])
def test_a_modules_text_stays_text(text):
    assert gpx_points(with_text(text, "gpx"))[0].description == text
    assert json.loads(with_text(text, "jsonl"))["text"] == text
    assert json.loads(with_text(text, "geojson"))["features"][0]["properties"]["text"] == text
    assert next(csv.DictReader(io.StringIO(with_text(text, "csv"))))["text"] == text
    assert with_text(text, "table").endswith(f"  {text}\n")


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1"])
def test_a_modules_text_is_no_formula_in_a_spreadsheet(text):
    assert next(csv.DictReader(io.StringIO(with_text(text, "csv"))))["text"] == "'" + text


@pytest.mark.parametrize("format", FORMATS)
def test_no_control_character_reaches_the_output(format):
    for control in "\x1b", "\x07", "\x7f", "\x9b":
        assert control not in with_text(f"a{control}[2Jb", format)


def test_gpx_keeps_to_its_schema_at_the_edges():
    data = nmea("GPGGA,235958,0000.00001,N,18000.000,E,1,08,0.9,5,M,,M,,")
    data += rmc("235960", date="311216") + rmc("000000", ",,,", "010117", "V")
    text = decoded(data + rmc("000001", date="010117"), "gpx")
    assert 'lat="0.000000167" lon="-180"' in text
    segments = gpxpy.parse(text).tracks[0].segments
    assert [[str(point.time)[:23] for point in segment.points] for segment in segments] == [
        ["None", "2016-12-31 23:59:59.999"],
        ["2017-01-01 00:00:01+00:"],
    ]


def test_the_first_track_log_format_is_read_from_a_pipe():
    data = (ROOT / "host_tests/fixtures/track-v1.bin").read_bytes()
    status, output, summary = gnss("decode", "-", "--format", "gpx", stdin=data)
    count = len(data) // 24 - 1
    assert (status, len(gpx_points(output))) == (0, count) and f"{count} points" in summary


def test_a_track_log_is_read_with_its_older_files(tmp_path):
    log_points(tmp_path / "track.bin", 40)
    oldest = tmp_path / "track.bin.000001"
    oldest.write_bytes(oldest.read_bytes()[:24] + bytes(24) + oldest.read_bytes()[48:])
    _, output, summary = gnss("decode", tmp_path / "track.bin", "--format", "geojson")
    assert positions("geojson", output) == [[n / 1e7, -n / 1e7] for n in range(1, 40)]
    assert "39 points, 1 damaged" in summary


def test_a_later_track_log_version_is_refused():
    status, _, said = gnss("decode", "-", stdin=b"GNSSTRK\2" * 3)
    assert status == 1 and "version 2" in said


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.sweep
@pytest.mark.slow
def test_memory_does_not_grow_with_the_input(format):
    class Sink(io.TextIOBase):
        def write(self, text):
            return len(text)

    def peak(count):
        epochs = source(lambda: (rmc(f"12{n // 60:02}{n % 60:02}") for n in range(count)))
        tracemalloc.start()
        try:
            convert([epochs], format, Sink())
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(20) + 30_000 > peak(500)


@pytest.mark.slow
def test_a_live_pipe_is_decoded_as_it_comes_and_ctrl_c_ends_the_document():
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    command = [*COMMAND, "decode", "-", "--format", "gpx"]
    with subprocess.Popen(command, env=ENVIRONMENT, bufsize=0, **pipes) as process:
        process.stdin.write(rmc() + rmc("120001"))
        output = b""
        while b"<trkpt" not in output:
            assert select.select([process.stdout], [], [], 60)[0]
            output += process.stdout.read(4096)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
        assert len(gpx_points((output + process.stdout.read()).decode())) == 2


def test_a_reader_that_leaves_early_causes_no_complaint():
    pipes = dict.fromkeys(["stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "decode", SAMPLE], env=ENVIRONMENT, **pipes) as process:
        process.stdout.close()
        assert not re.search(b"Error|pipe", process.stderr.read())


@pytest.mark.slow
def test_a_log_with_no_checksums_names_the_option_that_reads_it():
    good = b"".join(map(gga, range(3)))
    bare = b"".join(gga(second)[:-5] + b"\r\n" for second in range(3))
    status, _, said = gnss("decode", "-", stdin=bare)
    assert status == 1 and "no checksum. Add --lenient" in said
    assert "Add --lenient" in gnss("decode", "-", stdin=gga(9) + bare)[2]
    assert gnss("decode", "-", "--lenient", stdin=bare)[:2] == gnss("decode", "-", stdin=good)[:2]
