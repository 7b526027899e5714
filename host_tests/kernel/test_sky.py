import pytest
from gnss import Parser
from streams import Recorded, gga, gsa, gsv


def names(sky):
    return [(satellite.system, satellite.svid) for satellite in sky]


@pytest.mark.parametrize(
    "talker, number, expected",
    [
        ("GP", 1, ("GPS", 1)),
        ("GP", 32, ("GPS", 32)),
        ("GP", 33, ("SBAS", 120)),
        ("GP", 64, ("SBAS", 151)),
        ("GP", 133, ("SBAS", 133)),
        ("GP", 193, ("QZSS", 1)),
        ("GN", 65, ("GLONASS", 1)),
        ("GN", 305, ("Galileo", 5)),
        ("GN", 405, ("BeiDou", 5)),
        ("GL", 65, ("GLONASS", 1)),
        ("GL", 7, ("GLONASS", 7)),
        ("GA", 36, ("Galileo", 36)),
        ("GB", 63, ("BeiDou", 63)),
        ("BD", 1, ("BeiDou", 1)),
        ("BD", 201, ("BeiDou", 1)),
        ("GQ", 7, ("QZSS", 7)),
        ("QZ", 194, ("QZSS", 2)),
        ("GI", 14, ("NavIC", 14)),
        ("GP", 255, (None, 255)),
    ],
)
def test_a_number_is_given_within_its_system(talker, number, expected):
    assert names(Recorded(gsv(f"{number},1,2,3", talker=talker)).sky) == [expected]


def test_values_may_be_absent_zero_negative_or_fractional():
    sky = Recorded(gsv("01,,,", "02,0,0,0", "03,-5,359.4,41.2", ",,,")).sky
    assert [satellite[2:5] for satellite in sky] == [(None,) * 3, (0, 0, 0), (-5, 359, 41)]


@pytest.mark.parametrize("order", [1, -1])
def test_two_signals_or_two_numberings_are_one_satellite(order):
    reports = [gsv("193,50,200,30", signal=",1"), gsv("01,,,44", talker="GQ", signal=",8")]
    assert list(Recorded(*reports[::order]).sky) == [("QZSS", 1, 50, 200, 44, False)]


def test_each_epoch_replaces_the_sky():
    heard = Recorded(gga(0), gsa(used=("01",)), gsv("01,1,1,45", "02,1,1,1"), gsv("70,1,1,1"))
    heard.feed(gga(1) + gsa(used=("03",)) + gsv("01,2,2,20", "03,3,3,3"))
    heard.parser.flush()
    assert list(heard.sky) == [("GPS", 1, 2, 2, 20, False), ("GPS", 3, 3, 3, 3, True)]


def test_the_sky_empties_when_gsv_stops_for_good():
    heard = Recorded(gga(0), gsv("01,1,1,1"), *map(gga, range(1, 21)))
    assert len(heard.sky) == 1
    heard.feed(b"".join(map(gga, range(21, 25))))
    assert len(heard.sky) == 0


def test_gsa_without_a_system_id_goes_by_the_numbers():
    used = gsa(used=("05", "70"), talker="GN")
    sky = Recorded(used, gsv("05,1,1,1"), gsv("70,1,1,1", "71,1,1,1", talker="GL")).sky
    assert [satellite.used for satellite in sky] == [True, True, False]


def crowd(count, talker="GB"):
    return b"".join(gsv(f"{number},1,1,1", talker=talker) for number in range(1, count + 1))


def test_it_holds_64_and_counts_the_rest():
    sky = Recorded(crowd(32, "GP"), crowd(35)).sky
    assert (len(sky), len(set(names(sky))), sky.overflow) == (64, 64, 3)


@pytest.mark.parametrize("size", [1, 7, 100])
def test_its_size_can_be_chosen_and_room_is_reused(size):
    heard = Recorded(crowd(63), crowd(36, "GA"), sky_size=size)
    assert (len(heard.sky), heard.sky.overflow) == (min(size, 99), max(99 - size, 0))
    for _ in range(2):
        heard.feed(gsv("09,1,1,1"))
        heard.parser.flush()
    assert names(heard.sky) == [("GPS", 9)]


@pytest.mark.parametrize("size", [0, 256, "64", 1.5])
def test_a_bad_size_is_refused(size):
    with pytest.raises(ValueError, match="sky_size"):
        Parser(sky_size=size)


@pytest.mark.parametrize("epochs, used", [(21, True), (22, False)])
def test_a_mark_of_use_from_before_the_first_gsv_lasts_21_epochs(epochs, used):
    heard = Recorded(gsa(used=["05"]), flush=False)
    for second in range(epochs):
        heard.feed(gga(second))
        heard.parser.flush()
    heard.feed(gsv("05,40,083,41"))
    assert [satellite.used for satellite in heard.sky] == [used]


@pytest.mark.parametrize(
    "talker, number, ending, name",
    [
        ("GB", "101", "", ("BeiDou", 1)),
        ("BD", "163", ",1", ("BeiDou", 63)),
        ("GN", "11", ",7,3", ("Galileo", 11)),
        ("GB", "11", ",B,4", ("BeiDou", 11)),
        ("GN", "11", ",,4", ("BeiDou", 11)),
        ("PQ", "02", ",0,5", ("QZSS", 2)),
        ("PQ", "194", "", ("QZSS", 2)),
        ("PQ", "211", "", ("BeiDou", 11)),
        ("GP", "127", "", ("SBAS", 127)),
    ],
)
def test_a_satellites_system(talker, number, ending, name):
    heard = Recorded(gsv(f"{number},10,20,30", talker=talker, signal=ending))
    assert [each[:2] for each in heard.sky] == [name]


@pytest.mark.parametrize("order", [1, -1])
def test_the_id_of_the_strongest_signal_is_kept_beside_the_six_parts(order):
    reports = [
        gsv("05,10,20,30", "06,10,20,44", signal=",1"),
        gsv("05,10,20,41", "06,10,20,", signal=",B"),
    ]
    sky = Recorded(*reports[::order], gsv("07,10,20,30")).sky
    assert [(len(each), each.cn0, sky.signal(each)) for each in sky] == [
        (6, 41, 11),
        (6, 44, 1),
        (6, 30, None),
    ]


@pytest.mark.parametrize(
    "talker, numbers, system, svids",
    [
        ("BD", (161, 162, 163, 164), "BeiDou", (1, 2, 3, 4)),
        ("BD", (163, 166, 197), "BeiDou", (3, 6, 37)),
        ("GB", (170, 201, 220), "BeiDou", (10, 41, 60)),
        ("GB", (106, 161, 162), "BeiDou", (6, 61, 62)),
        ("GB", (201, 220, 260), "BeiDou", (1, 20, 60)),
        ("GA", (101, 119, 124, 136), "Galileo", (1, 19, 24, 36)),
        ("GA", (201, 236), "Galileo", (1, 36)),
        ("GA", (301, 336), "Galileo", (1, 36)),
        ("GI", (401, 414), "NavIC", (1, 14)),
    ],
)
def test_a_shifted_number_keeps_its_system_and_overwrites_no_other(talker, numbers, system, svids):
    others = gsv("65,1,1,9", "66,1,1,9", "70,1,1,9", talker="GL") + gsv("124,1,1,9", "197,1,1,9")
    listed = gsv(*[f"{number},5,5,40" for number in numbers], talker=talker)
    sky = Recorded(others, listed).sky
    assert [each[:2] for each in sky if each.cn0 == 40] == [(system, svid) for svid in svids]
    assert sum(each.cn0 == 9 for each in sky) == 5


@pytest.mark.parametrize(
    "talker, numbers", [("BD", (161, 197)), ("GB", (106, 130)), ("BD", (201, 240)), ("GA", (124,))]
)
def test_a_gsa_with_no_system_id_follows_the_numbers_of_gsv(talker, numbers):
    listed = gsv(*[f"{number},5,5,40" for number in numbers], talker=talker)
    used = gsa(used=map(str, numbers), talker="GN")
    sky = Recorded(gga(0), used, listed, gga(1), used, listed).sky
    assert [each.used for each in sky] == [True] * len(numbers)


@pytest.mark.parametrize("talker, number", [("GA", 70), ("GB", 80), ("GA", 165), ("GI", 66)])
def test_a_number_that_its_system_lacks_is_left_out(talker, number):
    assert names(Recorded(gsv(f"{number},1,1,1", talker=talker)).sky) == []
