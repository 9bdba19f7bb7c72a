from datetime import date

import pytest

from apps.pasa.rules.adequacy import horizons
from apps.pasa.rules.adequacy.assessing import assess
from apps.pasa.rules.adequacy.case import Block, Load, Store
from tests.markets import at
from tests.pasa.assessments.cases import case, limit, line, plant, reserves, solved

TWO = ({"A": (100,), "B": (200,)}, plant("GA", "A", 400), plant("GB", "B", 250))


@pytest.mark.parametrize(
    ("demand_mw", "reserve_mw", "level"),
    [(320, 180, 0), (321, 179, 1), (400, 100, 1), (401, 99, 2), (500, 0, 2), (501, -1, 3)],
)
def test_levels_follow_the_two_largest_machines(demand_mw, reserve_mw, level):
    columns = solved({"A": (demand_mw,)}, plant("BIG", "A", 100), plant("FIVE", "A", 400, machine_mw=80)).regions["A"]
    assert (columns["one_loss_mw"], columns["two_losses_mw"]) == ((100,), (180,))
    assert (columns["reserve_mw"], columns["level"]) == ((reserve_mw,), (level,))


def test_both_largest_losses_may_be_at_one_station():
    assert solved({"A": (0,)}, plant("G", "A", 170, machine_mw=100)).regions["A"]["two_losses_mw"] == (170,)


def test_a_market_link_is_a_credible_loss_up_to_its_offer():
    result = solved(*TWO, lines=(line(500, offered_mw=(280,)),))
    assert result.regions["B"]["one_loss_mw"] == (280,)
    assert reserves(result)["B"] == (330,)


@pytest.mark.parametrize(("rating_mw", "a_mw", "b_mw"), [(0, 300, 50), (100, 350, 150), (1000, 350, 350)])
def test_reserve_is_shared_up_to_the_line_and_the_neighbours_surplus(rating_mw, a_mw, b_mw):
    assert reserves(solved(*TWO, lines=(line(rating_mw),))) == {"A": (a_mw,), "B": (b_mw,)}


def test_the_receiver_bears_its_share_of_losses():
    assert reserves(solved(*TWO, lines=(line(100, loss_share=0.1),)))["B"] == (50 + 95,)


def test_reserve_passes_through_a_region():
    demand = {"A": (0,), "B": (30,), "C": (10,)}
    result = solved(demand, plant("G", "A", 500), lines=(line(100), line(200, ends="BC")))
    assert reserves(result) == {"A": (460,), "B": (60,), "C": (60,)}


def test_a_region_exports_all_its_surplus_but_sheds_no_load_for_another():
    result = solved({"A": (100,), "B": (600,)}, *TWO[1:], lines=(line(1000),))
    assert reserves(result) == {"A": (0,), "B": (-50,)}


def test_scheduled_load_adds_to_demand_and_response_to_reserve():
    result = solved({"A": (100,)}, plant("G", "A", 200), loads=(Load("L", "A", (30,)),), response_mw=10)
    assert (result.regions["A"]["demand_poe50_mw"], reserves(result)["A"]) == ((130,), (80,))


def test_demand_below_zero_adds_to_reserve():
    assert reserves(solved({"A": (-40,)}, plant("G", "A", 200))) == {"A": (240,)}


def test_limited_energy_levels_the_tightest_periods():
    """Without the hydro, reserves are 200, 50 and 0. Its 90 MWh lift the last two to 70."""
    hydro = plant("H", "A", 100, 3, machine_mw=1, energy_mwh={0: 90})
    columns = solved({"A": (100, 250, 300)}, plant("G", "A", 300, 3, machine_mw=1), hydro).regions["A"]
    assert columns["reserve_mw"] == (200, 70, 70)
    assert columns["energy_limited_placed_mw"] == (0, 20, 70)
    assert (columns["continuous_mw"], columns["energy_limited_mw"]) == ((300,) * 3, (100,) * 3)


def test_energy_is_not_carried_between_blocks_and_an_ample_limit_is_none():
    hydro = plant("H", "A", 100, 2, energy_mwh={0: 500, 1: 30})
    columns = solved({"A": (50, 50)}, hydro, blocks=(Block(0, 1), Block(1, 2))).regions["A"]
    assert (columns["reserve_mw"], columns["continuous_mw"]) == ((50, -20), (100, 0))


def test_an_unavoidable_shortage_is_spread():
    assert reserves(solved({"A": (100, 100)}, plant("H", "A", 100, 2, energy_mwh={0: 160}))) == {"A": (-20, -20)}


@pytest.mark.parametrize(("stored_mwh", "expected_mw"), [(None, (150, -10)), (0, (150, -10)), (25, (181, -10))])
def test_a_store_charges_off_peak_with_losses_for_the_peak(stored_mwh, expected_mw):
    """It holds 40 MWh, which takes 50 MWh to fill from empty, or 18.75 from 25."""
    battery = plant("B", "A", 100, 2, machine_mw=1, store=Store(40, 0.8, (100, 100), stored_mwh))
    assert reserves(solved({"A": (100, 350)}, plant("G", "A", 300, 2, machine_mw=1), battery))["A"] == expected_mw


def test_a_constraint_trades_a_unit_against_imports():
    """150 MW of room is best used by imports at a factor of 0.5, leaving 100 MW for the unit."""
    result = solved(*TWO, lines=(line(100),), constraints=(limit('unit("GB") + 0.5 * flow("AB") <= 150'),))
    assert reserves(result)["B"] == (0,)
    assert result.regions["B"]["continuous_mw"] == (100,)
    assert [(each.constraint, "B" in each.regions, each.violation_mw) for each in result.bindings] == [
        ("LIMIT", True, 0)
    ]


def test_a_constraint_that_cannot_be_met_is_a_violation():
    [binding] = solved(*TWO, constraints=(limit('unit("GB") >= 280'),)).bindings
    assert binding.violation_mw == 80  # B can take only its own 200 MW


def test_transfer_capability_is_given_with_and_without_outages():
    normal = limit('flow("AB") <= 0.4 * demand("B")', (0, 1), "NORMAL")
    outage = limit('flow("AB") <= initial_flow("AB")', (1,), "OUT", fallback=30, for_outage=True)
    fleet = (plant("GA", "A", 400, 2), plant("GB", "B", 250, 2))
    result = solved({"A": (0, 0), "B": (200, 200)}, *fleet, lines=(line(100, 2),), constraints=(normal, outage))
    assert result.lines["AB"]["forward_limit_mw"] == (80, 30)
    assert result.lines["AB"]["forward_lost_to_outages_mw"] == (0, 50)
    assert result.lines["AB"]["reverse_limit_mw"] == (100, 100)
    assert reserves(result)["B"] == (130, 80)


def test_a_constraint_with_no_value_is_named_and_one_on_fcas_is_ignored():
    rules = (limit('unit("GA") <= point("GONE")'), limit('region("A", RAISE6SEC) >= 50', name="FCAS"))
    result, [warning] = assess(case(*TWO, constraints=rules))
    assert "LIMIT" in warning
    assert "GONE" in warning
    assert (reserves(result)["A"], result.bindings) == ((300,), ())


@pytest.mark.parametrize(("time", "last_day"), [("12:29", 8), ("12:30", 9)])
def test_the_short_term_moves_on_when_bids_close(time, last_day):
    assert horizons.short_term_dates(at(time)) == [date(2025, 1, day) for day in range(2, last_day + 1)]


@pytest.mark.parametrize(
    ("today", "first", "last"),
    [
        (date(2025, 1, 4), date(2025, 1, 5), date(2027, 1, 9)),
        (date(2025, 1, 5), date(2025, 1, 12), date(2027, 1, 16)),
        (date(2032, 2, 27), date(2032, 2, 29), date(2034, 3, 4)),
    ],
)
def test_the_medium_term_is_whole_weeks_from_the_coming_sunday(today, first, last):
    dates = horizons.medium_term_dates(at("10:00", today))
    assert (dates[0], dates[-1]) == (first, last)
