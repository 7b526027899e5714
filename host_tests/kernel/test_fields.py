"""Values and units, and the sentences that must change nothing."""

import datetime
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pynmeagps import NMEAReader
from streams import LAT_E7, PLACE, Recorded, gga, gsa, gsv, rmc, sentence, time_ms

GGA = "GPGGA,100001.00,4810.12300,N,01122.45600,E,1,08,1.0,512.3,M,47.1,M,,".split(",")
RMC = "GPRMC,100001.00,A,4810.12300,N,01122.45600,E,0.5,12.5,011225,,,A".split(",")
ZDA = "GPZDA,100001.00,01,12,2025,00,00".split(",")
GSV = "GPGSV,1,1,02,09,40,083,41,10,40,083,41".split(",")
GSA = "GPGSA,A,3,07,,,,,,,,,,,,1.9,1.0,1.6".split(",")
VTG = "GPVTG,273.1,T,,M,16.2,N,30.0,K".split(",")
GLL = "GPGLL,4810.12300,N,01122.45600,E,100001.00,A".split(",")
GST = "GPGST,100001.00,0.6,1.5,0.5,12.3,0.07,0.08,0.09".split(",")
GNS = "GNGNS,100001.00,4810.12300,N,01122.45600,E,NAN,12,0.8,512.3,47.1,2.5,0001".split(",")


def changed(fields, place, value):
    return sentence(",".join([*fields[:place], value, *fields[place + 1 :]]))


def only_fix(*chunks):
    heard = Recorded(*chunks)
    assert heard.stats.malformed == 0
    [fix] = heard.fixes
    return fix


IMPOSSIBLE = [
    (GGA, 1, "240000 106000 100060 235961 1000 1000011 -100001 10:00:01 100001.0.0"),
    (GGA, 2, "9000.00001 9100 4860.0 10.123 004810.123 8960.0000 -4810.1 48I0.123 4810.1e3 . -"),
    (GGA, 3, "E n NS 1 78"),
    (GGA, 4, "18000.1 01160.0 122.456 0001122.456 -01122.456"),
    (GGA, 5, "N w"),
    (GGA, 6, "10 -1 A 1.5"),
    (GGA, 7, "256 -8 4294967304 18446744073709551624"),
    (GGA, 9, "250001 5-12 1..2 - . -. 12a 4294967808.3"),
    (RMC, 2, "X AV 1"),
    (RMC, 7, "100000 0x1 N"),
    (RMC, 8, "360.1 412.5 T 1-2"),
    (RMC, 9, "321225 011325 001225 010025 290225 310425 01125 0112255 011225.0"),
    (ZDA, 2, "32 00"),
    (ZDA, 3, "13 00"),
    (ZDA, 4, "25 20255 0000 1979 2100"),
    (GSV, 8, "1A -3"),
    (GSV, 11, "4X"),
    (GSA, 2, "4 X"),
    (GSA, 4, "X"),
    (VTG, 1, "T 1.2.3"),
]
BAD = [changed(f, place, value) for f, place, values in IMPOSSIBLE for value in values.split()]
BAD += [sentence("GPGSA,A,3," + "01," * 27 + "1.9,1.0,1.6")]
BAD += [sentence("GPVTG,054.7,034.4,005.5,010.2,1"), changed(GGA, 10, "47.1")]
BAD += [changed(GGA, place, "") for place in (2, 3, 4, 5)]
SHORTEST = GGA[:10], RMC[:-1], ZDA, GSV, GSV[:-1], GSA, VTG[:6], GLL, GST, GNS
BAD += [sentence(",".join(fields[:-1])) for fields in SHORTEST]


@pytest.mark.parametrize("bad", BAD, ids=bytes.decode)
@pytest.mark.parametrize("routine", [1, 5], ids=["at the start", "once epochs are routine"])
def test_a_bad_sentence_changes_nothing_and_is_counted(bad, routine):
    before = b"".join(gga(s) + gsv("07,1,2,3") + rmc(s) for s in range(60 - routine, 60))
    after = gga(60) + gsv("07,1,2,3") + rmc(60)
    clean = Recorded(before, after).outcome()
    damaged = Recorded(before, bad, bad, after)
    for part in "fixes", "sky", "frames":
        assert damaged.outcome()[part] == clean[part]
    assert damaged.stats.malformed == 2


@pytest.mark.parametrize("ending", [b"*00\r\n", b"\r\n", b"*6\r\n", b"*\r\n", b""])
def test_a_wrong_or_missing_checksum_changes_nothing(ending):
    other = gga(1, "1000.0,S,02000.0,W", quality=0)[:-5] + ending
    heard = Recorded(gga(), other, rmc())
    assert heard.outcome()["fixes"] == Recorded(gga(), rmc()).outcome()["fixes"]
    assert heard.stats.bad_checksums + heard.stats.malformed == 1


@pytest.mark.parametrize(
    "fields, place, text, name, value",
    [
        (GGA, 1, "235960.5", "time_ms", 86_400_500),
        (GGA, 1, "000000", "time_ms", 0),
        (GGA, 2, "9000.0000", "lat_e7", 900_000_000),
        (GGA, 4, "18000", "lon_e7", 1_800_000_000),
        (GGA, 8, "99.99", "hdop_e3", None),
        (GGA, 8, "99.0", "hdop_e3", None),
        (GGA, 9, "-0.0005", "alt_mm", -1),
        (GGA, 9, "+012.3", "alt_mm", 12_300),
        (GGA, 9, ".5", "alt_mm", 500),
        (GGA, 9, "12.", "alt_mm", 12_000),
        (GGA, 9, "0", "alt_mm", 0),
        (GGA, 11, " ", "geoid_mm", None),
        (GGA, 13, "1.5", "diff_age_ms", 1500),
        (GGA, 14, "AAAA", "valid", True),
        (RMC, 2, "D", "valid", True),
        (RMC, 9, "290224", "date", (2024, 2, 29)),
        (RMC, 9, "060180", "date", (1980, 1, 6)),
        (RMC, 9, "311279", "date", (2079, 12, 31)),
        (RMC, 12, "E", "quality", 6),
        (RMC, 12, "R", "quality", 4),
        (RMC, 12, "N", "valid", False),
        (GGA, 2, "810.123", "lat_e7", 81_687_167),
        (GGA, 2, "04810.123", "lat_e7", 481_687_167),
        (GGA, 4, "1122.456", "lon_e7", 113_742_667),
        (GGA, 4, "001122.456", "lon_e7", 113_742_667),
        (GGA, 14, "0137", "station", 137),
        (GGA, 14, "AAAA", "station", None),
        (GNS, 6, "AN", "station", 1),
        (GNS, 12, "7,U", "nav_status", "U"),
        (RMC, 12, "A,S", "nav_status", "S"),
        (RMC, 12, "A", "nav_status", None),
        (RMC, 10, "", "variation_mdeg", None),
        (GNS, 6, "NDA", "quality", 2),
        (GNS, 6, "NNNN", "valid", False),
        (GNS, 6, "AN", "sats_used", 12),
        (GNS, 6, "AN", "alt_mm", 512_300),
        (GNS, 6, "AN", "geoid_mm", 47_100),
        (GNS, 6, "AN", "diff_age_ms", 2500),
    ],
)
def test_an_edge_value(fields, place, text, name, value):
    assert getattr(only_fix(changed(fields, place, text)), name) == value


@pytest.mark.parametrize(
    "fields, place, texts, name",
    [
        (RMC, 7, "NaN nan -nan inf -1 -1.94 999999.9", "speed_mm_s"),
        (RMC, 8, "NaN -Infinity N/A ---.- -1.0 999 999.99", "course_mdeg"),
        (GGA, 9, "nan -999999.0 null", "alt_mm"),
        (GGA, 11, "NaN", "geoid_mm"),
        (GNS, 9, "NAN", "alt_mm"),
    ],
)
def test_a_placeholder_costs_only_its_own_value(fields, place, texts, name):
    usual = only_fix(sentence(",".join(fields)))
    for text in texts.split():
        fix = only_fix(changed(fields, place, text))
        assert (getattr(fix, name), fix.lat_e7, fix.quality) == (None, LAT_E7, usual.quality)


@pytest.mark.parametrize("course", ["NaN", "-1", "361", "655.35"])
def test_so_does_any_odd_number_in_a_sentence_with_no_position(course):
    fix = only_fix(gga(), changed(VTG, 1, course))
    assert (fix.course_mdeg, fix.speed_mm_s) == (None, 8334)


@pytest.mark.parametrize(
    "place, texts", [(9, "91 -91 255 -128 nan"), (10, "361 -1 65535"), (11, "100 -1 255")]
)
def test_an_odd_value_costs_no_satellite(place, texts):
    for text in texts.split():
        expected = [40, 83, 41]
        expected[place - 9] = None
        sky = Recorded(changed(GSV, place, text)).sky
        assert [list(each[2:5]) for each in sky] == [[40, 83, 41], expected]


@pytest.mark.parametrize("number", ["512", "522", "901", "65535"])
def test_nor_does_a_number_that_names_none(number):
    heard = Recorded(gga(1), changed(GSA, 4, number), changed(GSV, 8, number))
    assert ([each.svid for each in heard.sky], heard.fixes[0].pdop_e3) == ([9], 1900)


def test_decimals_beyond_the_ninth_are_dropped():
    fix = only_fix(gga(place="4810.123000000000047,N,01122.456000000000131,E"))
    assert fix.lat_e7 == LAT_E7


def test_an_error_too_large_to_mean_anything_is_unknown():
    fix = only_fix(gga(1), changed(GST, 2, "3750000"))
    assert (fix.rms_mm, fix.major_mm, fix.major_mdeg, fix.alt_err_mm) == (None, 1500, 12_300, 90)


def test_zeros_with_no_hemisphere_are_no_position():
    fix = only_fix(gga(place="0000.0000,,00000.0000,"))
    assert (fix.valid, fix.lat_e7, fix.time_ms) == (False, None, time_ms(0))


def test_speed_falls_back_on_kilometres_an_hour():
    assert only_fix(gga(), changed(VTG, 5, "")).speed_mm_s == 8333


def test_zda_has_the_last_word_on_the_century():
    assert only_fix(rmc(1), changed(ZDA, 4, "2085")).date == (2085, 12, 1)
    assert only_fix(rmc(1), sentence("GPZDA,100001.00,00,00,0000,,")).date == (2025, 12, 1)


def test_ggas_quality_beats_the_mode_letter():
    assert only_fix(rmc(), gga(quality=5)).quality == 5


def test_what_the_epoch_did_not_say_is_none():
    first, second = Recorded(gga(0), gsa(), rmc(0), sentence(f"GPGLL,{PLACE},100001,A")).fixes
    assert (first.alt_mm, first.pdop_e3, first.date) == (512_300, 1900, (2025, 12, 1))
    assert (second.alt_mm, second.pdop_e3, second.date, second.speed) == (None,) * 4
    assert (second.lat_e7, second.time_ms) == (LAT_E7, time_ms(1))


def test_floats_are_in_degrees_metres_and_seconds():
    fix = only_fix(gga(), rmc())
    floats = fix.latitude, fix.longitude, fix.altitude, fix.speed, fix.course, fix.hdop
    assert floats == pytest.approx((48.168716667, 11.374266667, 512.3, 0.257, 12.5, 1.0))


def test_text_is_exact():
    fix = only_fix(sentence("GPRMC,235960.25,A,0000.60,S,15112.34567800,W,,,311216,,"))
    assert fix.text("degrees") == "-0.0100000, -151.2057613"
    assert fix.text("degrees9") == "-0.010000000, -151.205761300"
    assert fix.text("dms") == "0°00'36.0000\"S 151°12'20.7407\"W"
    assert fix.text("iso8601") == "2016-12-31T23:59:60.250Z"
    assert str(fix) == "-0.0100000, -151.2057613 2016-12-31T23:59:60.250Z"
    assert str(only_fix(gga(quality=0))) == "no fix 10:00:00.000Z"
    with pytest.raises(ValueError, match="style"):
        fix.text("utm")
    with pytest.raises(AttributeError):
        _ = fix.height


def test_seconds_that_round_up_carry_into_the_degrees():
    fix = only_fix(gga(place="4759.99999999,N,00059.99999999,E"))
    assert fix.text("dms") == "48°00'00.0000\"N 1°00'00.0000\"E"


@st.composite
def decimals(draw, whole, width=1):
    places = draw(st.integers(0, 8))
    fraction = f".{draw(st.integers(0, 10**places - 1)):0{places}}" if places else ""
    return f"{draw(whole):0{width}}{fraction}"


def coordinates(degrees, width):
    whole = st.builds(lambda d, m: d * 100 + m, st.integers(0, degrees - 1), st.integers(0, 59))
    return decimals(whole, width)


def nearest(value):
    return int(value + Fraction(1, 2))


@given(
    talker=st.sampled_from("GP GN GL GA GB BD GQ GI IN".split()),
    moment=st.datetimes(datetime.datetime(1980, 1, 1), datetime.datetime(2068, 12, 31)),
    lat=coordinates(90, 4),
    lon=coordinates(180, 5),
    sides=st.sampled_from(["NE", "NW", "SE", "SW"]),
    height=decimals(st.integers(-999, 99_999)),
    knots=decimals(st.integers(0, 1999)),
    course=decimals(st.integers(0, 359)),
    hdop=decimals(st.integers(0, 50)),
    satellites=st.integers(0, 99),
)
def test_generated_sentences_agree_with_pynmeagps_and_with_exact_arithmetic(
    talker, moment, lat, lon, sides, height, knots, course, hdop, satellites
):
    when, place = moment.strftime("%H%M%S.%f")[:10], f"{lat},{sides[0]},{lon},{sides[1]}"
    first = sentence(f"{talker}GGA,{when},{place},2,{satellites:02},{hdop},{height},M,-5.0,M,,")
    second = sentence(f"{talker}RMC,{when},A,{place},{knots},{course},{moment:%d%m%y},,,D,V")
    fix = only_fix(first, second)

    # pynmeagps needs a point in a coordinate.
    pointed = ",".join(f + ".0" if f.isdigit() else f for f in place.split(","))
    their_gga = NMEAReader.parse(sentence(first[1:-5].decode().replace(place, pointed)))
    their_rmc = NMEAReader.parse(sentence(second[1:-5].decode().replace(place, pointed)))
    assert fix.latitude == pytest.approx(their_gga.lat, abs=2e-9)
    assert fix.longitude == pytest.approx(their_gga.lon, abs=2e-9)
    assert fix.altitude == pytest.approx(their_gga.alt, abs=0.000501)
    assert fix.hdop == pytest.approx(their_gga.HDOP, abs=0.000501)
    assert fix.speed == pytest.approx(their_rmc.spd * 1852 / 3600, abs=0.000501)
    assert fix.course == pytest.approx(their_rmc.cog, abs=0.000501)
    assert (fix.sats_used, fix.quality) == (their_gga.numSV, their_gga.quality)
    assert datetime.date(*fix.date) == their_rmc.date
    assert fix.text("iso8601")[11:-1] == their_rmc.time.isoformat("milliseconds")

    degrees = Fraction(lon) // 100 + Fraction(lon) % 100 / 60
    sign = -1 if sides[1] == "W" else 1
    assert fix.lon_e7 == sign * nearest(degrees * 10**7)
    assert fix.lon_e9 == sign * nearest(degrees * 10**9)
    assert fix.speed_mm_s == nearest(Fraction(knots) * 1852_000 / 3600)
    assert abs(fix.alt_mm) == nearest(abs(Fraction(height)) * 1000)


@pytest.mark.parametrize("text, mdeg", [("3.1,E", 3100), ("003.15,W", -3150), ("-3.1,W", -3100)])
def test_magnetic_variation_is_positive_to_the_east(text, mdeg):
    fix = only_fix(sentence(",".join([*RMC[:10], text, "A"])))
    assert (fix.variation_mdeg, fix.variation) == (mdeg, mdeg / 1000)


@pytest.mark.parametrize("count", range(9, 15))
def test_a_gga_may_end_after_its_altitude(count):
    fix = only_fix(sentence(",".join(GGA[: count + 1])))
    assert (fix.alt_mm, fix.geoid_mm) == (512_300, 47_100 if count > 10 else None)


@pytest.mark.parametrize("count", range(5, 9))
def test_a_vtg_may_end_after_its_knots(count):
    assert only_fix(gga(), sentence(",".join(VTG[: count + 1]))).speed_mm_s == 8334


def test_a_minus_may_go_with_south_and_west():
    fix = only_fix(gga(place="-4810.123,S,-1122.456,W"))
    assert (fix.lat_e7, fix.lon_e7) == (-481_687_167, -113_742_667)


@pytest.mark.parametrize("place", ["8960.0000,N,00000.0000,E", "36000.0000,N,72000.0000,E"])
def test_only_a_void_sentence_may_have_an_impossible_position(place):
    fix = only_fix(gga(3, place, quality=0), rmc(3, place, "V"))
    assert (fix.valid, fix.time_ms, fix.lat_e7) == (False, time_ms(3), None)
    assert Recorded(gga(3, place), rmc(3, place)).stats.malformed == 2


@pytest.mark.parametrize("ending", ["", ",4", ",4,0", ",", ",,X"])
@pytest.mark.parametrize("used", [3, 12, None])
@pytest.mark.parametrize("places", [12, 13, 14, 16, 24])
def test_a_gsa_may_have_more_places_and_a_field_more(places, used, ending):
    numbers = [f"{number + 1:02}" for number in range(used or places)]
    listed = ",".join(numbers + [""] * (places - len(numbers)))
    talker = "GB" if "4" in ending else "GP"
    sky = b"".join(gsv(f"{number},1,2,3", talker=talker) for number in [*numbers, "30"])
    heard = Recorded(gga(), sentence(f"GNGSA,A,3,{listed},2.6,1.0,2.2{ending}"), sky)
    assert (heard.stats.malformed, heard.fixes[0].pdop_e3, heard.fixes[0].vdop_e3) == (
        0,
        2600,
        2200,
    )
    assert [each.used for each in heard.sky] == [True] * len(numbers) + [False]


@pytest.mark.parametrize("ending", ["", ",1"])
@pytest.mark.parametrize("places", [12, 13, 16])
def test_such_a_gsa_may_be_empty(places, ending):
    fix = only_fix(gga(quality=0), sentence("GNGSA,A,1" + "," * (places + 3) + ending))
    assert (fix.dimension, fix.pdop_e3, fix.vdop_e3) == (1, None, None)
