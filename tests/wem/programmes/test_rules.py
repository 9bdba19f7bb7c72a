import random
from decimal import Decimal

import pytest

from apps.wem.rules.programmes import order, tranches
from apps.wem.rules.programmes.terms import Terms, problems_in
from apps.wem.rules.programmes.tranches import Split, Thresholds
from apps.wem.rules.standing import Kind
from tests.wem.market import DAY, at, facility

START = at("16:00", DAY)
PRICES = {"extra_price": Decimal(1000), "price": Decimal(300)}


def candidate(code, prices=(300, 200, 1000, 900), credits=20, last=None, rank=0, notice=0, ramp=0):
    terms = Terms(*map(Decimal, (*prices, 35, 5, 10, notice, ramp)))
    programme = facility(code, "RETAIL", Kind.DEMAND_SIDE_PROGRAMME, 40, credits=credits)
    return order.Candidate(programme, terms, Decimal(4), last, rank)


def codes(candidates, number=1):
    return "".join(place.facility for place in order.rank(candidates, number))


def test_those_with_obligations_rank_by_extra_price_before_the_rest_by_price():
    field = [
        candidate("A", (10, 30, 9, 1), credits=0),
        candidate("B", (20, 20, 1, 9), credits=0),
        candidate("C", (1, 9, 900, 500)),
        candidate("D", (9, 1, 800, 600)),
    ]
    assert (codes(field, 28), codes(field, 29)) == ("DCAB", "CDBA")


def test_a_tie_goes_to_the_longest_rested_and_then_by_lot():
    rested = [candidate("A", last=at("15:00")), candidate("B", last=at("14:00"), rank=9)]
    assert codes([*rested, candidate("C", rank=5), candidate("D", rank=4)]) == "DCBA"


@pytest.mark.parametrize(
    ("notice", "ramp", "from_mw", "told", "mw"),
    [
        (120, 0, 0, "14:00", 30),
        (120, 0, 0, "14:30", 0),
        (120, 2, 0, "14:20", 20),
        (0, "0.5", 0, "12:00", 15),
        (0, "0.5", 10, "12:00", 25),
        (0, 2, 0, "16:25", 10),
    ],
)
def test_notice_and_ramp_limit_the_reduction(notice, ramp, from_mw, told, mw):
    (place,) = order.rank([candidate("A", notice=notice, ramp=ramp)], 1)
    assert order.reachable_mw(place, START, Decimal(from_mw), at(told, DAY)) == mw


@pytest.mark.parametrize(
    ("wanted", "chosen"), [(25, {"A": 20, "B": 5}), (45, {"A": 25, "B": 20}), (100, {"A": 30, "B": 30, "C": 30})]
)
def test_capacity_credits_are_used_before_anything_beyond_them(wanted, chosen):
    places = order.rank([candidate("A"), candidate("B", rank=1), candidate("C", credits=0)], 1)
    assert order.select(places, Decimal(wanted), dict.fromkeys("ABC", Decimal(30)), {}) == chosen


@pytest.mark.parametrize(("metered", "deemed"), [(-20, 0), (-11, 4), (-2, 10), (3, 10)])
def test_deemed_dispatch_is_the_fall_below_relevant_demand_up_to_the_instruction(metered, deemed):
    assert tranches.deemed_mwh(Decimal(20), Decimal(30), Decimal(metered)) == deemed


def test_one_interval_can_cross_both_thresholds():
    split = tranches.split(Decimal(10), Split(Decimal(8)), Thresholds(Decimal(10), Decimal(5000)), **PRICES)
    assert split == Split(2, 5, 3, 5000, 900)


def test_tranche_3_lasts_even_if_the_thresholds_rise():
    so_far = Split(*map(Decimal, (10, 5, 3, 5000, 900)))
    assert tranches.split(Decimal(2), so_far, Thresholds(Decimal(99), Decimal(9000)), **PRICES) == Split(
        0, 0, 2, 0, 600
    )


def test_a_years_payment_does_not_depend_on_how_its_dispatch_is_divided():
    chance, thresholds = random.Random(3), Thresholds(Decimal(10), Decimal(5000))
    for _ in range(100):
        parts, so_far = [Decimal(chance.randint(0, 5000)) / 1000 for _ in range(chance.randint(1, 12))], Split()
        for mwh in parts:
            so_far += tranches.split(mwh, so_far, thresholds, **PRICES)
        total = sum(parts)
        assert (so_far.mwh, so_far.dollars) == (total, 1000 * min(5, max(0, total - 10)) + 300 * max(0, total - 15))


@pytest.mark.parametrize(
    ("change", "sources"),
    [
        ({}, ["terms"]),
        ({"peak_price": 739, "extra_peak_price": "1.001"}, ["peak_price", "extra_peak_price"]),
        ({"peak_price": 1, "off_peak_price": 1, "extra_peak_price": 1}, ["extra_off_peak_price"]),
        ({"relevant_demand_mw": 5, "minimum_consumption_mw": 6}, ["minimum_consumption_mw"]),
    ],
)
def test_faulty_terms_are_named(change, sources):
    terms = Terms(**{name: Decimal(value) for name, value in change.items()})
    assert [problem.source for problem in problems_in(terms, Terms(), Decimal(738))] == sources
