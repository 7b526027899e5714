"""Receivers whose epochs open with untimed sentences, and times that step back."""

from itertools import permutations

import pytest
from streams import PLACE, Recorded, clock, gga, gsa, rmc, sentence, time_ms

VOID_GGA = sentence("GPGGA,,,,,,0,,,,,,,,")
VOID_RMC = sentence("GPRMC,,V,,,,,,,,,,N")
VOID_GLL = sentence("GPGLL,,,,,,V,N")
VOID_VTG = sentence("GPVTG,,T,,M,,N,,K,N")
ORDERS = [" ".join(order) for order in permutations(["GGA", "RMC", "GSA", "VTG"])]


def north(step):
    return f"4810.{100 + step * 10}00,N,01122.45600,E"


def epoch(order, second, change=None):
    """PDOP and km/h come only in the untimed sentences, and carry the second."""
    value = second if change is None else second // change
    hdop, knots, when = f"1.{value:02}", f"{value + 1}.5", clock(second)
    bodies = {
        "GGA": f"GPGGA,{when},{PLACE},1,08,{hdop},512.3,M,47.1,M,,",
        "RMC": f"GPRMC,{when},A,{PLACE},{knots},,011225,,,A",
        "GSA": f"GPGSA,A,3,05,,,,,,,,,,,,{second + 1},{hdop},1.6",
        "VTG": f"GPVTG,{second},T,,M,{knots},N,,K,A",
    }
    return b"".join(sentence(bodies[name]) for name in order.split())


def own_values(fixes):
    return [
        fix.pdop_e3 - 1000 == fix.course_mdeg == fix.time_ms - time_ms(0)
        if None not in (fix.pdop_e3, fix.course_mdeg)
        else False
        for fix in fixes
    ]


@pytest.mark.parametrize("change, learnt", [(None, 5), (6, 20)], ids=["moving", "nearly still"])
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.sweep
def test_every_order_is_learnt_from_the_values(order, change, learnt):
    fixes = Recorded(*[epoch(order, second, change) for second in range(30)]).fixes
    assert [(fix.valid, fix.time_ms) for fix in fixes] == [(True, time_ms(s)) for s in range(30)]
    assert all(own_values(fixes[learnt:]))


@pytest.mark.parametrize("order", ORDERS)
def test_once_it_is_learnt_a_fix_comes_at_the_end_of_its_epoch(order):
    heard = Recorded(*[epoch(order, second) for second in range(12)], flush=False)
    assert heard.fixes[-1].time_ms == time_ms(11)


@pytest.mark.parametrize("order", ORDERS)
def test_or_else_from_pauses_even_after_a_backlog_with_none(order):
    heard = Recorded(*[epoch(order, second, 99) for second in range(6)])
    for second in range(6, 14):
        heard.feed(epoch(order, second, 99))
        heard.parser.flush()
    assert all(own_values(heard.fixes[8:])) and len(heard.fixes) == 14


def test_a_wrong_lesson_is_unlearnt():
    stream = [epoch("GSA GGA RMC VTG", second) for second in range(8)]
    stream += [epoch("GGA GSA RMC VTG", second, 8) for second in range(8, 16)]
    fixes = Recorded(*stream).fixes
    assert all(own_values(fixes[-5:])) and fixes[-1].date == (2025, 12, 1)


@pytest.mark.parametrize("void", [VOID_GGA, VOID_GLL, VOID_VTG, gsa(dimension=1)])
def test_an_untimed_void_sentence_voids_no_timed_position(void):
    fixes = Recorded(rmc(0), rmc(1), void, VOID_RMC, VOID_GGA).fixes
    assert [fix.valid for fix in fixes] == [True, True, False]
    assert (fixes[1].quality, fixes[1].dimension) == (1, None)


@pytest.mark.parametrize("first", [rmc(5) + gga(5), gga(5) + rmc(5)])
@pytest.mark.parametrize("lead", [b"", sentence(f"GPZDA,{clock(5)},01,12,2025,,")])
@pytest.mark.parametrize("void", [VOID_GGA, VOID_RMC, VOID_GLL])
def test_a_first_fix_is_not_merged_into_the_void_epoch_before_it(void, lead, first):
    fixes = Recorded(void, lead, first).fixes
    assert [(fix.valid, fix.time_ms) for fix in fixes] == [(False, None), (True, time_ms(5))]


def test_a_timed_position_replaces_an_untimed_one():
    [fix] = Recorded(sentence("GPGLL,4810.12,N,01122.46,E,,A"), rmc()).fixes
    assert fix.lat_e7 == 481_687_167


@pytest.mark.parametrize("pauses", [False, True])
@pytest.mark.parametrize("lead", [b"", gsa()])
@pytest.mark.parametrize("back", [1, 2, 3, 18])
@pytest.mark.parametrize("makers", [[rmc], [gga, rmc]])
def test_a_time_that_steps_back_costs_no_fix(makers, back, lead, pauses):
    seconds = [*range(20, 26), *range(26 - back, 32 - back)]
    heard = Recorded(flush=False)
    for step, second in enumerate(seconds):
        heard.feed(lead + b"".join(make(second, north(step)) for make in makers))
        if pauses or step == len(seconds) - 1:
            heard.parser.flush()
    assert [(fix.valid, fix.time_ms) for fix in heard.fixes] == [
        (True, time_ms(s)) for s in seconds
    ]
    assert heard.stats.stragglers == heard.stats.conflicts == 0


def test_a_straggler_of_a_moving_receiver_gives_no_second_fix_and_is_counted():
    late, duplicate = rmc(1, north(1)), gga(2, north(2))
    heard = Recorded(*[gga(s, north(s)) for s in range(4)], duplicate, gga(4), flush=False)
    assert heard.stats.stragglers == 1
    heard = Recorded(gga(0, north(0)), gga(1, north(1)), gga(2, north(2)), late, gga(3, north(3)))
    assert [fix.time_ms for fix in heard.fixes] == [time_ms(second) for second in range(4)]
    assert heard.stats.stragglers == 1


def test_two_talkers_with_one_time_are_one_epoch():
    other = sentence(f"GLGGA,{clock(1)},4810.12301,N,01122.45600,E,1,08,1.0,512.3,M,47.1,M,,")
    assert [fix.valid for fix in Recorded(gga(1), other).fixes] == [True]
