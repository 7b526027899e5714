"""A poll does at most one of the things that are slow on a board. The benchmark has the times."""

import gnss
import gnss_sim
import pytest
from streams import sentence

NOTICE = "PAIR010,0,0,2044,369413"


def running(family):
    sim = getattr(gnss_sim, "Sim" + family)(cold_start_ms=0, baudrate=115200, rxbuf=4096)
    frames = []
    gps = getattr(gnss, family)(sim, clock=sim.clock, on_frame=frames.append)
    gps.set_sentences(gsv=0, gll=0)
    gps.wait_fix()
    for _ in range(20):
        gps.poll()
        sim.clock.sleep_ms(10)
    frames.clear()
    return gps, sim, frames


def frames_in_each_poll(gps, sim, frames, bodies):
    sim.inject(b"".join(map(sentence, bodies)))
    sim.clock.sleep_ms(50)
    counts = []
    for _ in range(20):
        frames.clear()
        gps.poll()
        counts.append(len(frames))
    return [count for count in counts if count]


def test_a_notice_ends_a_poll_and_other_frames_do_not():
    bodies = ["PX", "PX", NOTICE, NOTICE, "PAIR011,002", "PX", "PX"]
    assert frames_in_each_poll(*running("LC02H"), bodies) == [3, 1, 1, 2]


def test_an_overlong_notice_is_passed_on_unread():
    gps, sim, frames = running("LC02H")
    gps.aiding_requests.clear()
    assert frames_in_each_poll(gps, sim, frames, [NOTICE + ",1" * 40] * 2) == [2]
    assert (gps.aiding_requests, gps.stats.malformed) == ({}, 0)


@pytest.mark.parametrize("family", ["L76K", "LC02H", "BC20"])
def test_a_poll_of_a_recovery_reads_a_reply_or_writes_or_retunes(family, monkeypatch):
    gps, sim, _ = running(family)
    done, polls = [], []

    def note(owner, name):
        plain = getattr(owner, name)

        def noted(*args, **kwargs):
            done.append(name)
            return plain(*args, **kwargs)

        monkeypatch.setattr(owner, name, noted)

    for owner, name in (gps, "_offer"), (sim, "write"), (sim, "init"):
        note(owner, name)
    sim.reboot()
    sim.module_baudrate = 38400
    for _ in range(4000):
        sim.clock.sleep_ms(10)
        gps.poll()
        polls.append(tuple(set(done)))
        done.clear()
    assert set(polls) == {(), ("_offer",), ("write",), ("init",)}
    assert sim.settings["rates"]["GSV"] == 0


@pytest.mark.parametrize("event", ["reboot", "baud rate", "sleep"])
@pytest.mark.parametrize("period_ms", [200, 250])
def test_a_recovery_on_a_full_line_loses_no_bytes_at_the_documented_pace(event, period_ms):
    sim = gnss_sim.SimL76K(cold_start_ms=0)
    gps = gnss.L76K(sim, clock=sim.clock, wake=sim.wake_pin)
    gps.set_constellations("GPS", "BeiDou", "GLONASS")
    gps.set_sentences(others=1)
    gps.wait_fix()
    chosen = sim.settings["rates"]
    if event == "sleep":
        gps.sleep(10)
    else:
        sim.reboot()
        sim.module_baudrate = 38400 if event == "baud rate" else 9600
    for _ in range(60_000 // period_ms):
        gps.poll()
        sim.clock.sleep_ms(period_ms)
    assert (gps.stats.overruns, sim.settings["rates"], gps.fix.valid) == (0, chosen, True)
