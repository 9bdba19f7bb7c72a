"""Events, directions, and what each interval would have been without them."""

from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from apps.core.market_time import INTERVAL, trading_date_of
from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.intervention import selectors as intervention
from apps.dispatch.intervention.models import WhatIfRun
from apps.dispatch.models import UnitDispatch
from apps.dispatch.selectors import runs
from apps.interventions.directions.models import Direction, Event, EventReport, EventStep
from apps.registration import disclosure
from apps.registration import selectors as registration

MOST_TRACKED = 288


class BothRuns(NamedTuple):
    """An intervention interval: `physical` was solved from `physical_case`, and `without` from `without_case`."""

    physical: DispatchResult
    without: DispatchResult
    without_case: DispatchInput
    physical_case: DispatchInput


def what_if(interval_end: datetime) -> BothRuns | None:
    """None unless a measure was in force. An interval whose run failed has those of the run that it carried forward."""
    run = runs.runs().filter(interval_end_at=interval_end).first()
    if run is None:
        return None
    solved = run.carried_from or run
    kept = intervention.what_if_of(solved.interval_end_at)
    if kept and (case := runs.input_of(solved)) and (result := runs.result_of(solved)):
        return BothRuns(result, kept.result, kept.case, case)
    return None


def events() -> QuerySet[Event]:
    """Newest first."""
    return Event.objects.select_related("report").order_by("-pk")


def published_report(event: Event) -> EventReport | None:
    return EventReport.objects.filter(event=event).exclude(published_at=None).first()


def reportable_from(event: Event) -> datetime | None:
    """The report gives units' targets, so it waits until they are public (NER 3.13.4(q))."""
    return disclosure.public_from(trading_date_of(event.end_at)) if event.end_at else None


def public_steps(event: Event) -> QuerySet[EventStep]:
    return event.steps.all() if published_report(event) else event.steps.filter(direction=None)


def directions_visible_to(user: User) -> QuerySet[Direction]:
    """Newest first."""
    own = Direction.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.select_related("event").order_by("-pk")


def what_if_runs(event: Event) -> QuerySet[WhatIfRun]:
    """The intervals in which one of the event's measures was in force, oldest first."""
    end = OuterRef("interval_end_at")
    in_force = intervention.measures().filter(event_number=event.pk, start_at__lt=end, end_at__gte=end)
    since = WhatIfRun.objects.filter(interval_end_at__gte=event.start_at + INTERVAL)
    return since.filter(Exists(in_force)).defer("packed").order_by("interval_end_at")


class PricePair(NamedTuple):
    interval_end: datetime
    region: str
    physical: float
    what_if: float
    has_intervention_pricing: bool


def price_pairs(event: Event) -> list[PricePair]:
    """Energy prices in each of the event's intervals, before any administered price or revision."""
    return [
        PricePair(run.interval_end_at, region, price, run.what_if_prices[region], run.has_intervention_pricing)
        for run in what_if_runs(event).defer("moved_mw")
        for region, price in sorted(run.physical_prices.items())
    ]


class Tracked(NamedTuple):
    interval_end: datetime
    target_mw: float
    what_if_mw: float


def track_of(direction: Direction) -> list[Tracked]:
    """The unit's latest targets under a direction, newest first."""
    span = (direction.start_at + INTERVAL, direction.end_at)
    rows = UnitDispatch.objects.filter(unit=direction.unit_id, interval_end_at__range=span).order_by("-interval_end_at")
    latest, service = list(rows[:MOST_TRACKED]), direction.held_service
    kept = WhatIfRun.objects.filter(run__in=[row.run_id for row in latest])
    moved = dict(kept.values_list("run", "moved_mw"))
    track = []
    for row in latest:
        if row.run_id in moved:
            target_mw = row.target_mw if service == Service.ENERGY else row.fcas_mw.get(service, 0.0)
            moved_mw = moved[row.run_id].get(service, {}).get(direction.unit_id, 0.0)
            track.append(Tracked(row.interval_end_at, target_mw, target_mw - moved_mw))
    return track
