"""The track log on MicroPython's own filesystems: over simulated flash, and on an emulated Pico."""

import pytest
from tracklog_support import FIXTURE, FIXTURE_POINTS, NAMES

FIXES = """
import gc, os
from gnss.tracklog import DiskFull, TrackLog, log_files

class Fix:
    valid, date, time_ms, lon_e7 = True, (2040, 2, 29), 1500, -1799999999
    alt_mm, speed_mm_s, quality, sats_used = 5000, 1500, 1, 9
    def __init__(self, number):
        self.lat_e7 = number

def numbers(log):
    return [point.lat_e7 for point in log]
"""

FLASH = """
import vfs
import gnss.tracklog._query  # the reader, while the library is still mounted

class Flash:
    # Once `steps` bytes and erases are used up the power is off, and writes do nothing.
    def __init__(self, blocks, size=512):
        self.data, self.size, self.steps = bytearray(b"\\xff" * blocks * size), size, 1 << 29
    def readblocks(self, block, buffer, offset=0):
        start = block * self.size + offset
        buffer[:] = self.data[start : start + len(buffer)]
    def writeblocks(self, block, buffer, offset=0):
        if self.steps < 0:
            return -5
        start, count = block * self.size + offset, max(min(len(buffer), self.steps), 0)
        self.data[start : start + count] = buffer[:count]
        self.steps -= len(buffer)
        return -5 if self.steps < 0 else 0
    def ioctl(self, operation, block):
        if operation == 6:
            self.steps -= 1
            if self.steps < 0:
                return -5
            self.data[block * self.size : (block + 1) * self.size] = b"\\xff" * self.size
        return {4: len(self.data) // self.size, 5: self.size}.get(operation, 0)

def mount(flash, kind=vfs.VfsLfs2):
    vfs.umount("/")
    vfs.mount(kind(flash), "/")
    os.chdir("/")
"""


def test_littlefs_cut_at_every_programmed_byte_across_a_rotation(micropython):
    script = """
flash = Flash(32)
vfs.VfsLfs2.mkfs(flash)
mount(flash)
for number in range(79):  # 2112 bytes are 8 files of 10 points
    TrackLog("track", 2112).append(Fix(number))
image = bytes(flash.data)
for cut in range(9999):
    flash.data[:] = image
    mount(flash)
    flash.steps, stored = cut, 78
    try:
        for number in (79, 80):
            TrackLog("track", 2112).append(Fix(number))
            stored = number
        break
    except OSError:
        flash.steps = 1 << 29
    mount(flash)
    log = TrackLog("track", 2112)
    kept = numbers(log)
    assert kept[-1] in (stored, stored + 1) and log.damaged == 0, cut
    assert kept[0] == 0 or (kept[0], kept[-1]) == (10, 80), cut
    assert kept == list(range(kept[0], kept[-1] + 1)), cut
    log.append(Fix(99))
    assert log.last().lat_e7 == 99, cut
print(cut, numbers(TrackLog("track")) == list(range(10, 81)))
"""
    cuts, rotated = micropython(FIXES + FLASH + script).split()
    assert int(cuts) > 300 and rotated == "True"


@pytest.mark.parametrize("kind", ["VfsLfs2", "VfsFat"])
@pytest.mark.parametrize("path", ["track", "/track", "/logs/track"])
def test_a_disk_that_really_fills_up(micropython, kind, path):
    script = f"""
flash = Flash(64)
vfs.{kind}.mkfs(flash)
mount(flash, vfs.{kind})
os.mkdir("logs")
with open("ballast", "wb") as file:
    file.write(bytes(2000))

def fill(log, number):
    try:
        while number < 5000:
            log.append(Fix(number))
            number += 1
    except DiskFull:
        assert numbers(log) == list(range(number))
        return number

log = TrackLog("{path}", 40000)
first = fill(log, 0)
assert fill(log, first) == first
os.remove("ballast")
second = fill(log, first)
log = TrackLog("{path}", 7000)
log.append(Fix(second))
print(100 < first < second, numbers(log)[-2:] == [second - 1, second])
"""
    assert micropython(FIXES + FLASH + script) == "True True\n"


def test_reading_takes_constant_memory_even_when_abandoned(micropython):
    script = """
flash = Flash(64, 4096)
vfs.VfsLfs2.mkfs(flash)
mount(flash)
log = TrackLog("track", 64000)
for number in range(2000):
    log.append(Fix(number))

def in_use():
    gc.collect()
    return gc.mem_alloc()

before = in_use()
peak = max(in_use() for point in log if point.lat_e7 % 100 == 0)
for _ in range(100):
    next(iter(log))
print(peak - before, in_use() - before)
"""
    assert max(map(int, micropython(FIXES + FLASH + script).split())) < 4096


@pytest.mark.parametrize("kind", ["VfsLfs2", "VfsFat"])
def test_no_point_is_skipped_after_a_cut_at_any_programmed_byte(micropython, kind):
    script = f"""
flash = Flash(64)
vfs.{kind}.mkfs(flash)
mount(flash, vfs.{kind})
log = TrackLog("track", 576)  # 8 files of 2 points
for number in range(16):
    log.append(Fix(number))
log.mark_sent(next(log.unsent()))
image = bytes(flash.data)
for cut in range(99999):
    flash.data[:] = image
    mount(flash, vfs.{kind})
    flash.steps = cut
    try:
        log = TrackLog("track", 576)
        if {kind == "VfsLfs2"}:  # FAT itself does not outlast a cut in a rename
            log.append(Fix(16))  # drops point 1 unsent
        log.mark_sent(list(log.unsent(3))[-1])
        if flash.steps >= 0:
            break
    except OSError:
        gc.collect()  # while the power is off, or FAT would finish the file's write later
    flash.steps = 1 << 29
    mount(flash, vfs.{kind})
    log = TrackLog("track", 576)
    waiting = numbers(log.unsent())
    assert waiting == list(range(waiting[0], max(waiting[-1], 15) + 1)), cut
    seen.add((waiting[0], log.count_dropped()))
    if cut % 16 == 0:
        log.append(Fix(99))
        log.mark_sent(list(log.unsent())[-2])
        assert numbers(log.unsent()) == [99], cut
seen.add((next(log.unsent()).lat_e7, log.count_dropped()))
print(cut > 100, sorted(seen))
"""
    states = [(1, 0), (2, 1), (5, 1)] if kind == "VfsLfs2" else [(1, 0), (4, 0)]
    output = micropython(FIXES + FLASH + "seen = set()" + script)
    # FAT prints this for each file that it cannot close while the power is off.
    assert output.replace("OSError: [Errno 5] EIO\n", "") == f"True {states}\n"


def test_appending_loads_nothing_for_reading_or_uploading(micropython, tmp_path):
    script = """
import sys
log = TrackLog("track", 240)
for number in range(20):
    log.append(Fix(number))
loaded = set(sys.modules)
point = next(log.unsent())
print(sorted(set(sys.modules) - loaded))
print(point.text("degrees"), round(point.longitude), point.speed)
"""
    assert micropython(FIXES + script, cwd=tmp_path).splitlines() == [
        "['gnss.tracklog._query', 'gnss.tracklog._reader', 'gnss.tracklog._recognition']",
        "0.0000015, -179.9999999 -180 1.5",
    ]


def test_on_the_littlefs_of_an_emulated_rp2040(pico):
    torn = FIXTURE.read_bytes()[:-7]
    with pico({"/v1.bin": FIXTURE.read_bytes(), "/torn.bin": torn}) as board:
        board.run(FIXES)
        output = board.run(
            f"print([tuple(getattr(p, n) for n in {NAMES}) for p in TrackLog('v1.bin')])"
        )
        assert output == f"{FIXTURE_POINTS}\n"

        output = board.run("log = TrackLog('torn.bin'); log.append(Fix(7)); print(numbers(log))")
        assert output == f"{[point[2] for point in FIXTURE_POINTS[:-1]] + [7]}\n"

        board.run("for number in range(7): TrackLog('track', 240).append(Fix(number))")
        board.soft_reset()
        board.run(FIXES + "log = TrackLog('/track', 240); point = log.last()")
        output = board.run("print(numbers(log), log.damaged, point.unix_time, point.lon_e7)")
        # date -u -d '2040-02-29 00:00:01' +%s
        assert output == "[2, 3, 4, 5, 6] 0 2214086401 -1799999999\n"
