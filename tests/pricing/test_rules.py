from decimal import Decimal

import pytest
from msgspec.structs import replace

from apps.core.products import Service
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.rules.pricing import schedule, screening, solved
from apps.dispatch.rules.pricing.pipeline import Circumstances, publish
from apps.dispatch.rules.pricing.scaling import Link
from apps.dispatch.rules.pricing.trails import Rule, Trail
from tests.engine import builders
from tests.markets import at

ENERGY, RAISE = Service.ENERGY, Service.RAISEREG
A_TO_B = Link("A", "B", Decimal("1.05"))


def prices(energy, fcas=1):
    return dict.fromkeys(Service, Decimal(fcas)) | {ENERGY: Decimal(energy)}


def priced(energy, links=(A_TO_B,), fcas=1, **given):
    circumstances = Circumstances(Decimal(17500), Decimal(600), links, **given)
    trails = publish({region: Trail(prices(price, fcas)) for region, price in energy.items()}, circumstances)
    assert all(trail.is_unbroken and trail.raw == prices(energy[region], fcas) for region, trail in trails.items())
    return trails


def story(trail, service=ENERGY):
    return [(step.rule, float(round(step.after, 2))) for step in trail.steps_of(service)]


def test_the_worked_example_of_scaling_to_an_administered_cap():
    trails = priced({"A": 900, "B": 1000}, administered=("B",))
    assert story(trails["B"]) == [(Rule.ADMINISTERED_CAP, 600)]
    assert story(trails["A"]) == [(Rule.ADMINISTERED_SCALING, 571.43)]
    assert trails["A"].unadministered[ENERGY] == 900


def test_scaling_follows_flows_towards_the_region_and_multiplies_losses():
    links = (A_TO_B, Link("Z", "A", Decimal("1.1")), Link("B", "C", Decimal("1.1")))
    trails = priced(dict.fromkeys("ZABC", 900), links, administered=("B",))
    assert (round(trails["Z"].energy, 2), trails["C"].energy) == (Decimal("519.48"), 900)


@pytest.mark.parametrize(("price", "neighbours"), [("600", 590), ("600.01", Decimal("571.42857"))])
def test_a_neighbour_is_scaled_only_when_the_cap_bites(price, neighbours):
    assert priced({"A": 590, "B": price}, administered=("B",))["A"].energy == neighbours


@pytest.mark.parametrize(("price", "expected"), [("-600", (-600, -900)), ("-600.01", (-600, -630))])
def test_the_administered_floor_reaches_importers(price, expected):
    trails = priced({"A": price, "B": -900}, administered=("A",))
    assert (trails["A"].energy, trails["B"].energy) == expected


@pytest.mark.parametrize(("trigger", "energy"), [("administered", 600), ("administered_fcas", 900)])
def test_either_trigger_caps_fcas_but_only_energys_caps_energy(trigger, energy):
    trails = priced({"A": 20, "B": 900}, fcas=700, **{trigger: ("B",)})
    assert (trails["B"].energy, trails["B"].prices[RAISE], trails["A"].prices[RAISE]) == (energy, 600, 700)


def test_load_shedding_sets_the_cap_and_an_administered_period_then_limits_it():
    trails = priced({"A": 17000, "B": 80}, shedding=("B",), administered=("B",))
    assert story(trails["B"]) == [(Rule.LOAD_SHEDDING, 17500), (Rule.ADMINISTERED_CAP, 600)]
    assert story(trails["A"]) == [(Rule.SHEDDING_SCALING, 16666.67), (Rule.ADMINISTERED_SCALING, 571.43)]


def test_a_scheduled_price_ignores_shedding_and_review_but_not_the_administered_cap():
    overlaps = {"shedding": ("B",), "replaced": {"B": prices(5)}, "administered": ("B",)}
    trails = priced({"A": 17000, "B": 80}, scheduled={"B": prices(630)}, **overlaps)
    assert story(trails["B"]) == [(Rule.SUSPENSION, 630), (Rule.ADMINISTERED_CAP, 600)]
    assert story(trails["A"]) == [(Rule.SUSPENSION_SCALING, 600), (Rule.ADMINISTERED_SCALING, 571.43)]


@pytest.mark.parametrize(
    ("given", "expected"), [({}, 100), ({"is_carried_forward": True}, 300), ({"replaced": {"A": prices(200)}}, 200)]
)
def test_suspension_does_not_scale_a_replaced_or_carried_price(given, expected):
    assert priced({"A": 300, "B": 80}, scheduled={"B": prices(105)}, **given)["A"].energy == expected


def test_intervention_pricing_and_the_cap_each_leave_a_step():
    relieved = builders.market(60, builders.generator("G", (50, 100)))
    given = replace(relieved, pricing_case=builders.market(160, builders.generator("G", (50, 100))))
    trail = solved.trails_of(given, dispatch(given))["A"]
    assert trail.raw[ENERGY] == 50
    assert story(trail) == [(Rule.INTERVENTION, 150 * builders.CAP), (Rule.CAP, builders.CAP)]


LIMITS = screening.Thresholds(Decimal(300), Decimal(3), 400)


@pytest.mark.parametrize(
    ("before", "after", "is_jump"),
    [(20, 320, False), (20, "320.01", True), (200, 800, False), (200, "800.01", True), (50, -1000, True)],
)
def test_a_price_jump_passes_both_thresholds(before, after, is_jump):
    assert screening.is_price_jump(Decimal(before), Decimal(after), LIMITS) == is_jump


@pytest.mark.parametrize(("before", "after", "counts"), [(100, -300, False), (100, -300.1, True), (0, 0, True)])
def test_a_flow_counts_if_it_jumps_or_the_region_is_islanded(before, after, counts):
    assert bool(screening.flow_evidence([screening.FlowChange("L", before, after)], LIMITS)) == counts


def test_the_schedule_averages_by_day_type_and_half_hour_within_the_administered_limits():
    holiday = "2025-01-01"
    history = {at("10:05"): 10, at("10:30"): 21, at("10:35"): 5000, at("11:05"): -1000, at("10:05", holiday): 70}
    table = schedule.typical_prices([(end, [*prices(each).values()]) for end, each in history.items()], Decimal(600))
    assert [table["weekday"][half][ENERGY] for half in (20, 21, 22)] == [Decimal("15.5"), 600, -600]
    assert [table["weekend"][half][ENERGY] for half in (20, 22, 0)] == [70, -600, 600]
