"""Where price rules, directions, reserves and compensation meet, each made through its own services."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.template import Context, Template

from apps.core.billing_time import DAY, day_start
from apps.core.market_time import INTERVAL
from apps.core.models import Setting
from apps.core.products import Service
from apps.dispatch.models import Price
from apps.dispatch.rules.pricing.trails import Rule
from apps.dispatch.selectors import cumulative, runs
from apps.dispatch.services import running
from apps.interventions.compensation import jobs
from apps.interventions.compensation.models import Matter
from apps.interventions.compensation.selectors import sources
from apps.interventions.compensation.selectors.matters import current_entitlements
from apps.interventions.compensation.services import operating
from apps.interventions.directions import services as directions
from apps.interventions.prices import services as prices
from apps.interventions.reserves import jobs as reserve_jobs
from apps.interventions.reserves import services as reserves
from apps.operations import verification as replay
from apps.registration.models import UnitRegistration
from apps.settlements.amounts import jobs as settlement_jobs
from apps.settlements.billing import verification
from tests import markets
from tests.billing import weeks
from tests.compensation import matters
from tests.compensation.matters import LATER, NOTIFIED_AT, THEN, charged
from tests.directions import events
from tests.markets import FIRST_INTERVAL, LONG_AGO, NOW, TODAY, at
from tests.reserves import steps
from tests.reserves.conftest import short  # noqa: F401

pytestmark = pytest.mark.usefixtures("market")


def dispatch(*ends):
    for end in ends:
        assert running.dispatch_interval(end, at=end - INTERVAL).error == ""


def come_to_rest(when=NOTIFIED_AT):
    for _ in range(30):
        if not any([job.run_due(when) for job in (settlement_jobs, reserve_jobs, jobs)]):  # noqa: C419
            return
    raise AssertionError("The jobs never came to rest.")


def awards():
    return {(each.participant_id, each.award.ground.value): each.award for each in current_entitlements()}


def direct(duid, service, mw, start=NOW, end=FIRST_INTERVAL):
    event = events.foreseen()
    directions.direct(event, duid, service, mw, start, end, **THEN)
    return event


def suspend_the_first_interval(region):
    """The schedule is made of that interval alone, so its price stays as it was."""
    prices.suspend(region, "inoperable", "A failure.", **THEN)
    prices.resume(region, FIRST_INTERVAL, **THEN)


def test_an_administered_period_limits_intervention_and_schedule_prices_but_not_their_sum():
    """GAS at 180 MW would make SOUTH $20. The what-if's $100, and then the schedule's $80, are held to $60."""
    for key, value in {"cumulative_price_threshold": 99, "administered_price_cap": 60}.items():
        Setting.objects.at(NOW).filter(key=key).update(value=value)
    direct("GAS", "ENERGY", 180, end=at("10:30"))
    dispatch(at("10:05"), at("10:10"))
    Setting.objects.at(NOW).filter(key="administered_price_cap").update(value=90)
    prices.suspend("SOUTH", "inoperable", "A failure.", at=at("10:10"), by=None)
    Setting.objects.at(NOW).filter(key="administered_price_cap").update(value=60)
    dispatch(at("10:15"))
    last = runs.current_prices().get(region="SOUTH", interval_end_at=at("10:15"))
    assert [(step.rule, step.after) for step in last.trail.steps_of(Service.ENERGY)] == [
        (Rule.INTERVENTION, 100),
        (Rule.SUSPENSION, 80),
        (Rule.ADMINISTERED_CAP, 60),
    ]
    assert cumulative.cumulative_prices(at("10:15"))["SOUTH"] == 100 + 100 + 80
    assert replay.verify().problems == []


def test_a_unit_directed_for_fcas_reaches_a_statement_and_the_events_cost():
    """40 MW for five minutes at an AMP of $30 is $100, which falls on NORTH's generators."""
    event = direct("COAL", "RAISE6SEC", 40)
    matters.trade()
    directions.end_event(event, at=FIRST_INTERVAL, by=None)
    earlier = Price.objects.get(region="NORTH")
    earlier.pk, earlier.raise6sec, earlier.interval_end_at = None, 30, NOW - timedelta(days=20)
    earlier.save()
    cost = Template("{% load compensation %}{% event_cost pk %}")
    assert "href" not in cost.render(Context({"pk": event.pk}))
    matter = matters.settle()
    operating.set_benefits(matter, {"NORTH": Decimal(100)}, **LATER)
    assert charged(weeks.issue_final()) == {("ALPHA", "compensation"): 100, ("ALPHA", "compensation_recovery"): -100}
    assert verification.faults()[1] == []
    shown = cost.render(Context({"pk": event.pk}))
    assert "100.00" in shown
    assert f"/interventions/compensation/{matter.pk}/" in shown


def test_a_suspension_reaches_its_compensation():
    """GAS sent out 15 MWh at $100, and is deemed to have cost 15 x 200 x 1.15 = $3,450."""
    operating.set_benchmark("SOUTH", "gas", Decimal(200), TODAY, **THEN)
    matters.trade()
    suspend_the_first_interval("SOUTH")
    come_to_rest()
    assert charged(weeks.issue_final()) == {("BETA", "compensation"): 1950, ("ALPHA", "compensation_recovery"): -1950}


def test_a_suspension_leaves_the_fair_payment_for_another_service():
    event = direct("GAS", "OTHER", 180)
    matters.trade()
    directions.end_event(event, at=FIRST_INTERVAL, by=None)
    suspend_the_first_interval("SOUTH")
    come_to_rest()
    assert {ground for participant, ground in awards() if participant == "BETA"} == {"other_service", "suspension"}


def test_a_semi_scheduled_unit_directed_for_fcas_in_a_suspension_is_paid_once_and_not_for_energy():
    """40 MW x $200 x 15% / 12 = $100. Its 10 MWh at $20 have no part in it."""
    operating.set_benchmark("NORTH", "black_coal", Decimal(200), TODAY, **THEN)
    event = direct("COAL", "RAISE6SEC", 40)
    matters.trade()
    directions.end_event(event, at=FIRST_INTERVAL, by=None)
    suspend_the_first_interval("NORTH")
    UnitRegistration.objects.filter(unit="COAL").update(schedule="semi_scheduled")
    come_to_rest()
    assert {key: award.dollars for key, award in awards().items()} == {("ALPHA", "suspension"): 100}


def test_a_price_scaled_to_two_suspended_regions_is_compensated_in_one_matter():
    dispatch(FIRST_INTERVAL)
    scaled = {"service": "ENERGY", "rule": Rule.SUSPENSION_SCALING}
    twice = [
        scaled | {"before": "90", "after": "50", "neighbour": "EAST"},
        scaled | {"before": "50", "after": "20", "neighbour": "SOUTH"},
    ]
    Price.objects.filter(region="NORTH").update(steps=twice)
    east, south = (Matter(region_id=name, start_at=NOW, end_at=FIRST_INTERVAL) for name in ("EAST", "SOUTH"))
    assert sources.scaled_intervals(east, Rule.SUSPENSION_SCALING) == {}
    assert sources.scaled_intervals(south, Rule.SUSPENSION_SCALING) == {"NORTH": [FIRST_INTERVAL]}


@pytest.mark.usefixtures("short")
def test_reserve_compensates_whom_it_displaces_and_its_own_unit_is_paid_once():
    """DIESEL's 5 MWh earn $1,000 each, and displace COAL's at $1,000. A suspension adds nothing for DIESEL."""
    markets.submit(markets.energy_bid("COAL", {1000: 400}), at=LONG_AGO)
    markets.submit(markets.energy_bid("GAS", {5000: 200}), at=LONG_AGO)
    reserves.activate(steps.contract(duid="DIESEL"), NOW, FIRST_INTERVAL, "Short.", **THEN)
    matters.trade()
    come_to_rest()
    assert charged(weeks.issue("preliminary", weeks.PRELIMINARY_AT)) == {
        ("ALPHA", "reserve_payment"): 5000,
        ("ALPHA", "intervention_amount"): -5000,
        ("ALPHA", "compensation"): 5000,
        ("BETA", "compensation_recovery"): -5000,
    }
    suspend_the_first_interval("NORTH")
    come_to_rest(weeks.PRELIMINARY_AT)
    assert [each.award.subject for each in current_entitlements().filter(matter__kind="suspension")] == ["COAL"]


@pytest.mark.usefixtures("short")
@pytest.mark.parametrize("cause", ["direction", "reserve"])
def test_a_battery_that_charges_bears_none_of_an_intervention(cause):
    """In SOUTH, BETA's battery and ALPHA's customers both consume."""
    if cause == "direction":
        event = direct("GAS", "ENERGY", 180)
    else:
        reserves.activate(
            steps.contract(steps.call(sharing_region="SOUTH", sharing_percent=50)),
            NOW,
            FIRST_INTERVAL,
            "Short.",
            **THEN,
        )
    matters.tighten()
    matters.trade()
    matters.deliver(15, NOTIFIED_AT + INTERVAL, charging_mwh=4)
    if cause == "direction":
        directions.end_event(event, at=FIRST_INTERVAL, by=None)
    come_to_rest(NOTIFIED_AT + INTERVAL)
    lines = weeks.issue_final().statements.filter(lines__kind__endswith="_recovery", lines__region="SOUTH")
    assert set(lines.values_list("participant", flat=True)) == {"ALPHA"}


def test_a_direction_across_the_end_of_a_billing_week_is_paid_once_over_both():
    """GAS makes 10 MWh more in each of two intervals. AMP and the price are both $100, and $2,000 changes hands."""
    saturday = date(2025, 1, 4)
    midnight = day_start(saturday + DAY)
    matters.trade()
    for region in ("NORTH", "SOUTH"):
        markets.forecast("demand", region, 150, midnight)
    event = direct("GAS", "ENERGY", 170, midnight - INTERVAL, midnight + INTERVAL)
    for end in (midnight, midnight + INTERVAL):
        markets.measure("GAS", 170, end - INTERVAL)
        dispatch(end)
    directions.end_event(event, at=midnight + INTERVAL, by=None)
    come_to_rest(midnight + INTERVAL)
    assert not awards()
    for day in (saturday, saturday + DAY):
        matters.deliver(170 / 12, midnight + DAY, day=day)
    come_to_rest(midnight + DAY)
    first = charged(weeks.issue_final())
    second = charged(weeks.issue_final(weeks.FINAL_AT + 10 * DAY, saturday + DAY))
    assert first == second == {("BETA", "compensation"): 1000, ("BETA", "intervention_amount"): -1000}
    assert verification.faults()[1] == []
