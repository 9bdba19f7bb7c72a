import pytest

from apps.dispatch.engine import search
from apps.dispatch.engine.inputs import GenericConstraint, LossCurve, Sense, Term
from tests.engine.builders import (
    CAP,
    FLOOR,
    LOSSY,
    broken,
    generator,
    line,
    market_link,
    offer,
    price,
    raw_price,
    run,
    targets,
)

FREE = offer((0, 200))


def supply(a, b):
    return generator("A", (a, 1000)), generator("B", (b, 1000), region="B")


def flow(result, name="A-B"):
    return result.interconnectors[name].flow_mw, result.interconnectors[name].losses_mw


def test_prices_separate_at_the_flow_limit():
    result = run({"A": 100, "B": 300}, *supply(20, 80), lines=[line(limit=120)])
    assert flow(result) == (120, 0)
    assert (price(result, "A"), price(result, "B")) == (20, 80)
    assert (result.regions["A"].net_export_mw, result.regions["B"].net_export_mw) == (120, -120)


def test_a_constraint_limits_a_flow():
    ceiling = GenericConstraint("C", Sense.AT_LEAST, -70, 30 * CAP, interconnector_terms=(Term("A-B", 1),))
    assert flow(run({"A": 300, "B": 0}, *supply(80, 20), lines=[line()], constraints=[ceiling])) == (-70, 0)


@pytest.mark.parametrize("bid", [50, 0, -50])
def test_losses_follow_the_curve_at_any_price(bid):
    result = run({"A": 100, "B": 150}, generator("A", (bid, 1000)), lines=[line(losses=LOSSY)])
    assert flow(result) == (150, 7)
    assert targets(result) == {"A": 257}
    assert price(result, "B") == pytest.approx(bid * 1.1)


@pytest.mark.parametrize("bid", [50, -50])
def test_on_a_loss_breakpoint_the_price_is_that_of_the_next_mw(bid):
    result = run({"A": 100, "B": 100}, generator("A", (bid, 1000)), lines=[line(losses=LOSSY)])
    assert price(result, "B") == pytest.approx(bid * 1.1)


def test_regions_share_losses():
    curve = LossCurve((-200, 0, 200), (-0.1, 0.1), from_region_share=0.25)
    result = run({"A": 0, "B": 300}, *supply(20, 80), lines=[line(losses=curve, limit=100)])
    assert targets(result) == {"A": 102.5, "B": 207.5}


def test_losses_can_be_negative_and_a_short_curve_is_carried_on():
    curve = LossCurve((-10, 10), (-0.05,), 1.0)
    result = run({"A": 0, "B": 100}, generator("A", (20, 1000)), lines=[line(losses=curve)])
    assert flow(result) == (100, -5)


def test_a_surplus_is_not_hidden_as_losses():
    stuck = generator("STUCK", (10, 100), initial=100, down=0)
    result = run({"A": 40, "B": 50}, stuck, lines=[line(losses=LOSSY, limit=50)])
    assert flow(result) == (50, 1)
    assert broken(result) == {("energy_surplus", "A"): 9}


def test_at_negative_prices_the_best_of_two_distant_flows_is_found():
    # 200 MW forward earns 212 x 50 - 200 x 51 = $400; 200 MW back earns 200 x 51 - 188 x 50 = $800.
    result = run({"A": 300, "B": 300}, *supply(-50, -51), lines=[line(losses=LOSSY)])
    assert flow(result) == (-200, 12)
    assert result.proven_optimal


def test_a_search_cut_short_is_physical_and_says_so(monkeypatch):
    monkeypatch.setattr(search, "MAX_SOLVES", 1)
    result = run({"A": 100, "B": 150}, generator("A", (-50, 1000)), lines=[line(losses=LOSSY)])
    assert flow(result) == (150, 7)
    assert not result.proven_optimal


def test_a_market_link_flows_only_where_the_price_gap_pays_its_bid():
    link = market_link(FREE, offer((10, 50), (70, 100)))
    assert flow(run({"A": 0, "B": 300}, *supply(20, 80), lines=[line(link=link)])) == (50, 0)


def test_a_market_link_reverses_and_the_sender_bears_its_losses():
    link = line(losses=LOSSY, initial=80, link=market_link(offer((0, 100)), FREE, factor_b=0.9))
    result = run({"A": 300, "B": 0}, *supply(80, 20), lines=[link])
    assert flow(result) == (-100, 2)
    assert targets(result) == pytest.approx({"A": 200, "B": 102 * 0.9})


def test_a_market_link_ramps_through_zero():
    slow = offer((0, 200), up=10, down=10)
    link = line(initial=20, link=market_link(slow, slow))
    assert flow(run({"A": 300, "B": 0}, *supply(80, 20), lines=[link])) == (-30, 0)


def test_a_market_link_never_flows_both_ways():
    eager = offer((-100, 200))
    result = run({"A": 100, "B": 30}, generator("A", (20, 1000)), lines=[line(link=market_link(eager, eager))])
    assert flow(result) == (30, 0)
    assert result.cost == pytest.approx(130 * 20 - 30 * 100)


def test_a_market_link_needs_an_offer_for_the_direction():
    assert flow(run({"A": 300, "B": 0}, *supply(80, 20), lines=[line(link=market_link(None, FREE))])) == (0, 0)


def test_the_cap_is_scaled_back_along_flows_towards_it():
    lines = [line("A", "B", LOSSY), line("B", "C", LOSSY)]
    result = run({"A": 0, "B": 48, "C": 100}, generator("A", (CAP - 1, 1000)), lines=lines)
    assert raw_price(result, "C") > CAP
    assert price(result, "C") == CAP
    assert price(result, "B") == pytest.approx(CAP / (102 / 100))
    assert price(result, "A") == pytest.approx(CAP / (102 / 100) / (157 / 150))


def test_the_cap_is_not_scaled_along_a_market_link():
    link = line(losses=LOSSY, link=market_link(FREE, FREE))
    result = run({"A": 0, "B": 150}, generator("A", (CAP - 1, 1000)), lines=[link])
    assert (price(result, "A"), price(result, "B")) == (CAP - 1, CAP)


@pytest.mark.parametrize(("slope", "expected"), [(-0.05, FLOOR * 0.95), (0.05, FLOOR)])
def test_the_floor_is_scaled_along_flows_away_from_it(slope, expected):
    curve = LossCurve((-200, 200), (slope,), 1.0)
    result = run({"A": 0, "B": 100}, generator("A", (-2000, 1000)), lines=[line(losses=curve)])
    assert (price(result, "A"), price(result, "B")) == (FLOOR, pytest.approx(expected))
