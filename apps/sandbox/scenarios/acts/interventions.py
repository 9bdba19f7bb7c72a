"""Steps in which the operator intervenes: reserves, load shedding, directions and suspension."""

from datetime import datetime, timedelta
from decimal import Decimal

from django.urls import reverse

from apps.core.market_time import show
from apps.dispatch.selectors.constraints import earliest_change
from apps.interventions.directions import services as directions
from apps.interventions.directions.models import Event, EventKind, Need
from apps.interventions.prices import services as prices
from apps.interventions.reserves import services as reserves
from apps.sandbox.models import RunStep
from apps.sandbox.rules import fleet
from apps.sandbox.rules.scenarios import operator_steps as steps
from apps.sandbox.rules.scenarios import timeline

SHORT_OF_SUPPLY = "Supply is not expected to meet demand with enough in reserve."


def contract_reserve(step: steps.ContractReserve, row: RunStep, at: datetime) -> None:
    start_at, term = earliest_change(at), timedelta(hours=step.hours)
    call = reserves.call_for_offers(step.region, step.mw, start_at, start_at + term, SHORT_OF_SUPPLY, at=at, by=None)
    offered = reserves.offer(
        call, step.participant, step.mw, Decimal(step.price), not_otherwise_offered=True, at=at, by=None
    )
    contract = reserves.accept(offered, "The jurisdiction has agreed.", at=at, by=None)
    row.outcome, row.link = f"The contract runs to {show(contract.end_at)}.", contract.get_absolute_url()


def activate_reserve(step: steps.ActivateReserve, row: RunStep, at: datetime) -> None:
    span = earliest_change(at), row.until_at or at
    made = reserves.activate_cheapest(step.region, step.mw, *span, SHORT_OF_SUPPLY, at=at, by=None)
    row.outcome = f"{sum(each.mw for each in made):,} MW is activated. Prices are set as if it were not."
    row.link = made[0].contract.get_absolute_url()


def shed_load(step: steps.ShedLoad, row: RunStep, at: datetime) -> None:
    prices.shed_load(step.region, step.mw, "Supply cannot meet demand.", at=at, by=None)


def restore_load(step: steps.RestoreLoad, row: RunStep, at: datetime) -> None:
    prices.restore_load(step.region, at=at, by=None)


def foresee_direction(step: steps.ForeseeDirection, row: RunStep, at: datetime) -> None:
    latest_at = timeline.next_showing(step.latest, at)
    event = directions.foresee(step.region, Need.SECURITY, step.reason, latest_at, at=at, by=None)
    directions.set_latest_time(event, latest_at, "It allows for the time that plant needs to start.", at=at, by=None)
    row.link = reverse("manage-intervention", args=[event.pk])


def direct(step: steps.Direct, row: RunStep, at: datetime) -> None:
    """Under the region's open event, if there is one."""
    region, start_at = fleet.plants()[step.unit].region, earliest_change(at)
    event = Event.objects.filter(kind=EventKind.DIRECTION, region=region, end_at=None).order_by("pk").last()
    event = event or directions.foresee(region, Need.SECURITY, step.reason, start_at, at=at, by=None)
    finding = f"Plant at the reference node would {'' if step.intervention_pricing else 'not '}have met the need."
    directions.record_test(event, step.intervention_pricing, finding, at=at, by=None)
    direction = directions.direct(event, step.unit, "ENERGY", step.mw, start_at, row.until_at or at, at=at, by=None)
    directions.acknowledge(direction, at=at, by=None)
    row.outcome, row.link = finding, reverse("manage-intervention", args=[event.pk])


def suspend_market(step: steps.SuspendMarket, row: RunStep, at: datetime) -> None:
    row.link = prices.suspend(step.region, step.ground, step.reason, at=at, by=None).get_absolute_url()


def resume_market(step: steps.ResumeMarket, row: RunStep, at: datetime) -> None:
    row.link = prices.resume(step.region, at=at, by=None).get_absolute_url()
