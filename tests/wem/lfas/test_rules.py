import random
from decimal import Decimal

import pytest

from apps.wem.rules.lfas import clearing, timing, validation
from apps.wem.rules.lfas.clearing import Direction, Entry, EntryKind
from apps.wem.rules.results import LfasResult
from apps.wem.rules.submissions import LfasRange, LfasSubmission
from tests.wem.lfas.offers import bands, offer
from tests.wem.market import DAY, FACILITIES, at

RANKS = {"A": 1, "B": 2, "C": 3, "PORTFOLIO": 4}
UP = Direction.UP


def test_the_worked_example_of_7b_3_3():
    offers = {"C": offer((30, 25)), "A": offer((60, 10)), "B": offer((40, 18))}
    side = clearing.clear(offers, UP, Decimal(85), RANKS)
    assert (side.enabled_mw, side.price) == ({"A": 60, "B": 25}, 18)
    assert [rung.facility for rung in side.merit_order] == ["A", "B", "C"]


@pytest.mark.parametrize(("required", "price", "short"), [(0, None, 0), (60, 10, 0), (61, 18, 0), (120, 18, 20)])
def test_the_price_is_that_of_the_last_band_selected(required, price, short):
    side = clearing.clear({"A": offer((40, 18), (60, 10))}, UP, Decimal(required), RANKS)
    assert (side.price, clearing.shortfall_mw(side)) == (price, short)


def test_the_daily_rank_breaks_a_tie():
    offers = {"A": offer((50, 10)), "B": offer((50, 10))}
    assert clearing.clear(offers, UP, Decimal(60), {"A": 9, "B": 2}).enabled_mw == {"B": 50, "A": 10}


def test_each_direction_has_its_own_bands_and_backup_price():
    offers = {"PORTFOLIO": LfasRange(1, 48, bands((50, 10)), bands((50, 7)), Decimal(30), Decimal(20))}
    sides = [clearing.clear(offers, way, Decimal(5), RANKS) for way in Direction]
    assert [(side.price, side.backup_price) for side in sides] == [(10, 30), (7, 20)]


def test_any_schedule_meets_the_quantity_with_no_cheaper_band_left_out():
    chance = random.Random(7)
    for _ in range(200):
        pairs = {code: [(chance.randint(1, 30), chance.randint(0, 9)) for _ in range(2)] for code in "ABC"}
        required = chance.randint(1, 120)
        side = clearing.clear({code: offer(*own) for code, own in pairs.items()}, UP, Decimal(required), RANKS)
        assert sum(side.enabled_mw.values()) == min(required, sum(mw for own in pairs.values() for mw, _ in own))
        for code, own in pairs.items():
            cheaper = sum(mw for mw, price in own if price < side.price)
            assert cheaper <= side.enabled_mw.get(code, 0) <= sum(mw for mw, price in own if price <= side.price)


def test_the_operators_record_outranks_later_advice():
    side = clearing.clear({"A": offer((60, 10))}, UP, Decimal(50), RANKS)
    said = [(EntryKind.ENABLEMENT, 45), (EntryKind.ADVICE, 10)]
    entries = [Entry(kind, "A", UP, 1, 1, Decimal(mw), "why") for kind, mw in said]
    result = clearing.as_provided(LfasResult(side, side, True), entries)
    assert (result.up.provided_mw, result.down.provided_mw) == ({"A": 45}, {"A": 50})


@pytest.mark.parametrize(("time", "closed"), [("02:59", 0), ("03:00", 12), ("09:00", 24), ("20:59", 36), ("21:00", 48)])
def test_gates_close_five_hours_before_each_six_hour_horizon(time, closed):
    assert timing.closed_count(DAY, at(time, DAY)) == closed


def test_the_portfolios_times():
    hours = [hour for hour in range(24) if timing.portfolio_may_update(at(f"{hour:02}:00"))]
    assert hours == [3, 9, 12, 15, 21]


def test_a_standing_submission_for_a_weekday_counts_only_on_it():
    thursdays = [timing.Lodged(LfasSubmission("A", (offer((5, 1)),), standing_from=DAY, weekday=3), at("09:00"))]
    assert [day for day in range(1, 15) if timing.in_force(thursdays, DAY.replace(month=2, day=day))[0]] == [6, 13]


@pytest.mark.parametrize(
    ("faulty", "source", "clause"),
    [
        (offer((10, -1)), "up.0.price", "7B.2.7"),
        (offer((10, "1.005")), "up.0.price", "7B.2.7"),
        (offer((10, "NaN")), "up.0.price", "7B.2.7"),
        (offer((5, 1), (0, 1)), "up.1.mw", "7B.2.7"),
        (offer(*[(1, 1)] * 11), "up", "7B.2.7"),
        (offer((60, 1), (41, 2)), "up", "7B.2.10"),
        (offer((10, 1), backup=5), "backup_up_price", "7B.2.6"),
    ],
)
def test_a_faulty_band_is_named_with_its_clause(faulty, source, clause):
    first = next(validation.content_problems(LfasSubmission("DUAL", (faulty,)), FACILITIES["DUAL"]))
    assert (first.source, first.clause) == (f"ranges.0.{source}", f"WEM {clause}")
