import pytest
from gnss import Parser
from streams import LAT_E7, PLACE, Recorded, clock, gga, gsa, gsv, rmc, sentence, time_ms, vtg

SKY = gsv("05,40,083,41")


def times(heard):
    return [fix.time_ms for fix in heard.fixes]


def epoch(second):
    """Its untimed sentences carry the second too, so that a mix would show."""
    return gga(second) + gsa(pdop=f"{second + 1}") + SKY + vtg(course=f"{second}")


def assert_unmixed(fixes):
    for fix in fixes:
        second = (fix.time_ms - time_ms(0)) // 1000
        assert fix.pdop_e3 in (None, (second + 1) * 1000)
        assert fix.course_mdeg in (None, second * 1000)


def test_an_epoch_ends_when_the_time_changes():
    heard = Recorded(gga(0), rmc(0), flush=False)
    assert times(heard) == []
    heard.feed(gga(1))
    assert times(heard) == [time_ms(0)]


def test_once_learnt_a_fix_comes_at_the_last_checksum_of_its_epoch():
    heard = Recorded(epoch(0), epoch(1), flush=False)
    for second in range(2, 8):
        heard.feed(epoch(second)[:-3])
        assert times(heard)[-1] == time_ms(second - 1)
        heard.feed(epoch(second)[-3:-2])
        assert times(heard)[-1] == time_ms(second)
    assert times(heard) == [time_ms(second) for second in range(8)]
    assert [fix.course_mdeg for fix in heard.fixes] == list(range(0, 8000, 1000))


def test_so_it_does_with_one_sentence_an_epoch():
    heard = Recorded(*[rmc(second) for second in range(6)], flush=False)
    assert times(heard) == [time_ms(second) for second in range(6)]


@pytest.mark.parametrize("every", [2, 5])
def test_a_sky_that_comes_now_and_then_neither_delays_a_fix_nor_empties(every):
    heard = Recorded(flush=False)
    for second in range(20):
        heard.feed(gga(second) + rmc(second) + (b"" if second % every else SKY))
        assert second < 2 or times(heard)[-1] == time_ms(second)
        assert len(heard.sky) == 1


def test_the_last_of_several_gsa_ends_the_epoch():
    heard = Recorded(*[gga(s) + gsa() + gsa() for s in range(4)], gga(4), gsa(), flush=False)
    assert times(heard)[-1] == time_ms(3)
    heard.feed(gsa())
    assert times(heard)[-1] == time_ms(4)


def test_a_last_sentence_that_comes_only_now_and_then_is_missed_once():
    stream = [gga(s) + rmc(s) + (gsa() if s % 5 == 4 else b"") for s in range(40)]
    with_dop = [index for index, fix in enumerate(Recorded(*stream).fixes) if fix.pdop_e3]
    assert with_dop == list(range(9, 40, 5))


def test_a_lost_last_sentence_delays_that_fix_alone():
    heard = Recorded(*map(epoch, range(4)), gga(4), epoch(5), flush=False)
    assert times(heard) == [time_ms(second) for second in range(6)]


@pytest.mark.parametrize("lost", range(1, 6))
def test_a_lost_first_sentence_mixes_nothing(lost):
    stream = [epoch(s)[10:] if s == lost else epoch(s) for s in range(8)]
    heard = Recorded(*stream)
    assert times(heard) == [time_ms(second) for second in range(8) if second != lost]
    assert_unmixed(heard.fixes)


def test_sentences_from_before_we_listened_join_nothing():
    [fix] = Recorded(gsa(pdop="77"), vtg(course="77"), epoch(0)).fixes
    assert (fix.pdop_e3, fix.course_mdeg) == (1000, 0)


def test_after_a_pause_a_sentence_with_no_time_leads_the_next_epoch():
    heard = Recorded(gga(0))
    heard.feed(vtg(course="1") + gga(1))
    heard.parser.flush()
    assert [fix.course_mdeg for fix in heard.fixes] == [None, 1000]


@pytest.mark.parametrize("straggler", [rmc(0), gga(0), vtg(course="0") + rmc(0)])
def test_a_straggler_after_a_pause_gives_no_second_fix_and_joins_no_other(straggler):
    heard = Recorded(gga(0))
    for data in straggler, gga(1):
        heard.feed(data)
    heard.parser.flush()
    assert times(heard) == [time_ms(0), time_ms(1)]
    assert heard.fixes[1].course_mdeg is None


def test_nor_does_one_inside_the_next_epoch():
    heard = Recorded(gga(0), gga(1), rmc(0, status="V"), rmc(0, status="V"), rmc(1))
    assert [(fix.time_ms, fix.valid) for fix in heard.fixes] == [
        (time_ms(0), True),
        (time_ms(1), True),
    ]


@pytest.mark.parametrize("count", [3, 7])
def test_nor_does_one_from_the_epoch_before_last(count):
    heard = Recorded(*[gga(s) + rmc(s) for s in range(count)], gga(count - 2), gga(count))
    assert times(heard) == [time_ms(second) for second in range(count + 1)]


def test_nor_does_one_after_an_epoch_with_no_time():
    heard = Recorded(gga(0), sentence("GPGGA,,,,,,0,00,,,,,,,"), gga(0))
    assert times(heard) == [time_ms(0), None]


@pytest.mark.parametrize("zda_time", ["1000{0:02}.05", "1000{1:02}.00"])
def test_a_zda_with_another_time_does_not_cut_the_epoch(zda_time):
    def zda(second):
        return sentence(f"GPZDA,{zda_time.format(second, second + 1)},01,12,2025,,")

    fixes = Recorded(*[gga(s) + zda(s) + vtg(course=f"{s}") for s in range(8)]).fixes
    expected = [(time_ms(second), second * 1000) for second in range(8)]
    assert [(fix.time_ms, fix.course_mdeg) for fix in fixes] == expected


def test_a_pause_inside_a_known_epoch_mixes_nothing():
    heard = Recorded(*map(epoch, range(4)), gga(4))
    heard.feed(epoch(4)[len(gga(4)) :] + epoch(5) + epoch(6))
    assert times(heard) == [time_ms(second) for second in range(7)]
    assert_unmixed(heard.fixes)


def test_the_day_may_turn():
    clocks = ["235956", "235957", "235958", "235959", "000000", "000001"]
    heard = Recorded(*[sentence(f"GPGLL,{PLACE},{text},A") for text in clocks], flush=False)
    assert times(heard) == [86_396_000, 86_397_000, 86_398_000, 86_399_000, 0, 1000]


def test_an_epoch_with_no_position_sentence_gives_no_fix():
    zda = [sentence(f"GPZDA,{clock(second)},01,12,2025,,") for second in range(9)]
    assert Recorded(*[data + gsa() + SKY + vtg() for data in zda]).fixes == []


def test_a_void_sentence_after_a_time_gives_a_fix_each_epoch():
    stream = [
        sentence(f"GPZDA,{clock(s)},01,12,2025,,") + sentence(f"GPGLL,,,,,{clock(s)},V")
        for s in range(6)
    ]
    assert times(Recorded(*stream)) == [time_ms(second) for second in range(6)]


def test_a_restart_with_no_time_follows_the_last_timed_epoch():
    blank = sentence("GNGGA,,,,,,0,00,99.99,,,,,,") + vtg()
    heard = Recorded(*map(epoch, range(5)), blank, blank, blank, epoch(9))
    assert times(heard) == [*map(time_ms, range(5)), None, None, None, time_ms(9)]
    assert [fix.valid for fix in heard.fixes] == [True] * 5 + [False] * 3 + [True]


VOID = [
    rmc(7, status="V"),
    gga(7, quality=0),
    sentence(f"GPGLL,{PLACE},{clock(7)},V"),
    sentence(f"GPGLL,{PLACE},{clock(7)},A,N"),
]


@pytest.mark.parametrize("void", VOID)
def test_any_timed_sentence_can_call_its_epoch_void(void):
    heard = Recorded(gga(7), rmc(7), void, gga(8), rmc(8))
    fix, after = heard.fixes
    assert (fix.valid, fix.time_ms, fix.date, after.valid) == (
        False,
        time_ms(7),
        (2025, 12, 1),
        True,
    )
    assert (fix.lat_e7, fix.lon_e9, fix.alt_mm, fix.speed_mm_s, fix.course_mdeg) == (None,) * 5


def test_a_verdict_that_repeats_counts_each_time():
    heard = Recorded(*[gga(s) + rmc(s, status="V") for s in range(7)], gga(7), rmc(7))
    assert [fix.valid for fix in heard.fixes] == [False] * 7 + [True]


@pytest.mark.parametrize(
    "dimensions, best", [((1,), None), ((0,), None), ((1, 3), 3), ((3, 1), 3), ((2, 1), 2)]
)
def test_the_best_gsa_counts_and_none_voids_a_timed_position(dimensions, best):
    sentences = b"".join(gsa(dimension=dimension) for dimension in dimensions)
    fixes = Recorded(*[gga(second) + sentences for second in range(6)]).fixes
    assert [(fix.valid, fix.dimension) for fix in fixes] == [(True, best)] * 6


@pytest.mark.parametrize(
    "other, agrees",
    [
        ("4810.1230,N,01122.4560,E", True),
        ("4810.12,N,01122.46,E", True),
        ("4810,N,01122,E", True),
        ("4810.12600,N,01122.45600,E", False),
        ("4810.12300,N,01123.45600,E", False),
        ("4810.12300,S,01122.45600,E", False),
        ("4710.12300,N,01122.45600,E", False),
        ("4810.14000,N,01122.45600,E", False),
        ("4810.30000,N,01122.45600,E", False),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_positions_that_disagree_void_their_epoch(other, agrees, order):
    def pair(second, place):
        return b"".join([gga(second), rmc(second, place)][::order])

    heard = Recorded(*[pair(s, other if s == 4 else PLACE) for s in range(6)])
    assert [fix.valid for fix in heard.fixes] == [True] * 4 + [agrees, True]
    assert heard.fixes[4].lat_e7 == (LAT_E7 if agrees else None)
    assert heard.stats.conflicts == (not agrees)


def test_rounding_across_a_degree_is_no_disagreement():
    [fix] = Recorded(gga(0, "4759.99996,N,00000.00001,W"), rmc(0, "4800.0000,N,00000.0000,W")).fixes
    assert fix.valid


def test_the_fix_stands_still_while_the_next_is_gathered_and_a_copy_for_good():
    parser = Parser()
    parser.feed(gga(0) + gga(1, "1000.0,S,02000.0,W"))
    kept = parser.fix.copy()
    assert parser.fix.lat_e7 == LAT_E7
    parser.feed(gga(2, quality=0) + gga(3, quality=0) + gga(4, quality=0))
    assert (parser.fix.valid, kept.valid, kept.lat_e7) == (False, True, LAT_E7)


def test_a_callback_that_raises_loses_nothing():
    seen = []

    def on_fix(fix):
        seen.append((fix.time_ms, fix.course_mdeg))
        raise KeyError(len(seen))

    parser = Parser(on_fix)
    with pytest.raises(KeyError, match="1"):
        parser.feed(b"".join(map(epoch, range(5))))
    parser.flush()
    assert seen == [(time_ms(second), second * 1000) for second in range(5)]
    assert parser.stats.frames == 20


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("pauses", [False, True])
@pytest.mark.parametrize("voids", [(5,), (3, 4, 5), (3, 4, 5, 6)])
def test_the_first_fix_may_have_the_time_of_a_void_epoch(order, pauses, voids):
    heard = Recorded(flush=False)
    for second, valid in [*((second, 0) for second in voids), (5, 1), (6, 1), (7, 1)]:
        heard.feed(b"".join([gga(second, quality=valid), rmc(second, status="VA"[valid])][::order]))
        if pauses:
            heard.parser.flush()
    heard.parser.flush()
    found = [(fix.time_ms, fix.alt_mm, fix.date) for fix in heard.fixes if fix.valid]
    assert found == [(time_ms(second), 512_300, (2025, 12, 1)) for second in (5, 6, 7)]


def test_an_epoch_that_rmc_voids_stays_void_if_it_is_read_twice():
    heard = Recorded(*[rmc(5, status="V") + gga(5)] * 2)
    assert [fix.valid for fix in heard.fixes] == [False]


@pytest.mark.parametrize("kinds", ["R", "RG", "GR", "GLR", "GZ", "GRZ"])
@pytest.mark.parametrize("clocks", [("120000",), ("000000", "120000")])
@pytest.mark.parametrize("moves", [False, True])
@pytest.mark.parametrize("copies", [1, 2])
def test_epochs_may_share_a_time_on_different_dates(kinds, clocks, moves, copies):
    heard, expected = Recorded(flush=False), []
    for day in range(20, 26):
        place = f"48{day * moves:02}.123,N,01122.456,E"
        for text in clocks:
            bodies = {
                "R": f"GPRMC,{text},A,{place},1.0,2.0,{day}1226,,,A",
                "G": f"GPGGA,{text},{place},1,08,1.0,{day},M,47.1,M,,",
                "L": f"GPGLL,{place},{text},A",
                "Z": f"GPZDA,{text},{day},12,2026,,",
            }
            heard.feed(b"".join(sentence(bodies[kind]) for kind in kinds) * copies)
            expected.append((True, (2026, 12, day), day * 1000 if "G" in kinds else None))
    heard.parser.flush()
    assert [(fix.valid, fix.date, fix.alt_mm) for fix in heard.fixes] == expected


@pytest.mark.parametrize("moves", [False, True])
def test_a_daily_epoch_may_open_with_its_date(moves):
    test_epochs_may_share_a_time_on_different_dates("ZG", ("120000",), moves, 1)
