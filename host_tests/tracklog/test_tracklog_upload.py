"""Numbers, the mark and ruined files. `mark_line` is written from docs/track-log.md."""

import errno
import io
import os
import random
import shutil
import zlib
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from gnss import DiskFull, Error, TrackLog
from gnss.tracklog import log_files, read_points
from tracklog_support import FIXTURE, FIXTURE_POINTS, NAMES, FailingDisk, PowerCut

SMALL = 576  # 8 files of 2 points
ROOMY = 2112  # 8 files of 10 points
LATER = b"GNSSTRK\x02" * 3 + bytes(range(48))


def fix(label):
    """With no time, so that nothing can lean on it."""
    return SimpleNamespace(**{**dict.fromkeys(NAMES), "valid": True, "lat_e7": label, "lon_e7": 0})


def fill(path, wanted, max_bytes=SMALL):
    log = TrackLog(path, max_bytes)
    for label in wanted:
        log.append(fix(label))
    return log


def labels(points):
    return [point.lat_e7 for point in points]


def mark_line(*values):
    body = "GNSSMARK 1 " + " ".join(map(str, values))
    return f"{body} {zlib.crc32(body.encode())}\n"


def ruin(file, count=128):
    with open(file, "r+b") as stream:
        stream.write(b"?" * count)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "track.bin"


def test_uploading_resumes_after_the_mark(path):
    log = fill(path, range(7))
    assert labels(log.unsent()) == list(range(7)) and labels(log.unsent(0)) == []
    batch = list(log.unsent(3))
    log.mark_sent(batch[-1])
    log.mark_sent(batch[0])  # the mark never goes back
    log = fill(path, [7])
    assert (labels(batch), labels(log.unsent())) == ([0, 1, 2], [3, 4, 5, 6, 7])
    assert (log.count_unsent(), log.count_dropped()) == (5, 0)
    log.mark_sent(log.last())
    assert log.count_unsent() == 0 and labels(log) == list(range(8))


def test_numbers_and_the_mark_are_stored_as_documented(path):
    log = fill(path, range(3))
    assert [point.number for point in log] == [1_000_000_001, 1_000_000_002, 2_000_000_001]
    log.mark_sent(log.last())  # the fifth save, as each of the two files took two
    assert Path(f"{path}.mark1").read_text() == mark_line(5, 2, 2_000_000_001, 0)
    Path(f"{path}.mark2").write_text(mark_line(10, 2, 1_000_000_001, 77))
    assert (labels(log.unsent()), log.count_dropped()) == ([1, 2], 77)


def test_a_log_with_no_mark_is_all_unsent_and_reading_writes_nothing(path):
    for name in "track.bin.000007", "track.bin":
        shutil.copy(FIXTURE, path.with_name(name))
    log = TrackLog(path)
    stored = [point[2] for point in FIXTURE_POINTS] * 2
    before = [point.number for point in log]
    assert (labels(log.unsent()), log.count_dropped()) == (stored, 0)
    assert len(os.listdir(path.parent)) == 2
    log.append(fix(5))
    assert [point.number for point in log.unsent()] == before + [8_000_000_006]


def test_marking_is_one_write_and_so_is_a_usual_append(path, monkeypatch):
    log = fill(path, range(25), ROOMY)
    disk = FailingDisk(monkeypatch, -1, None)
    log.mark_sent(log.last())
    fill(path, [25], ROOMY)
    assert [Path(name).name for name in disk.opened] == ["track.bin.mark1", "track.bin"]


def test_what_is_dropped_unsent_is_counted(path):
    log = fill(path, range(20))
    assert (log.count_dropped(), labels(log)[0]) == (4, 4)
    log.mark_sent(next(log.unsent()))
    log = fill(path, range(20, 24))
    assert (log.count_dropped(), log.count_unsent()) == (4 + 3, 16)
    log.mark_sent(log.last())
    assert fill(path, range(24, 40)).count_dropped() == 7


def test_marking_and_appending_while_iterating(path):
    log = fill(path, range(25), ROOMY)
    seen = []
    for point in log.unsent():
        seen.append(point.lat_e7)
        log.mark_sent(point)
        fill(path, [24 + len(seen)], ROOMY)
    assert seen + labels(log.unsent()) == list(range(25 + len(seen)))


@pytest.mark.parametrize("has_mark", [True, pytest.param(False, marks=pytest.mark.slow)])
@pytest.mark.parametrize("max_bytes", [SMALL, pytest.param(400, marks=pytest.mark.slow)])
def test_a_cut_at_every_byte_skips_no_point_and_miscounts_none(tmp_path, has_mark, max_bytes):
    start = tmp_path / "start"
    start.mkdir()
    fill(start / "t", range(16))
    if not has_mark:
        for file in start.glob("t.mark*"):
            file.unlink()
    for steps in range(9999):
        path = shutil.copytree(start, tmp_path / str(steps)) / "t"
        sent = []
        with pytest.MonkeyPatch.context() as patch, suppress(PowerCut):
            FailingDisk(patch, steps, PowerCut)
            log = fill(path, [16], max_bytes)
            sent = list(log.unsent(3))
            log.mark_sent(sent[-1])
            break
        stored = TrackLog(path).last().lat_e7 + 1
        log = fill(path, [stored], 9999)
        waiting = list(log.unsent())
        unsent = list(range(log.count_dropped(), stored + 1))
        if sent and labels(waiting) == unsent[3:]:  # the mark's last bytes were right already
            waiting = sent + waiting
        assert labels(waiting) == unsent, steps
        numbers = [point.number for point in waiting]
        assert numbers == sorted(set(numbers))
        assert numbers[: len(sent)] == [point.number for point in sent]
    assert 150 < steps < 999


def test_a_full_disk_leaves_the_mark_where_it_was(path, monkeypatch):
    log = fill(path, range(3))
    log.mark_sent(next(log.unsent()))
    FailingDisk(monkeypatch, 9, OSError(errno.ENOSPC, "full"))
    for _ in range(3):
        with pytest.raises(DiskFull):
            log.mark_sent(log.last())
    assert labels(log.unsent()) == [1, 2]


def remove(pattern):
    return lambda path: [file.unlink() for file in path.parent.glob(pattern)]


def put(name, content):
    return lambda path: path.with_name(name).write_bytes(content)


MISHAPS = {
    "numbered files gone": remove("track.bin.0*"),
    "newest file gone": remove("track.bin"),
    "erased": lambda path: [os.remove(name) for name in log_files(path)],
    "newest file emptied": put("track.bin", b""),
    "newest file cut short": lambda path: os.truncate(path, 48),
    "newest file's start ruined": lambda path: ruin(path, 100),
    "newest file all ruined": lambda path: ruin(path, 264),
    "next name taken": put("track.bin.000004", b"mine"),
    "far name taken": put("track.bin.000099", LATER),
    "folder with the next name": lambda path: os.mkdir(f"{path}.000004"),
    "first mark ruined": put("track.bin.mark1", b"mine"),
    "second mark gone": remove("track.bin.mark2"),
}


@pytest.mark.parametrize("reopen", [False, True])
@pytest.mark.parametrize("mishap", MISHAPS)
@pytest.mark.slow
def test_numbers_grow_and_new_points_are_unsent_whatever_befalls_the_files(path, mishap, reopen):
    log = fill(path, range(35), ROOMY)
    log.mark_sent(newest := log.last())
    MISHAPS[mishap](path)
    for label in range(35, 60):
        log = TrackLog(path, ROOMY) if reopen else log
        log.append(fix(label))
        assert log.last().lat_e7 == label and log.last().number > newest.number
        newest = log.last()
    assert labels(log.unsent())[-25:] == list(range(35, 60))


def test_a_foreign_file_that_comes_and_goes_renumbers_nothing(path):
    log = fill(path, range(3))
    before = [point.number for point in log]
    Path(f"{path}.000099").write_text("mine")
    assert [point.number for point in log] == before


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.sweep
def test_several_mishaps_skip_no_point_that_can_be_read(path, seed):
    chance = random.Random(seed)
    delivered = set()
    for label in range(120):
        log = fill(path, [label], 4 * ROOMY)
        if chance.random() < 0.2:
            batch = list(log.unsent(chance.randint(1, 9)))
            delivered.update(labels(batch))
            log.mark_sent(batch[-1])
        assert set(labels(log)) <= delivered | set(labels(log.unsent()))
        assert log.last().lat_e7 == label
        if chance.random() < 0.1:
            with suppress(OSError):  # the file is not there, or is there already
                MISHAPS[chance.choice(list(MISHAPS))](path)


@pytest.mark.parametrize("name", ["track.bin.000001", "track.bin"])
def test_a_file_with_a_ruined_start_is_read_and_dropped_in_its_turn(path, name):
    fill(path, range(20), ROOMY)
    ruin(path.with_name(name))  # its header and 5 records
    lost = range(10, 15) if name == "track.bin" else range(5)
    log = fill(path, range(20, 40), ROOMY)
    assert labels(log) == labels(log.unsent()) == [n for n in range(40) if n not in lost]
    assert log.damaged == 6
    assert labels(fill(path, range(40, 200), ROOMY)) == list(range(120, 200))
    assert len(log_files(path)) == 8


@pytest.mark.parametrize("content", [b"lat,lon\n" * 900, LATER], ids=["foreign", "later"])
@pytest.mark.parametrize("name", ["track.bin.000001", "track.bin.mark1", "track.bin"])
def test_logging_goes_on_around_a_file_that_is_not_ours(path, name, content):
    fill(path, range(20), ROOMY)
    path.with_name(name).write_bytes(content)
    if (name, content) == ("track.bin", LATER):
        with pytest.raises(Error, match="version 2"):
            TrackLog(path)
    else:
        for label in range(20, 120):
            log = fill(path, [label], ROOMY)
        assert labels(log) == list(range(40, 120))
        log.mark_sent(list(log.unsent())[-2])
        assert labels(log.unsent()) == [119]
    assert path.with_name(name).read_bytes() == content


def test_a_mark_that_the_disk_cannot_read_stops_nothing(path, monkeypatch):
    log = fill(path, range(3))

    def broken_open(name, mode):
        if name.endswith(".mark1"):
            raise OSError(errno.EIO, "broken")
        return io.FileIO(name, mode)

    monkeypatch.setattr("builtins.open", broken_open)
    log.mark_sent(log.last())
    assert labels(fill(path, range(3, 6)).unsent()) == [3, 4, 5]


def test_a_later_versions_mark_is_left_alone(path):
    Path(f"{path}.mark1").write_text("GNSSMARK 2 whatever\n")
    log = fill(path, range(3))
    log.mark_sent(next(log.unsent()))
    assert labels(log.unsent()) == [1, 2]
    assert Path(f"{path}.mark1").read_text() == "GNSSMARK 2 whatever\n"


def test_a_point_has_degrees_and_text():
    point = next(iter(TrackLog(FIXTURE)))
    assert (point.latitude, point.longitude, point.altitude) == (48.1173, 11.5166667, 545.4)
    assert (point.speed, point.course, point.hdop) == (11.524, None, None)
    assert point.text() == "48.1173000, 11.5166667 545.400 m 2025-03-09T12:34:56.789Z"
    assert point.text("dms") == "48°07'02.2800\"N 11°31'00.0001\"E"
    assert TrackLog(FIXTURE).last().text() == "0.0000000, 0.0000000"
    assert not hasattr(point, "colour")


def test_a_beginners_mistake_is_told_what_to_write(path):
    log = fill(path, [0])
    unnumbered = next(read_points(io.BytesIO(FIXTURE.read_bytes())))
    for call, arguments, advice in (
        (TrackLog, (path.parent, io.BytesIO(), b"track.bin"), '"track.bin"'),
        (log.append, (None, (48.1, 11.5), "48.1,11.5", log), "wait_fix"),
        (log.unsent, (-1, 2.5, "20"), r"unsent\(20\)"),
        (log.mark_sent, (None, 1, list(log), fix(0), unnumbered), r"batch\[-1\]"),
        (log.mark_sent, (TrackLog(FIXTURE).last(),), "not in this log"),
    ):
        for argument in arguments:
            with pytest.raises(ValueError, match=advice):
                call(argument)
    assert labels(log.unsent()) == [0]
