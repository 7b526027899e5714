"""Stock firmware on the emulated ESP32-S3 and ESP32-C3."""

from ast import literal_eval

import pytest
from folders import SUPPORT
from gnss_sim import Route, SimBC20, SimL76K, SimLC02H
from recordings import CAPTURES, own_inputs, read
from rig.esp32 import IMAGES, ONE_OF_EACH_CHIP
from scenarios.verbs import ALL_PROTOCOLS, VERBS
from streams import outcome
from tracklog_support import FIXTURE, FIXTURE_POINTS, NAMES

NOISE = b"\x00\xff\xba\xce\x10\x00\x8f$GP\xfe"
SIMULATORS = {"LC02H": SimLC02H, "L76K": SimL76K, "BC20": SimBC20}
STILL = Route([(0, -334_489_000, -1_706_693_000, 12_300)])
LATE = "set_interval set_baudrate sleep"  # they change what other verbs may do
OPEN_UART = "UART(1, {}, tx=4, rx=5, rxbuf=2048)"

# A capture and its fixes do not fit in the heap, so each fix is printed as it comes.
DECODE = """
import streams
heard = streams.Recorded(flush=False)
def report():
    print(heard.outcome())
    for kept in heard.fixes, heard.frames, heard.texts:
        kept.clear()
with open({!r}, "rb") as file:
    while data := file.read(256):
        heard.feed(data)
        if len(heard.fixes) > 9:
            report()
heard.parser.flush()
report()
"""


def decoded(board, name):
    parts = [literal_eval(line) for line in board.run(DECODE.format(name), 30).splitlines()]
    lists = ("fixes", "text", "frames", "texts")
    return parts[-1] | {key: [each for part in parts for each in part[key]] for key in lists}


@pytest.mark.parametrize("library", ["mpy", "py"])
@pytest.mark.parametrize("image", IMAGES)
def test_captures_and_cases_give_what_cpython_gives(esp, shared, image, library):
    inputs = [NOISE + read(shared, name) for name in CAPTURES] + own_inputs()
    files = {f"/in{number}": data for number, data in enumerate(inputs)}
    streams = (SUPPORT / "streams.py").read_bytes()
    board = esp(image, files | {"/streams.py": streams}, library=library)
    for name, data in files.items():
        assert decoded(board, name) == outcome(data), name
    assert board.run("import gnss; print(gnss.Parser.kernel)").strip() == board.architecture
    assert board.refused_accesses == {}


def connect(board, family, **options):
    """Gives a new simulator, and the board a driver for it called `gps`."""
    sim = SIMULATORS[family](board.clock, cold_start_ms=0, **options)
    board.run(f"from machine import UART\nuart = {OPEN_UART.format(sim.module_baudrate)}")
    board.attach(sim)
    board.run(f"import gnss\ngps = gnss.{family}(uart)\ngps.wait_fix(10_000)")
    return sim


@pytest.mark.parametrize("family", SIMULATORS)
@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_each_verb_through_the_uart(esp, image, family):
    board = esp(image)
    sim = connect(board, family)
    # The emulator has no GPIO, so a verb that needs a pin cannot run.
    rows = {name: row for owner, name, row in VERBS if owner == family and "pins" not in row}
    assert len(rows) > 10
    # One module serves them all, as emulated time is slow: queries go first, for its defaults.
    for name in sorted(rows, key=lambda name: (rows[name]["gives"] is None, LATE.find(name))):
        row = rows[name]
        if "baudrate" in row:
            board.run(f"gps.set_baudrate({row['baudrate']})")
        call = f"gps.{name}(*{row['args']}, **{row['kwargs']})"
        given = literal_eval(board.run(f"print(repr({call}))"))
        assert row["gives"](given) if callable(row["gives"]) else given == row["gives"], name
        settings = sim.settings | sim.settings["rates"]
        assert {key: settings[key] for key in row["sets"]} == row["sets"], name
        if name == "set_protocols":
            board.run(f"gps.set_protocols(*{ALL_PROTOCOLS})")
        if name == "set_interval":
            board.run("gps.set_interval(1000)")
    assert board.refused_accesses == {}


LOCKED_POLLING = """
import micropython, time
def count_fixes(gps):
    fixes = 0
    micropython.heap_lock()
    for _ in range(350):
        fixes += gps.poll() and gps.fix.lat_e7 == -334_489_000
        time.sleep_ms(10)
    micropython.heap_unlock()
    return fixes
print(count_fixes(gps), gps.stats.overruns)
"""


@pytest.mark.parametrize("family", SIMULATORS)
@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_polling_allocates_nothing(esp, image, family):
    board = esp(image)
    connect(board, family, route=STILL)
    board.run("gps.wait_fix(3000)")
    fixes, overruns = map(int, board.run(LOCKED_POLLING).split())
    assert fixes >= 3 and overruns == 0


@pytest.mark.parametrize("image", ONE_OF_EACH_CHIP)
def test_a_track_log_is_written_and_read_back(esp, image):
    board = esp(image, {"/v1.bin": FIXTURE.read_bytes()})
    connect(board, "L76K", route=STILL)
    board.run("log = gnss.TrackLog('track.bin')\nfor _ in range(3): log.append(gps.wait_fix(3000))")
    read_log = f"print([tuple(getattr(p, n) for n in {NAMES}) for p in gnss.TrackLog(%r)])"
    assert literal_eval(board.run(read_log % "v1.bin")) == FIXTURE_POINTS
    points = [dict(zip(NAMES, each)) for each in literal_eval(board.run(read_log % "track.bin"))]
    assert {(p["lat_e7"], p["lon_e7"], p["alt_mm"]) for p in points} == {
        (-334_489_000, -1_706_693_000, 12_300)
    }
    times = literal_eval(board.run("print([p.unix_time for p in log])"))
    assert [time - times[0] for time in times] == [0, 1, 2]
    assert 0 < times[0] - 1_768_478_400 < 10  # date -u -d '2026-01-15 12:00' +%s
