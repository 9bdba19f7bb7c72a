from decimal import Decimal

import pytest

from apps.core.products import Service
from apps.metering.rules.energy import Purpose, Quality
from apps.settlements.rules.amounts import causes, tracing
from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.inputs import Role, Span, span_on
from apps.settlements.rules.amounts.notes import Topic
from apps.settlements.rules.amounts.rounding import day_lines, total, week_lines
from apps.settlements.rules.amounts.runs import Enabled, Requirement, Transfer
from apps.settlements.rules.amounts.series import written
from apps.settlements.rules.lines import Account, Kind, Line
from apps.settlements.rules.reallocation import DayOfReallocation
from tests.amounts.days import DAY, day_input, generator, interval, outcome, packed, point, totals
from tests.markets import at

SPOT = (Kind.ENERGY_SALES, Kind.ENERGY_PURCHASES, Kind.NETWORK_SERVICE)
RESIDUES = (Kind.INTER_REGIONAL_RESIDUE, Kind.INTRA_REGIONAL_RESIDUE)
FAST = Service.LOWER6SEC


def worked_example(second_retailer_mwh=11, price=100):
    area = {"local_area": "TOWN", "tlf": 1.02}
    points = [
        generator("GEN", sends=50, tlf=0.98),
        point("BAT", takes=2, tlf=1.01, role=Role.TWO_WAY),
        point("R1", takes=15, sends=1, dlf=1.04, **area),
        point("R2", takes=second_retailer_mwh, dlf=1.05, **area),
        point("R2", "B", takes=19, tlf=1.03),
        point(Purpose.BOUNDARY, takes=26.5, **area),
    ]
    run = {
        "transfers": (Transfer("AB", "A", "B", 240, 246, 234),),
        "enabled": (Enabled("BAT1", "BAT", "A", {FAST: 24}),),
        "requirements": (Requirement("GLOBAL", {FAST: {"A": 6, "B": 6}}),),
    }
    return day_input(points, interval({"A": price, "B": 120}, {"A": {FAST: 6}, "B": {FAST: 6}}, **run))


def test_the_worked_example():
    day = Day(worked_example())
    lines = week_lines(outcome(day.given).lines)

    adjusted = (day.energy.ace + day.energy.asoe)[:5, 0]
    assert adjusted.round(6).tolist() == [50, -2, -14.784088, -11.715912, -19]
    assert day.energy.areas["TOWN"].ufe[0] == pytest.approx(-0.39)
    assert totals(lines, *SPOT, by=lambda line: (line.participant, line.region)) == {
        ("GEN", "A"): 4900,
        ("BAT", "A"): -202,
        ("R1", "A"): -1507.98,
        ("R2", "A"): -1195.02,
        ("R2", "B"): -2348.40,
    }
    assert totals(lines, *RESIDUES, by=lambda line: line.detail or line.region) == {"A to B": 290, "A": 55, "B": 8.40}
    assert totals(lines, Kind.FCAS_PAYMENT) == {"BAT": 12}
    assert totals(lines, Kind.FCAS_RECOVERY) == {"R1": -3.73, "R2": -7.76, "BAT": -0.51}


def test_the_working_shows_the_worked_examples_numbers():
    (working,) = tracing.workings(packed(worked_example()), tracing.Choice("R2", "energy_purchases", "A"), 1)
    assert [step.working for step in working.steps] == [
        written("-0.39 * -11.55 / -27.15 = -0.165912 MWh"),
        written("-11 * 1.05 + -0.165912 = -11.715912 MWh"),
        written("-11.715912 * 1.02 * 100"),
    ]


def test_causes_name_a_participants_own_readings_and_never_a_rivals():
    before, after = packed(worked_example()), packed(worked_example(10))
    assert "Meter NMI3: energy consumed changed in 1 interval, from 11.000 to 10.000 MWh in all." in causes.causes(
        before, after, "R2"
    )
    assert causes.causes(before, after, "R1") == [
        "Unaccounted-for energy in TOWN went from -0.390 to -1.440 MWh.",
        causes.SHARED[Kind.FCAS_RECOVERY],
    ]
    assert causes.causes(before, after, "GEN") == []
    assert causes.causes(before, packed(worked_example(price=90)), "GEN") == [
        "The A energy price for 2025-01-02 00:05 was revised from $100.00 to $90.00."
    ]


def test_net_direction_chooses_between_dual_loss_factors():
    dual = {"tlf": 0.9, "load_tlf": 1.1, "role": Role.TWO_WAY}
    given = day_input([point("X", sends=3, takes=1, **dual), point("Y", sends=1, takes=3, **dual)], interval({"A": 10}))
    assert totals(outcome(given).lines, *SPOT) == {"X": 18, "Y": -22}


def test_a_cross_boundary_flow_counts_in_both_areas():
    points = [
        point(Purpose.BOUNDARY, takes=30, local_area="WEST"),
        point(Purpose.CROSS_BOUNDARY, takes=10, dlf=1.1, local_area="WEST", adjacent_area="EAST"),
        point("W", takes=18, local_area="WEST"),
        point("E", takes=9, local_area="EAST"),
    ]
    assert totals(outcome(day_input(points, interval({"A": 1}))).lines, *SPOT) == {"W": -19, "E": -11}


def test_a_suspended_customers_load_is_paid_for_once_by_the_others():
    town = {"local_area": "TOWN"}
    points = [point(Purpose.BOUNDARY, takes=10, **town), point("X", takes=4, **town), point("Y", takes=6, **town)]
    both = interval({"A": 1}), interval({"A": 1}, period=2)
    given = day_input(points, *both, suspensions=(Span("X", first_period=2),))
    assert totals(outcome(given).lines, *SPOT) == {"X": -4, "Y": -16}


@pytest.mark.parametrize("boundary", [[], [point(Purpose.BOUNDARY, local_area="TOWN")]])
def test_an_unmeasured_boundary_does_not_cancel_its_customers_load(boundary):
    given = day_input([*boundary, point("X", takes=4, local_area="TOWN")], interval({"A": 1}))
    given.metered.quality[: len(boundary)] = Quality.ESTIMATED
    assert totals(outcome(given).lines, *SPOT) == {"X": -4}
    assert any("no boundary data" in note.text for note in outcome(given).notes)


def test_a_market_link_buys_at_one_end_and_sells_at_the_other_with_no_fee():
    points = [point("LINK", "A", takes=10.5, role=Role.LINK), point("LINK", "B", sends=10, role=Role.LINK)]
    lines = outcome(day_input(points, interval({"A": 20, "B": 50}), fees=(Span("fee_on_consumed", "1"),))).lines
    own = [(line.kind, line.region, line.amount) for line in lines if line.participant]
    assert own == [(Kind.NETWORK_SERVICE, "A", -210), (Kind.NETWORK_SERVICE, "B", 500)]


def test_a_negative_residue_falls_on_the_importers_provider_of_the_time():
    southward = {"transfers": (Transfer("AB", "A", "B", -120, -120, -120),)}
    intervals = [interval({"A": 10, "B": 30}, period=period, **southward) for period in (1, 2, 3, 4)]
    providers = (Span("A", "OLD", 2, 2), Span("A", "NEW", 3), Span("B", "OTHER"))
    result = outcome(day_input([generator("G", "B", sends=10), point("C", takes=10)], *intervals, providers=providers))
    assert totals(result.lines, *RESIDUES) == {None: -200, "OLD": -200, "NEW": -400}
    assert {line.detail for line in result.lines if line.kind in RESIDUES} == {"B to A"}
    assert [note.amount for note in result.notes if note.topic == Topic.UNALLOCATED] == [-200]


def test_reallocations_and_dated_fees_count_only_in_priced_intervals():
    deal = DayOfReallocation(7, "X", "Y", "A", energy_mwh=(Decimal(2),) * 288, dollars=(Decimal(5),) * 288)
    fees = (Span("fee_on_consumed", "0.5", 1, 1), Span("fee_on_consumed", "0.75", 2))
    both = interval({"A": 10}), interval({"A": -20}, period=2)
    result = outcome(day_input([point("X", takes=4)], *both, reallocations=(deal,), fees=fees))
    assert totals(result.lines, Kind.REALLOCATION) == {"X": -10, "Y": 10}
    assert totals(result.lines, Kind.PARTICIPANT_FEE, by=lambda line: line.account) == {"settlement": -5, "fees": 5}
    assert "286 of the day's 288" in result.notes[0].text


def test_a_dated_fact_holds_for_the_intervals_that_start_within_it():
    assert span_on(DAY, "A", "X", at("00:05"), at("00:16")) == Span("A", "X", 2, 4)
    assert span_on(DAY, "A", "X", at("23:56"), None) is None


def test_spare_cents_go_to_the_residue_and_an_imbalance_is_never_hidden():
    lines = [Line(name, Kind.ENERGY_SALES, Decimal("0.005")) for name in "WXYZ"]
    residue = Line(None, Kind.INTRA_REGIONAL_RESIDUE, Decimal("-0.02"), account=Account.UNALLOCATED)
    assert [str(line.amount) for line in week_lines([*lines, residue])] == ["-0.04", "0.01", "0.01", "0.01", "0.01"]
    assert total(week_lines(lines)) == Decimal("0.02")
    with pytest.raises(ArithmeticError):
        day_lines(lines)
