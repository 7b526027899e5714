"""Distance and bearing, against geographiclib."""

import math
import random
from types import SimpleNamespace

import pytest
from geo_support import travel
from geographiclib.geodesic import Geodesic
from gnss.geo import bearing, compass, distance


def legs():
    """From 1 m to 1000 km: at the sphere's worst latitudes, over the antimeridian and the poles."""
    rng = random.Random(1)
    starts = [(0, 1_799_999_990), (850_000_000, -1_799_999_990), (-850_000_000, 1_234_567_891)]
    starts += [(481_173_000, 115_166_667), (899_999_000, 0)]
    for start in starts:
        for exponent in range(7):
            for azimuth in (0, 90, 180, 270, rng.uniform(0, 360)):
                yield start, travel(start, azimuth, 10**exponent)
    for _ in range(75):
        start = rng.randint(-850_000_000, 850_000_000), rng.randint(-1_800_000_000, 1_800_000_000)
        yield start, travel(start, rng.uniform(0, 360), 10 ** rng.uniform(0, 6))


def check(leg, metres, degrees):
    true = Geodesic.WGS84.Inverse(*(value / 1e7 for end in leg for value in end))
    assert abs(metres - true["s12"]) <= 0.05 + 0.006 * true["s12"], leg
    assert 0 <= degrees < 360
    assert abs((degrees - true["azi1"] + 180) % 360 - 180) < 0.2, leg


def test_accuracy_with_double_floats():
    for leg in legs():
        check(leg, distance(*leg), bearing(*leg))


def test_accuracy_with_the_32_bit_floats_of_an_emulated_rp2040(pico):
    cases = list(legs())
    script = """
from gnss.geo import bearing, distance
assert 1 + 1e-8 == 1
for line in open("legs"):
    lat_a, lon_a, lat_b, lon_b = map(int, line.split())
    print(distance((lat_a, lon_a), (lat_b, lon_b)), bearing((lat_a, lon_a), (lat_b, lon_b)))
"""
    text = "".join("%d %d %d %d\n" % (*a, *b) for a, b in cases)
    with pico({"/legs": text.encode()}) as board:
        lines = board.run(script).splitlines()
    for leg, line in zip(cases, lines, strict=True):
        check(leg, *map(float, line.split()))


def test_the_same_place_and_the_opposite_one():
    here = SimpleNamespace(lat_e7=100_000_000, lon_e7=1_800_000_000)
    assert distance(here, (100_000_000, -1_800_000_000)) == bearing(here, here) == 0
    assert distance(here, (-100_000_000, 0)) == pytest.approx(20_003_931, rel=0.006)


@pytest.mark.parametrize(
    "place",
    [None, (48.1, 11.5), (1, 2, 3), (900_000_001, 0), (0, -1_800_000_001), "ab"]
    + [SimpleNamespace(lat_e7=None, lon_e7=None)],
)
def test_what_is_not_a_position_is_refused(place):
    for function in (distance, bearing):
        with pytest.raises(ValueError, match="position"):
            function((0, 0), place)


def test_compass_points():
    for index, name in enumerate("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()):
        assert {compass(index * 22.5 + off) for off in (-11.2, 0, 11.2, 360, -720)} == {name}
    assert compass(None) is None
    for bad in ("90", math.nan, math.inf):
        with pytest.raises(ValueError, match="degrees"):
            compass(bad)
