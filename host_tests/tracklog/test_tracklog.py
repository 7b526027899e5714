"""The track log on CPython. `record` below is written from docs/track-log.md, not from the code."""

import errno
import io
import shutil
import subprocess
import sys
import zlib
from contextlib import suppress
from datetime import date, datetime, timezone
from pathlib import Path
from types import SimpleNamespace

import pytest
from gnss.errors import Error
from gnss.tracklog import DiskFull, TrackLog, is_track_log, log_files, read_points
from hypothesis import given
from hypothesis import strategies as st
from tracklog_support import FIXTURE, FIXTURE_POINTS, NAMES, FailingDisk, PowerCut

HEADER = b"GNSSTRK\x01" * 3
LATER = b"GNSSTRK\x02" * 3 + bytes(range(48))


def fix(number=0, **changes):
    values = ((2025, 3, 9), number * 1000, number, -1_234_567_890, 5000, 1500, 1, 9)
    return SimpleNamespace(**{"valid": True, **dict(zip(NAMES, values)), **changes})


def values(point):
    return tuple(getattr(point, name) for name in NAMES)


def numbers(points):
    return [point.lat_e7 for point in points]


def record(when, time_ms, lat, lon, alt, speed, quality, sats):
    day = when and (date(*when) - date(1970, 1, 1)).days
    fields = [(day, 0, 1), (time_ms, 16, 1), (lat, 43, 900_000_001), (lon, 74, 1_800_000_001)]
    fields += [(alt, 106, 2_000_001), (speed, 132, 1), (quality, 151, 1), (sats, 155, 1)]
    total = sum((value + bias) * 2**bit for value, bit, bias in fields if value is not None)
    body = total.to_bytes(20, "little")
    return body + zlib.crc32(b"GNSSTRK\x01" + body).to_bytes(4, "little")


def log_bytes(wanted):
    return HEADER + b"".join(record(*values(fix(number))) for number in wanted)


def fill(path, wanted, **options):
    log = TrackLog(path, **options)
    for number in wanted:
        log.append(fix(number))
    return log


def disk(path):
    return {file.name: file.read_bytes() for file in path.parent.iterdir()}


def used(path):
    """By the files of points. The two of the mark are outside max_bytes, and must stay tiny."""
    sizes = {name: len(content) for name, content in disk(path).items()}
    assert max(sizes.pop("track.bin.mark1"), sizes.pop("track.bin.mark2")) < 64
    return sum(sizes.values())


@pytest.fixture
def path(tmp_path):
    return tmp_path / "track.bin"


def test_the_version_1_fixture_always_opens():
    log = TrackLog(FIXTURE)
    assert [values(point) for point in log] == FIXTURE_POINTS
    assert log.damaged == 0
    times = ["2025-03-09 12:34:56", "2025-03-09 23:59:59", "2026-12-31 23:59:59", "2040-02-29"]
    seconds = [datetime.fromisoformat(t).replace(tzinfo=timezone.utc).timestamp() for t in times]
    assert [point.unix_time for point in log] == seconds + [None]


def test_writing_gives_the_bytes_of_the_fixture(path):
    for point in FIXTURE_POINTS:
        TrackLog(path).append(fix(**dict(zip(NAMES, point))))
    assert path.read_bytes() == FIXTURE.read_bytes()


@given(
    st.tuples(
        st.none() | st.dates(date(1970, 1, 1), date(2149, 6, 5)).map(lambda d: d.timetuple()[:3]),
        st.none() | st.integers(0, 86_400_999),
        st.integers(-900_000_000, 900_000_000),
        st.integers(-1_800_000_000, 1_800_000_000),
        st.none() | st.integers(-2_000_000, 65_108_862),
        st.none() | st.integers(0, 524_286),
        st.none() | st.integers(0, 14),
        st.none() | st.integers(0, 30),
    )
)
def test_any_point_is_stored_as_documented_and_comes_back_exactly(tmp_path_factory, point):
    path = tmp_path_factory.mktemp("log") / "t"
    log = TrackLog(path, not_before=None)
    log.append(fix(**dict(zip(NAMES, point))))
    assert path.read_bytes() == HEADER + record(*point)
    assert values(log.last()) == point


def test_what_does_not_fit_is_unknown_and_spoils_nothing_else(path):
    log = TrackLog(path)
    log.append(fix(7, date=(2025, 2, 30), alt_mm=65_108_863, speed_mm_s=524_287, sats_used=44))
    assert values(log.last()) == (None, 7000, 7, -1_234_567_890, None, None, 1, 30)


def test_rollover_is_corrected_on_writing_and_never_on_reading(path):
    TrackLog(path).append(fix(date=(2005, 8, 22)))
    TrackLog(path, not_before=None).append(fix(date=(2005, 8, 22)))
    assert [p.date for p in TrackLog(path, not_before=(2030, 1, 1))] == [
        (2025, 4, 7),
        (2005, 8, 22),
    ]


def test_bad_arguments_write_nothing(path):
    for options in ({"max_bytes": 239}, {"max_bytes": 1e6}, {"not_before": 2020}):
        with pytest.raises(ValueError, match=next(iter(options))):
            TrackLog(path, **options)
    for name in ("", "logs/", None):
        with pytest.raises(ValueError, match="path"):
            TrackLog(name)
    for bad in (fix(valid=False), fix(lon_e7=None), fix(lat_e7=900_000_001)):
        with pytest.raises(ValueError):
            TrackLog(path).append(bad)
    for stream in (str(FIXTURE), io.StringIO("text")):
        with pytest.raises(ValueError, match="binary"):
            read_points(stream)
    assert (list(TrackLog(path)), TrackLog(path).last(), log_files(path)) == ([], None, [])
    assert disk(path) == {}


def test_a_cut_at_every_byte_keeps_the_whole_points_and_appending_carries_on(path):
    whole = log_bytes(range(6))
    for cut in range(len(whole) + 1):
        path.write_bytes(whole[:cut])
        kept = list(range(max(cut // 24 - 1, 0)))
        log = TrackLog(path)
        assert (numbers(log), log.damaged) == (kept, cut % 24 > 0)
        assert numbers(filter(None, [log.last()])) == kept[-1:]
        fill(path, [100, 101])
        assert numbers(log) == kept + [100, 101], cut


def test_a_new_record_is_not_eaten_by_the_torn_one_that_it_would_complete(path):
    first_byte = record(*values(fix(0)))[0]
    torn = next(n for n in range(1, 9999) if record(*values(fix(n)))[-1] == first_byte)
    path.write_bytes(log_bytes([torn])[:-1])
    assert numbers(fill(path, [0])) == [0]


@pytest.mark.sweep
@pytest.mark.parametrize("first", range(7))
@pytest.mark.slow
def test_any_single_damaged_byte_costs_at_most_its_own_point(path, first):
    whole = log_bytes(range(3))
    for offset in range(first, len(whole), 7):
        kept = [number for number in range(3) if number != offset // 24 - 1]
        for flip in range(1, 256):
            data = bytearray(whole)
            data[offset] ^= flip
            points = read_points(io.BytesIO(data))
            assert (numbers(points), points.damaged) == (kept, 1), (offset, flip)
            if flip in (3, 255):  # 3 turns version 1 into 2
                path.write_bytes(data)
                assert TrackLog(path).last().lat_e7 == kept[-1]
                assert numbers(fill(path, [100])) == kept + [100]


@pytest.mark.parametrize("blank", [b"\x00", b"\xff"])
def test_blanked_stretches_are_counted_and_skipped(path, blank):
    data = bytearray(log_bytes(range(20)))
    data[:48] = blank * 48
    data[-240:] = blank * 240
    path.write_bytes(data)
    log = TrackLog(path)
    assert numbers(log) == numbers(log) == list(range(1, 10))
    assert (log.damaged, log.last().lat_e7) == (12, 9)


@pytest.mark.parametrize("max_bytes", [240, 287, 500, 1000, 4096])
@pytest.mark.parametrize("reopen", [False, True])
@pytest.mark.sweep
def test_the_size_is_bounded_and_the_newest_points_stay(path, max_bytes, reopen):
    log = TrackLog(path, max_bytes)
    for number in range(max_bytes // 10):
        log = TrackLog(path, max_bytes) if reopen else log
        log.append(fix(number))
        kept = numbers(log)
        assert kept == list(range(kept[0], number + 1))
        assert used(path) <= max_bytes
        assert kept[0] == 0 or used(path) > max_bytes - max(max_bytes // 8, 48)
    assert kept[0] > 0


def test_another_max_bytes_takes_effect_by_appending_and_keeps_the_recent_points(path):
    fill(path, range(200), max_bytes=4800)
    before = disk(path)
    assert numbers(TrackLog(path, 240))[-1] == 199 and disk(path) == before
    fill(path, range(200, 400), max_bytes=48_000)
    assert before["track.bin.000002"] == disk(path)["track.bin.000002"]
    for number in range(400, 440):
        kept = numbers(fill(path, [number], max_bytes=1200))
        assert len(kept) >= 20 and kept == list(range(kept[0], number + 1))
    assert used(path) <= 1200


@pytest.mark.slow
def test_a_power_cut_at_every_step_of_rotation_loses_only_the_point_being_written(tmp_path):
    # 576 bytes are 8 files of 2 points. Point 16 takes a rename, 48 bytes, a removal and the mark.
    outcomes = []
    (tmp_path / "start").mkdir()
    fill(tmp_path / "start/track.bin", range(16), max_bytes=576)
    for steps in range(999):
        path = shutil.copytree(tmp_path / "start", tmp_path / str(steps)) / "track.bin"
        log = TrackLog(path, 576)
        with pytest.MonkeyPatch.context() as patch, suppress(PowerCut):
            failing = FailingDisk(patch, steps, PowerCut)
            log.append(fix(16))
            break
        outcomes.append(failing.appended)
        kept = list(range(17 if failing.appended == 48 else 16))
        log = TrackLog(path, 576)
        assert (numbers(log), log.last().lat_e7) == (kept, kept[-1])
        after = numbers(fill(path, [17, 18], max_bytes=576))
        assert len(after) >= 14 and after == (kept + [17, 18])[-len(after) :]
        assert used(path) <= 576
    assert set(outcomes) == set(range(49))


@pytest.mark.parametrize(
    "count, steps", [(0, 5), (0, 70), (3, 0), (3, 10), (16, 0), (16, 1), (16, 99)]
)
def test_a_full_disk_is_a_clear_error_and_loses_nothing(path, count, steps):
    log = fill(path, range(count), max_bytes=576)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(DiskFull, match="no room.*track.bin"):
        FailingDisk(patch, steps, OSError(errno.ENOSPC, "full"))
        log.append(fix(99))
    assert numbers(log) == list(range(count))
    log.append(fix(100))
    assert numbers(log)[-1] == 100


def test_other_disk_errors_are_not_called_a_full_disk(path):
    with pytest.raises(FileNotFoundError, match="os.mkdir"):
        TrackLog(path / "missing" / "track.bin").append(fix())


@pytest.mark.parametrize(
    "content, message",
    [(LATER, "version 2"), (b"X" + LATER[1:], "version 2"), (b"lat,lon\n", "not a track log")],
)
def test_other_files_are_refused_and_left_alone(path, content, message):
    opened_earlier = TrackLog(path)
    path.write_bytes(content)
    with pytest.raises(Error, match=message):
        TrackLog(path)
    with pytest.raises(Error, match=message):
        opened_earlier.append(fix())
    with pytest.raises(Error, match=message):
        read_points(io.BytesIO(content))
    assert disk(path) == {"track.bin": content}

    path.rename(f"{path}.000001")
    assert numbers(fill(path, range(30), max_bytes=240)) == list(range(25, 30))
    assert disk(path)["track.bin.000001"] == content


def test_files_are_listed_in_order_and_lookalikes_are_ignored(path):
    others = ["track.bin.1", "track.bin.gpx", "track.bin.0000001", "other.bin.000001"]
    for name in others:
        (path.parent / name).write_text("mine")
    Path(f"{path}.999999").write_bytes(log_bytes([0]))
    assert numbers(fill(path, [1, 2], max_bytes=240)) == [0, 1, 2]
    assert log_files(path) == [f"{path}.999999", f"{path}.1000000", str(path)]
    fill(path, range(20), max_bytes=240)
    assert [disk(path)[name] for name in others] == [b"mine"] * 4


def test_appending_while_iterating_neither_repeats_nor_skips(path):
    log = fill(path, range(45), max_bytes=9600)
    seen = []
    for point in log:
        seen.append(point.lat_e7)
        log.append(fix(44 + len(seen)))
    assert len(seen) >= 45 and seen == list(range(len(seen)))


def test_opening_appending_and_last_read_little_of_a_long_log(path, monkeypatch):
    fill(path, range(500), max_bytes=24_000)
    sizes = []

    class File(io.FileIO):
        def read(self, size):
            sizes.append(len(data := super().read(size)))
            return data

    monkeypatch.setattr("builtins.open", File)
    assert fill(path, [500], max_bytes=24_000).last().lat_e7 == 500
    assert 0 < sum(sizes) <= 3 * 96


def test_joined_files_are_read_whatever_is_torn_off_the_first():
    first = log_bytes(range(3))
    for cut in range(1, len(first) + 1):
        joined = io.BytesIO(first[:cut] + log_bytes([7, 8]))
        assert numbers(read_points(joined)) == [*range(cut // 24 - 1), 7, 8]
    with pytest.raises(Error, match="version 2"):
        list(read_points(io.BytesIO(first + LATER)))


def test_a_pipe_and_a_stream_that_trickles_are_read():
    data = log_bytes(range(50))
    source = io.BytesIO(data)
    assert numbers(read_points(SimpleNamespace(read=lambda _: source.read(1)))) == list(range(50))
    script = f"import sys; sys.stdout.buffer.write({data!r})"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as child:
        assert numbers(read_points(child.stdout)) == list(range(50))


def test_logs_are_recognised_by_their_first_bytes():
    logs = [HEADER, LATER, HEADER[:5], b"$" + HEADER[1:], bytes(24) + log_bytes([1])[24:]]
    assert all(map(is_track_log, logs))
    assert not any(map(is_track_log, [b"", b"$GNGGA,,,,,,0,,,,,,,,*78\r\n" * 4, bytes(96)]))
