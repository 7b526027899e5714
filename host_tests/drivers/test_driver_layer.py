"""What all drivers share: their settings, their messages, and the names of earlier releases."""

import pytest
from families import DRIVERS, driver, simulator
from gnss import LC02H, Parser, Sentence, Timeout
from gnss.modules import Settings
from streams import gsv


def connect(family, **options):
    sim = simulator(family, cold_start_ms=0)
    return driver(family)(sim, clock=sim.clock, **options), sim


def replayed(settings):
    made = []
    list(settings.replay(lambda setting: made.append(setting) or ()))
    return made


def test_settings_return_in_the_order_of_their_latest_change_but_for_the_first_and_the_last():
    settings = Settings("systems", "interval")
    for key, setting in zip(["interval", "a", ["b"], "systems", "c", "a"], range(6), strict=True):
        settings.remember(key, setting)
    assert replayed(settings) == [3, 2, 4, 5, 0]
    settings.drop("c")
    assert replayed(settings) == [3, 2, 5, 0]


def test_a_replay_that_is_cut_short_is_still_due():
    settings = Settings("", "")
    settings.remember("a", b"")
    steps = settings.replay(lambda setting: iter([None]))
    next(steps)
    assert not settings.due
    steps.close()
    assert settings.due


# The first command of `version`, as the module's manual names it.
WORDS = {
    "LC02H": "$PQTMVERNO*58",
    "Airoha": "$PQTMVERNO*58",
    "L76K": "$PCAS06,0*1B",
    "BC20": "AT+QSCLK=0",
    "MediaTek": "$PMTK605*31",
    "UBlox": "UBX MON-VER",
}


@pytest.mark.parametrize("family", DRIVERS)
def test_a_timeout_names_the_command_in_words(family):
    gps, sim = connect(family)
    sim.power_pin.value(0)
    with pytest.raises(Timeout) as caught:
        gps.version()
    assert str(caught.value).startswith(f"no reply to {WORDS[family]} in ")


def test_and_so_for_a_casic_packet():
    gps, sim = connect("L76K")
    sim.power_pin.value(0)
    with pytest.raises(Timeout, match="no reply to CASIC CFG-RATE in"):
        gps.get_interval()


def test_the_attitudes_ready_made_row_is_what_a_sentence_would_build():
    parser = Parser()
    # fmt: off
    built = Sentence(parser, "PQTMTAR", [
        None, ("time_ms", "time"), ("quality", 0), None, ("baseline_mm", 3),
        ("pitch_udeg", "tilt"), ("roll_udeg", "angle"), ("heading_udeg", "angle"),
        ("pitch_err_udeg", "angle"), ("roll_err_udeg", "angle"), ("heading_err_udeg", "angle"),
        ("sats_used", 0),
    ])
    # fmt: on
    gps = LC02H(simulator("LC02H"))
    assert (gps._rows, gps.attitude._attributes) == (parser._rows, built._attributes)
    assert isinstance(gps.attitude, Sentence)


@pytest.mark.parametrize("family", ["GX60x", "L76K", "BC20"])
def test_the_names_that_the_first_releases_showed_still_work(family):
    gps, _ = connect(family)
    gps.wait_fix()
    gps.perform(gps.catch_up())
    assert (gps.busy, gps.is_recovering(), len(gps.sky) > 0) == (False, False, True)
    assert gps.stale is False
    gps.forget()
    assert len(gps.sky) == 0
    seen = []
    port, _, _ = gps.watch(seen.append)
    gps.poll()
    gps.take_over(19200)
    assert (len(seen), port.baudrate) == (1, 19200)
    assert gps.defer(gps.wait_fix, lambda pauses, exclusive: "deferred") == "deferred"
    assert not hasattr(gps, "no_such_name")


def test_names_that_have_moved_keep_their_import_path(micropython):
    script = """
from gnss.modules._driver import Driver, all_rates
from gnss.protocols.pqtm import *
from gnss.protocols.nmea import choice, fields, flag, frame, mask, unmask, within
from gnss.tracklog import DiskFull, Point, Reader, is_track_log, log_files, read_points
print(set_constellations("GPS"), is_track_log(b"GNSSTRK\\x01" * 3), log_files("no_such_log"))
"""
    assert micropython(script) == "PQTMCFGCNST,W,1,0,0,0,0,0 True []\n"


def test_a_silent_l76k_wakes_although_the_sleep_undid_its_baud_rate():
    sim = simulator("L76K", cold_start_ms=0)
    gps = driver("L76K")(sim, clock=sim.clock, wake=sim.wake_pin, power=sim.power_pin)
    gps.set_sentences(others=0)
    gps.save()
    gps.set_baudrate(115200)
    gps.sleep()
    gps.wake()
    assert sim.module_baudrate == 115200


def test_no_room_for_a_modems_line_stops_no_poll():
    def on_line(line):
        seen.append(line)
        raise MemoryError

    seen = []
    gps, sim = connect("BC20", on_line=on_line)
    gps.wait_fix()
    sim.inject(b"\r\n+CEREG: 1\r\n")
    assert gps.wait_fix().valid and gps.wait_fix().valid and "+CEREG: 1" in seen


def test_the_sky_counts_the_satellites_that_are_heard():
    gps = Parser()
    assert gps.sky.count_heard() == 0
    gps.feed(gsv("01,40,083,46", "02,17,308,", "12,07,344,00", "14,22,228,01"))
    gps.flush()
    assert (len(gps.sky), gps.sky.count_heard()) == (4, 2)
