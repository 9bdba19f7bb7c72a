"""Each rule, broken alone."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.bidding.rules.bids import Explanation, InflexibilityProfile, PeriodRange, referred_price
from apps.bidding.rules.starting_bid import starting_bid
from apps.bidding.rules.validation import Circumstances, problems_with, warnings_about
from apps.core.products import Direction, PriceLimits, Service, UnitKind
from apps.network.rules.losses import LossFactors
from apps.registration.rules.units import Capability, Fuel, RegisteredUnit, Schedule
from tests.markets import NOW, PRICES, TODAY, at, bands, energy_bid

TOMORROW = TODAY + timedelta(days=1)
LIMITS = PriceLimits(Decimal(-1000), Decimal(17_500))
CAPABILITY = Capability(100, 400, 300, fast_start=True, fcas_mw={Service.RAISE6SEC: 50, Service.LOWERREG: 20})
FACTORS = LossFactors(Decimal("0.9"), Decimal(1))
UNIT = RegisteredUnit("U", "U", UnitKind.GENERATOR, Fuel.GAS, "P", "R", Schedule.SCHEDULED, CAPABILITY, FACTORS)
ENERGY = energy_bid("U", {20: 400}, day=TOMORROW)
TRAPEZIUM = {"enablement_min_mw": 100, "low_break_mw": 100, "high_break_mw": 350, "enablement_max_mw": 400}
FCAS = replace(
    ENERGY,
    service=Service.RAISE6SEC,
    prices=tuple(map(Decimal, range(10))),
    ranges=(PeriodRange(1, 288, 50, bands({20: 50}), **TRAPEZIUM),),
)


def faults(bid, now=NOW, in_force=None, unit=UNIT):
    return [
        (problem.source, problem.clause) for problem in problems_with(bid, Circumstances(now, unit, LIMITS, in_force))
    ]


def priced(band, price, bid=ENERGY):
    return replace(bid, prices=(*bid.prices[:band], Decimal(price), *bid.prices[band + 1 :]))


def with_periods(bid=ENERGY, **changes):
    return replace(bid, ranges=(replace(bid.ranges[0], **changes),))


def explained(bid, **record):
    return replace(bid, explanation=Explanation("Mill out", NOW, **record))


def spanning(*spans):
    return replace(ENERGY, ranges=tuple(replace(ENERGY.ranges[0], first=first, last=last) for first, last in spans))


def starting(*times, min_load_mw=50):
    return replace(ENERGY, fast_start=InflexibilityProfile(min_load_mw, *times))


@pytest.mark.parametrize(
    "bid", [ENERGY, FCAS, priced(0, -900), priced(9, 15_750), spanning((1, 1), (2, 288)), starting(10, 20, 20, 9)]
)
def test_a_bid_at_the_edge_of_the_rules_is_valid(bid):
    assert faults(bid) == []


@pytest.mark.parametrize(
    ("bid", "source", "clause"),
    [
        (replace(ENERGY, trading_date=date(2025, 1, 1)), "trading_date", "3.8.5(a)"),
        (replace(ENERGY, trading_date=date(2035, 1, 1)), "trading_date", "3.8.5(a)"),
        (replace(ENERGY, direction=Direction.LOAD), "service", "3.8.8(d)"),
        (replace(FCAS, service=Service.LOWER6SEC), "service", "3.8.8(d)"),
        (replace(ENERGY, prices=PRICES[:9]), "prices", "3.8.6"),
        (priced(0, "-900.01"), "prices.0", "3.8.6"),
        (priced(9, "15750.01"), "prices.9", "3.8.6"),
        (priced(2, "20.005"), "prices.2", "3.8.6"),
        (priced(3, 20), "prices.3", "3.8.6"),
        (priced(0, "-0.01", FCAS), "prices.0", "3.8.7A"),
        (spanning((1, 100), (102, 288)), "ranges.1.first", "3.8.6"),
        (spanning((1, 100), (100, 288)), "ranges.1.first", "3.8.6"),
        (spanning((1, 287)), "ranges", "3.8.6"),
        (with_periods(band_mw=(400,)), "ranges.0.band_mw", "3.8.6"),
        (with_periods(band_mw=bands({20: 400, 40: 0.5})), "ranges.0.band_mw.3", "3.8.6"),
        (with_periods(band_mw=bands({20: 399})), "ranges.0.band_mw", "3.8.8(d)"),
        (with_periods(max_avail_mw=401), "ranges.0.max_avail_mw", "3.8.8(d)"),
        (with_periods(ramp_up_mw_per_min=101), "ranges.0.ramp_up_mw_per_min", "3.8.3A(b)"),
        (with_periods(ramp_down_mw_per_min=None), "ranges.0.ramp_down_mw_per_min", "3.8.3A(b)"),
        (with_periods(fixed_load_mw=100), "explanation.reason", "3.8.19(b)(1)"),
        (with_periods(low_break_mw=5), "ranges.0.low_break_mw", "3.8.6"),
        (with_periods(FCAS, low_break_mw=99), "ranges.0.low_break_mw", "3.8.7A(j)"),
        (with_periods(FCAS, max_avail_mw=51), "ranges.0.max_avail_mw", "3.8.8(d)"),
        (with_periods(ramp_up_mw_per_min=2), "ranges.0.ramp_up_mw_per_min", "3.8.3A(e)"),
        (explained(with_periods(fixed_load_mw=401)), "ranges.0.fixed_load_mw", "3.8.19(a)"),
        (explained(with_periods(fixed_load_mw=0)), "ranges.0.fixed_load_mw", "3.8.19(a)"),
        (replace(explained(with_periods(fixed_load_mw=9)), is_default=True), "ranges.0.fixed_load_mw", "3.8.19(a2)"),
        (replace(ENERGY, is_default=True, trading_date=TODAY), "trading_date", "3.8.9(b)"),
        (with_periods(pasa_avail_mw=-1), "ranges.0.pasa_avail_mw", "3.7.3(e)"),
        (with_periods(recall_hours=24_001), "ranges.0.recall_hours", "3.7.3(e)"),
        (with_periods(energy_limit_mwh=5), "ranges.0.energy_limit_mwh", "3.8.4(c)"),
        (with_periods(FCAS, pasa_avail_mw=5), "ranges.0.pasa_avail_mw", "3.8.7A"),
        (replace(ENERGY, daily_energy_mwh=-1), "daily_energy_mwh", "3.8.6(b)"),
        (replace(FCAS, daily_energy_mwh=1), "daily_energy_mwh", "3.8.6(b)"),
        (replace(FCAS, fast_start=InflexibilityProfile(1, 1, 1, 1, 1)), "fast_start", "3.8.19(d)"),
        (explained(ENERGY, aware_at=at("10:01")), "explanation.aware_at", "3.8.22(ca)(iv)"),
        (explained(ENERGY, decision_at=at("10:01")), "explanation.decision_at", "3.8.22(ca)"),
        (starting(1, 1, 1, 1, min_load_mw=401), "fast_start.min_load_mw", "3.8.19(e)(2)"),
        (starting(1, -1, 1, 1), "fast_start", "3.8.19(e)(5)"),
        (starting(10, 21, 1, 1), "fast_start", "3.8.19(e)(6)"),
        (starting(10, 20, 20, 10), "fast_start", "3.8.19(e)(7)"),
        (replace(ENERGY, explanation=Explanation("x" * 501)), "explanation.reason", "3.8.22(c)(2)"),
        (replace(ENERGY, explanation=Explanation("x", at("10:01"))), "explanation.event_at", "3.8.22(c)(2)(ii)"),
    ],
)
def test_a_broken_rule_is_named_with_its_field(bid, source, clause):
    assert faults(bid) == [(source, clause)]


def test_gate_closure_freezes_prices_and_calls_for_a_reason_and_a_time():
    assert faults(priced(2, 21), at("12:29:59"), ENERGY) == []
    assert faults(priced(2, 21), at("12:30"), ENERGY) == [
        ("prices.2", "3.8.22(a)"),
        ("explanation.reason", "3.8.22(c)(2)(i)"),
        ("explanation.event_at", "3.8.22(c)(2)(ii)"),
    ]


def test_a_frozen_price_that_has_outlived_its_limit_can_still_be_rebid():
    bid = replace(priced(0, -1000), explanation=Explanation("Mill out", NOW))
    assert faults(bid, at("12:30"), bid) == []


@pytest.mark.parametrize("kind", [UnitKind.GENERATOR, UnitKind.LOAD, UnitKind.BIDIRECTIONAL])
def test_the_editors_starting_bid_is_valid_for_every_product(kind):
    unit = replace(UNIT, kind=kind)
    assert len(unit.products()) == (5 if kind == UnitKind.BIDIRECTIONAL else 3)
    for service, direction in unit.products():
        assert faults(starting_bid(unit, TODAY, service, direction), unit=unit) == []


@pytest.mark.parametrize(("price", "referred"), [("50", "55.56"), ("-950", "-1000"), ("16000", "17500")])
def test_a_price_is_referred_to_the_node_in_cents_within_the_limits(price, referred):
    assert referred_price(Decimal(price), Decimal("0.9"), LIMITS) == Decimal(referred)


def test_a_low_ramp_rate_is_taken_with_a_reason_or_from_a_unit_registered_as_slow():
    slow_bid = with_periods(ramp_up_mw_per_min=1, ramp_down_mw_per_min=2)
    assert faults(explained(slow_bid)) == []
    assert faults(slow_bid, unit=replace(UNIT, capability=replace(CAPABILITY, max_ramp_mw_per_min=2))) == []


@pytest.mark.parametrize(("limit_mwh", "clauses"), [(0, []), (80, []), (81, ["3.8.8(d)"]), (-1, ["3.8.4(c)"])])
def test_a_batterys_energy_limit_lies_within_its_storage(limit_mwh, clauses):
    battery = replace(UNIT, kind=UnitKind.BIDIRECTIONAL, capability=replace(CAPABILITY, storage_mwh=80))
    assert [clause for _, clause in faults(with_periods(energy_limit_mwh=limit_mwh), unit=battery)] == clauses


def test_a_loads_bands_above_its_capacity_are_only_a_warning():
    bid = replace(with_periods(band_mw=bands({20: 300, 40: 1}), max_avail_mw=300), direction=Direction.LOAD)
    given = Circumstances(NOW, replace(UNIT, kind=UnitKind.LOAD), LIMITS)
    assert problems_with(bid, given) == []
    assert [(warning.source, warning.clause) for warning in warnings_about(bid, given)] == [
        ("ranges.0.band_mw", "3.8.7(l)")
    ]


@pytest.mark.parametrize(("opposite", "clauses"), [(100, []), ("99.99", ["3.8.6A(e)"])])
def test_a_links_negative_price_is_bounded_by_the_other_directions_first(opposite, clauses):
    given = Circumstances(NOW, replace(UNIT, kind=UnitKind.LINK), LIMITS, opposite_first_price=Decimal(opposite))
    assert [problem.clause for problem in problems_with(ENERGY, given)] == clauses


@pytest.mark.parametrize(
    ("band", "price", "is_valid"),
    [(0, "-879.92", True), (0, "-879.93", False), (9, "15398.49", True), (9, "15398.50", False)],
)
def test_price_limits_are_rounded_outwards(band, price, is_valid):
    """Barcaldine bid -879.92 and 15,398.49 in January 2025, when its limits were -879.9133 and 15,398.48275."""
    unit = replace(UNIT, loss_factors=LossFactors(Decimal("0.8799133"), Decimal(1)))
    assert (faults(priced(band, price), unit=unit) == []) == is_valid


@pytest.mark.parametrize(
    ("bid", "source", "clause"),
    [
        (with_periods(FCAS, enablement_max_mw=401), "ranges.0.enablement_max_mw", "3.8.7A(l)"),
        (with_periods(band_mw=bands({20: 401})), "ranges.0.band_mw", "3.8.8(d)"),
        (explained(with_periods(fixed_load_mw=9, max_avail_mw=8)), "ranges.0.fixed_load_mw", "3.8.19(a)"),
        (explained(ENERGY, category="Z"), "explanation.category", "3.8.22(e)"),
        (explained(ENERGY, aware_at=at("09:59")), "explanation.aware_at", "3.8.22(ca)(iv)"),
    ],
)
def test_a_doubtful_bid_is_accepted_with_a_warning(bid, source, clause):
    warnings = warnings_about(bid, Circumstances(NOW, UNIT, LIMITS))
    assert (faults(bid), [(warning.source, warning.clause) for warning in warnings]) == ([], [(source, clause)])


@pytest.mark.parametrize(("top_mw", "expected"), [(0, []), (1, [("ranges.0.enablement_max_mw", "3.8.7A(j)")])])
def test_a_batterys_load_side_regulates_within_its_own_capacity_and_below_zero(top_mw, expected):
    battery = replace(UNIT, kind=UnitKind.BIDIRECTIONAL, capability=replace(CAPABILITY, load_mw=15))
    points = {"enablement_min_mw": -15, "low_break_mw": 0, "high_break_mw": 0, "enablement_max_mw": top_mw}
    bid = replace(FCAS, service=Service.LOWERREG, direction=Direction.LOAD)
    assert faults(with_periods(bid, max_avail_mw=15, band_mw=bands({0: 15}), **points), unit=battery) == expected
