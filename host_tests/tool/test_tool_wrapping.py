"""Each ordinary way of saving a log decodes as the log itself does, or is explained."""

import base64
import bz2
import csv
import gzip
import io
import lzma
import random
import shutil
import subprocess
import tarfile
import tracemalloc
import zipfile
from functools import cache

import pytest
from gnss_tool._wrapping import unwrap
from rig import ROOT
from streams import gga
from streams import packet as casic
from streams import sentence as nmea
from tool_support import decoded, in_process
from tracklog_support import FIXTURE

DEMO = (ROOT / "tools/demo.nmea").read_text().splitlines()
TEXT = nmea("""GPTXT,01,01,01,it's "b'x'" a\\n; at 12:00:01 ok""")
PLAIN = "".join(line + "\r\n" for line in DEMO[-28:]).encode()
LOG = TEXT + PLAIN
TRACK = FIXTURE.read_bytes()


def cut(data, size=37):
    return [data[at : at + size] for at in range(0, len(data), size)]


def printed(data, form="{!r}\n", size=37):
    return "".join(form.format(read) for read in cut(data, size)).encode()


def stamped(data, stamp, size=37):
    return b"".join(stamp.encode() + read for read in cut(data, size))


def table(data, before=(), **dialect):
    out = io.StringIO()
    rows = ([*before, *line.split(",")] for line in data.decode().splitlines())
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue().encode()


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def tarred(files):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return out.getvalue()


def hex_lines(data, form="{}\n", size=16, separator=" "):
    return "".join(form.format(row.hex(separator)) for row in cut(data, size)).encode()


def dumped(command, data):
    if not shutil.which(command.split()[0]):
        pytest.skip(f"needs {command}")
    return subprocess.run(command.split(), input=data, capture_output=True, check=True).stdout


def unwrapped(data, chunk=4096):
    def fail(_name, cause):
        pytest.fail(cause)

    return b"".join(b"".join(log.chunks) for log in unwrap("", iter(cut(data, chunk)), fail))


ANY_BYTES = {
    "print": printed,
    "print, a byte a read": lambda data: printed(data, size=1),
    "print, None": lambda data: b"None\r\n" * 9 + printed(data, "{!r}\r\nNone\r\n"),
    "print, in the REPL": lambda data: b">>> run()\n" + printed(data, "got 37: {!r}\nwaiting\n"),
    "print, bytearray": lambda data: printed(data, "bytearray({!r})\n"),
    "print, stamped": lambda data: printed(data, "12:00:01.123 -> {!r}\n12:00:01.124 -> None\n"),
    "print, a list": lambda data: repr(cut(data)).encode(),
    "print, folded": lambda data: b"\n".join(cut(repr(data).encode(), 80)),
    "print, UTF-16": lambda data: printed(data).decode().encode("utf-16"),
    "print, hexlify": lambda data: "".join(f"b'{read.hex()}'\n" for read in cut(data)).encode(),
    "gzip": gzip.compress,
    "gzip, joined": lambda data: b"".join(map(gzip.compress, cut(data, 100))),
    "gzip of print": lambda data: gzip.compress(printed(data)),
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "lzma": lambda data: lzma.compress(data, lzma.FORMAT_ALONE, preset=0),
    "zip": lambda data: zipped({"a/": b"", "a/log": data, "__MACOSX/a/._log": b"\0\5"}),
    "tar": lambda data: tarred({"log": data}),
    "tar.gz": lambda data: gzip.compress(tarred({"log": data})),
    "hex": lambda data: data.hex().encode(),
    "hex, spaced": lambda data: b"\xef\xbb\xbf" + hex_lines(data).upper(),
    "hex, colons": lambda data: hex_lines(data, separator=":"),
    "hex, stamped": lambda data: b"Log of COM3\n" + hex_lines(data, "[12:00:01.123] RX: {}\r\n"),
    "hex, no zeros": lambda data: " ".join(f"{byte:X}" for byte in data).encode(),
}
STAMPS = [
    "[12:00:01.123]",
    "[2026-01-15 12:00:01.123] ",
    "12:00:01.123 -> ",
    "\n12:00:01.123 -> ",
    "\r\n[12:00:01:123] ",
    "\r\n\r\n[12:00:01.123]收←◆",
    "\r\n[2026-01-15 12:00:01.123]# RECV ASCII>\r\n",
    "\r\n[2026-01-15 12:00:01.123]\r\nRX：",
    "\n1/15/2026 12:00:01.123 [RX] - ",
    "\nJan 15 12:00:01 ",
    "\n2026-01-15T12:00:01.123456+01:00\t",
    "\n2026-01-15 12:00:01,123 - ",
    "\n12:00:01.123,",
    "\n1768478401.123456 ",
    "\n[   12.345678] ",
    "\n\x1b[32m12:00:01 > \x1b[0m",
    "\nNone\nNone\n",
    "\n",
    '"\n"12:00:01.123","',
]
TABLES = {
    "quoted": dict(quoting=csv.QUOTE_ALL),
    "quoted, semicolons": dict(quoting=csv.QUOTE_ALL, delimiter=";", before=["7", "12:00"]),
    "semicolons": dict(delimiter=";"),
    "tabs": dict(delimiter="\t"),
}
DUMPS = [
    "xxd",
    "xxd -a -u -g1",
    "xxd -c 32 -g4",
    "xxd -p",
    "xxd -i",
    "hexdump -C",
    "hexdump",
    "od -t x1",
    "od -x",
    "od -A x -t x1z",
    "od -A d -t x1",
    "od -v -A n -t x1",
]


@cache
def clean(data):
    return decoded(data)


@pytest.mark.parametrize("way", ANY_BYTES)
@pytest.mark.parametrize("data", [LOG, TRACK], ids=["recording", "track"])
@pytest.mark.slow
def test_a_wrapped_log_gives_the_same_rows_and_summary(way, data):
    wrapped = ANY_BYTES[way](data)
    status, output, said = in_process("decode", "-", "--format", "jsonl", stdin=wrapped)
    assert (status, output) == (0, clean(data)) and output
    assert said.endswith(("0 malformed, 0 bytes outside frames\n", "5 points, 0 damaged\n"))
    assert unwrapped(wrapped, chunk=7) == data


@pytest.mark.parametrize("stamp", STAMPS)
def test_a_time_stamp_may_stand_anywhere_in_a_sentence(stamp):
    for size in 37, 11:
        found = unwrapped(stamped(PLAIN, stamp, size))
        assert [line for line in PLAIN.splitlines() if line not in found] == []
    assert decoded(stamped(PLAIN, stamp)) == clean(PLAIN)


@pytest.mark.parametrize("way", TABLES)
def test_a_sentence_may_have_a_cell_for_each_field(way):
    assert decoded(table(LOG, **TABLES[way])) == clean(LOG)


def test_cells_may_have_decimal_commas():
    assert decoded(table(PLAIN, delimiter=";").replace(b".", b",")) == clean(PLAIN)


def test_a_sentence_may_be_one_quoted_cell():
    rows = (b'1,"%s"\n' % line.replace(b'"', b'""') for line in LOG.splitlines())
    assert decoded(b"".join(rows)) == clean(LOG)


@pytest.mark.parametrize("command", DUMPS)
def test_a_dump_gives_every_byte_back(command):
    data = gga(1) + bytes(200) + casic(1, 3, b"\xff" * 100) + LOG + bytes(99)
    data += bytes(1 - len(data) % 2)  # an odd length, which a dump of words pads
    assert unwrapped(dumped(command, data)) == data
    assert unwrapped(dumped(command, TRACK), chunk=7) == TRACK


@pytest.mark.parametrize(
    "wrap",
    [
        printed,
        lambda data: table(data, quoting=csv.QUOTE_ALL),
        lambda data: stamped(data, "\n[12:00:01.123] "),
    ],
)
def test_lenient_reads_a_wrapped_log_with_no_checksums(wrap):
    bare = b"".join(gga(second)[:-5] + b"\r\n" for second in range(3))
    assert decoded(wrap(bare), lenient=True) == decoded(b"".join(map(gga, range(3))))


@pytest.mark.slow
def test_a_long_wait_and_a_long_line_lose_nothing():
    assert decoded(b"None\n" * 14_000 + printed(LOG)) == clean(LOG)
    data = LOG + bytes(range(128, 256)) * 30 + LOG
    for line in repr(data), data.hex(), data.hex(" "), repr(cut(data, 5)):
        assert unwrapped(line.encode()) == data


def test_a_literal_with_a_time_in_it_is_no_stamp():
    assert unwrapped(b"bytearray(b'at 12:00:01')\n" + printed(LOG)) == b"at 12:00:01" + LOG


def test_bare_and_printed_sentences_may_take_turns():
    assert unwrapped(LOG + printed(LOG) + LOG + printed(LOG)) == LOG * 4


def test_a_clean_log_goes_through_unchanged():
    noise = random.Random(1)
    data = b"".join(casic(1, 3, noise.randbytes(400)) + gga(n % 60) for n in range(100))
    assert unwrapped(b"plan b's log, 20260115\n" + data) == b"plan b's log, 20260115\n" + data


def test_no_repair_passes_a_wrong_checksum():
    damaged = gga(1).replace(b",1,", b",2,")
    assert damaged != gga(1)
    for wrapped in stamped(damaged, "\n[12:00:01] "), table(damaged, quoting=csv.QUOTE_ALL):
        assert decoded(gga(0) + wrapped + gga(2)) == decoded(gga(0) + gga(2))


@pytest.mark.parametrize("way", ["print", "print, a list", "gzip", "tar", "zip", "hex"])
@pytest.mark.sweep
def test_memory_does_not_grow_with_a_wrapped_input(way):
    def peak(copies):
        chunks = iter(cut(ANY_BYTES[way](PLAIN * copies), 4096))
        tracemalloc.start()
        try:
            size = sum(len(line) for log in unwrap("", chunks, print) for line in log.chunks)
            assert size == len(PLAIN) * copies
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(30) + 60_000 > peak(100)


UNREADABLE = {
    "zstd": b"\x28\xb5\x2f\xfd" + LOG,
    "7-Zip": b"7z\xbc\xaf\x27\x1c" + bytes(99),
    "office document": zipped({"[Content_Types].xml": b"", "xl/sheet.xml": LOG}),
    "zip archive that is damaged or cut short": zipped({"log": LOG})[:-30],
    "archive with no files": zipped({}),
    "gzip data cannot be unpacked": gzip.compress(LOG)[:10] + b"\xff" * 99,
    "base 64": base64.encodebytes(LOG),
    "decimal numbers": repr(list(LOG)).encode(),
    "GPX": b'<?xml version="1.0"?>\n<gpx version="1.1">',
    "table of positions": b"time,latitude,longitude\n1,2,3\n",
    "read nothing": b"None\n" * 50,
    "lack the $": PLAIN.replace(b"$", b""),
    "some other text": b"Dear reader,\n",
    "wrong baud rate": printed(random.Random(1).randbytes(500)),
    "no log came out of it": hex_lines(random.Random(1).randbytes(500)),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_what_cannot_be_read_is_named(cause):
    status, output, said = in_process("decode", "-", stdin=UNREADABLE[cause])
    assert (status, output) == (1, "") and cause in said
    assert ("wrong baud rate" in said) == (cause == "wrong baud rate")


ROWS = [b"%08x: %s\n" % (16 * n, row.hex(" ", 2).encode()) for n, row in enumerate(cut(LOG, 16))]
PARTLY_READ = {
    "gzip data is cut short": gzip.compress(LOG)[:-20],
    "something else follows its bz2 data": bz2.compress(LOG) + LOG * 9,
    "tar archive that is damaged or cut short": tarred({"a": LOG, "b": LOG})[:2200],
    "notes in standard input has no frames": zipped({"log": LOG, "notes": b"a fine day"}),
    "lacks rows, first after offset 00000040": b"".join(ROWS[:5] + ROWS[9:]),
    "sentences among its hex": hex_lines(LOG * 2) + LOG,
    "a part of it is a hex dump": LOG + hex_lines(PLAIN, size=64),
    "drops the zeros": gga(0) + PLAIN.replace(b",0", b",").replace(b"0,", b","),
    "Add --lenient": gga(0) + b"".join(gga(n)[:-5] + b"\r\n" for n in range(1, 9)),
}


@pytest.mark.parametrize("cause", PARTLY_READ)
def test_a_loss_is_a_failure_after_a_whole_document(cause):
    status, output, said = in_process("decode", "-", "--format", "gpx", stdin=PARTLY_READ[cause])
    assert status == 1 and cause in said
    assert "<trkpt" in output and output.endswith("</gpx>\n")


def test_a_track_logs_files_in_an_archive_are_read_in_order():
    header, old, new = TRACK[:24], TRACK[24:72], TRACK[72:]
    files = {"t.bin": header + new, "t.bin.000001": header + old, "t.bin.mark1": b"\1\2"}
    assert decoded(zipped(files), "gpx") == decoded(TRACK, "gpx")
