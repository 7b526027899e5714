"""The odometer, on paths of known length under a model of a receiver's noise."""

import math
import random
from types import SimpleNamespace

import pytest
from geo_support import travel
from gnss import Parser
from gnss.odometer import Odometer

HOME = (481_173_000, 115_166_667)
NORTH_E7 = (travel(HOME, 0, 1000)[0] - HOME[0]) / 1000  # in a metre
EAST_E7 = (travel(HOME, 90, 1000)[1] - HOME[1]) / 1000

# The deviation on each axis of the position in metres, and of the velocity in metres a second.
OPEN_SKY, STREET = (1.5, 0.05), (5, 0.2)


def drift(rng, deviation, lasts_s, step_s):
    """A Gauss-Markov error, as north + east * 1j."""
    keep = math.exp(-step_s / lasts_s)
    value, fresh = 0, 1
    while True:
        value = value * keep + complex(rng.gauss(0, deviation), rng.gauss(0, deviation)) * fresh
        fresh = math.sqrt(1 - keep * keep)
        yield value


def fixes(velocity_at, seconds, noise, step_s=1, speed="measured", seed=1):
    rng = random.Random(seed)
    wander, jitter = drift(rng, noise[0], 120, step_s), drift(rng, noise[0] / 5, 1, step_s)
    speed_error = drift(rng, noise[1], 1, step_s)
    place = 0
    for step in range(round(seconds / step_s)):
        velocity = velocity_at(step * step_s)
        place += velocity * step_s
        seen, measured = place + next(wander) + next(jitter), velocity + next(speed_error)
        if step % 1000 == 500:  # a reflected signal
            seen, measured = seen + 80, measured + 5 * (not velocity)
        yield SimpleNamespace(
            valid=True,
            time_ms=round(step * step_s * 1000) % 86_400_000,
            lat_e7=HOME[0] + round(seen.real * NORTH_E7),
            lon_e7=HOME[1] + round(seen.imag * EAST_E7),
            speed_mm_s={"measured": round(abs(measured) * 1000), "held": 0, "none": None}[speed],
            course_mdeg=round(math.degrees(math.atan2(measured.imag, measured.real)) % 360 * 1000),
        )


def total(track, **options):
    odometer = Odometer(**options)
    return [odometer.update(fix) for fix in track][-1]


def round_a_block(speed, side_m):
    return lambda second: speed * 1j ** int(second * speed // side_m)


@pytest.mark.parametrize("noise", [OPEN_SKY, STREET])
@pytest.mark.parametrize("speed", ["measured", "none"])
@pytest.mark.parametrize("step_s, hours", [(0.2, 1), (1, 6), (60, 48)])
@pytest.mark.sweep
@pytest.mark.slow
def test_it_does_not_creep(noise, speed, step_s, hours):
    assert total(fixes(lambda second: 0, hours * 3600, noise, step_s, speed)) == 0


@pytest.mark.parametrize("noise, error", [(OPEN_SKY, 0.04), (STREET, 0.1)])
@pytest.mark.parametrize("speed", [0.5, 1.4, 15])
@pytest.mark.parametrize("step_s", [0.2, 1])
@pytest.mark.sweep
def test_a_walk_or_a_drive_round_a_block(noise, error, speed, step_s):
    track = fixes(round_a_block(speed, 150), 3000 / speed, noise, step_s)
    assert total(track) == pytest.approx(3000, rel=error)


@pytest.mark.parametrize("speed", ["held", "none"])
def test_a_slow_walk_counts_when_the_module_shows_no_speed(speed):
    track = fixes(round_a_block(0.5, 150), 6000, OPEN_SKY, speed=speed)
    assert total(track) == pytest.approx(3000, rel=0.12)


def test_stops_neither_add_nor_lose():
    track = fixes(lambda second: 1.0 * (second % 600 < 100), 6000, OPEN_SKY)
    assert total(track) == pytest.approx(1000, abs=20)


@pytest.mark.parametrize("course_mdeg", [None, 0, 123_000])
@pytest.mark.parametrize("step_s, hours", [(0.2, 1), (1, 6)])
@pytest.mark.sweep
def test_it_does_not_creep_if_the_course_is_left_out_or_held(course_mdeg, step_s, hours):
    track = list(fixes(lambda second: 0, hours * 3600, STREET, step_s))
    for fix in track:
        fix.course_mdeg = course_mdeg
    assert total(track) == 0


def test_a_walk_counts_with_no_course():
    track = list(fixes(round_a_block(1.4, 150), 3000 / 1.4, OPEN_SKY))
    for fix in track:
        fix.course_mdeg = None
    assert total(track) == pytest.approx(3000, rel=0.04)


@pytest.mark.parametrize("step_s", [0.2, 1])
def test_a_drive_counts_from_its_start(step_s):
    track = fixes(lambda second: 35 / 3.6, 3 + step_s, (0, 0), step_s)
    assert total(track) == pytest.approx(29.2, abs=5)


def test_a_gap_counts_as_a_straight_line_and_the_total_can_be_set():
    odometer = Odometer()
    odometer.distance_mm = 5_000_000
    assert odometer.update(HOME) == odometer.update(Parser().fix) == 5000
    for _ in range(2):
        odometer.update(travel(HOME, 40, 2000))
    assert odometer.distance_mm == pytest.approx(7_000_000, abs=12_000)


def test_a_larger_wander_stills_a_worse_position():
    indoors = list(fixes(lambda second: 0, 3600, (20, 0.2)))
    assert total(indoors) > 100 and total(indoors, wander_m=150) == 0


def test_under_micropython(micropython):
    end = travel(HOME, 70, 300)
    script = f"""
import gnss, gnss_sim
from gnss.odometer import Odometer
route = gnss_sim.Route([(5, {HOME[0]}, {HOME[1]}, 0), (105, {end[0]}, {end[1]}, 0)])
sim = gnss_sim.SimGX60x(route=route, cold_start_ms=0)
gps, odometer = gnss.Receiver(sim, clock=sim.clock), Odometer()
print([odometer.update(gps.wait_fix()) for _ in range(115)][-1])
"""
    assert 288 < float(micropython(script)) < 302
