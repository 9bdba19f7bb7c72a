"""What an event imposes on dispatch. Directions and reserve contracts both act through these."""

import math
from datetime import datetime, timedelta

from apps.core import alerts, audit, market_time
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.products import Service, UnitKind
from apps.core.transactions import one_at_a_time
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.intervention import selectors as intervention
from apps.dispatch.intervention.models import Measure
from apps.interventions.directions.models import Event
from apps.interventions.directions.services import log
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration.acting import LONGEST_ID_QUOTED, check_operator
from apps.registration.rules.units import RegisteredUnit

LONGEST_SPAN = timedelta(days=31)
LARGEST_REDUCTION_MW = 10_000


def latest_time_alert(event: Event) -> str:
    return f"intervention-latest-time:{event.pk}"


def checked_span(start_at: datetime, end_at: datetime, at: datetime) -> tuple[datetime, datetime]:
    """Whole intervals. A start that has passed becomes that of the next interval to be dispatched."""
    start_at = max(market_time.interval_ending_by(start_at), intervention.first_open_start(at))
    end_at = market_time.interval_ending_by(end_at)
    if not start_at < end_at <= start_at + LONGEST_SPAN:
        detail = f"End it after {market_time.show(start_at)}, and within {LONGEST_SPAN.days} days of then."
        raise Invalid([Problem("end_at", detail)])
    return start_at, end_at


def checked_unit(duid: str, service: Service, mw: float, at: datetime) -> RegisteredUnit:
    """A unit that is registered to give this much of the service."""
    unit = registration.units_at(at).get(duid)
    if unit is None or unit.kind == UnitKind.LINK:
        raise Invalid(
            [Problem("duid", f'"{duid[:LONGEST_ID_QUOTED]}" is not a registered generator, load or battery.')]
        )
    if not unit.directions(service):
        raise Invalid([Problem("service", f"{duid} is not dispatched for {service.label.lower()}.")])
    lowest_mw, highest_mw = unit.target_range_mw(service)
    if not lowest_mw <= mw <= highest_mw:
        raise Invalid([Problem("mw", f"{duid} is registered for {lowest_mw:g} to {highest_mw:g} MW.")])
    return unit


@one_at_a_time()
def hold(
    event: Event,
    duid: str,
    service: str,
    sense: str,
    mw: float,
    start_at: datetime,
    end_at: datetime,
    *,
    at: datetime,
    by: User | None,
) -> Measure:
    """An intervention constraint on a unit's target, which overrides its bid. `sense` is a `Sense`."""
    log.lock_open(event, by)
    start_at, end_at = checked_span(start_at, end_at, at)
    unit = checked_unit(duid, Service(service), mw, start_at)
    measure = Measure(region_id=unit.region, unit_id=duid, service=service, sense=Sense(sense), mw=mw)
    return _take(event, measure, start_at, end_at, at, by)


@one_at_a_time()
def reduce_demand(
    event: Event, region: str, mw: float, start_at: datetime, end_at: datetime, *, at: datetime, by: User | None
) -> Measure:
    """Takes unscheduled reserve off a region's forecast demand in the physical run."""
    log.lock_open(event, by)
    if region not in network.region_ids():
        raise Invalid([Problem("region", f"Choose from {', '.join(network.region_ids())}.")])
    if not (math.isfinite(mw) and 0 < mw <= LARGEST_REDUCTION_MW):
        raise Invalid([Problem("mw", f"Give more than 0 and at most {LARGEST_REDUCTION_MW:,} MW.")])
    start_at, end_at = checked_span(start_at, end_at, at)
    return _take(event, Measure(region_id=region, service=Service.ENERGY, mw=mw), start_at, end_at, at, by)


@one_at_a_time()
def release(measure: Measure, *, at: datetime, by: User | None) -> None:
    """Ends one measure with the last interval dispatched."""
    check_operator(by)
    end_at = max(intervention.first_open_start(at), measure.start_at)
    if end_at < measure.end_at:
        measure.end_at = end_at
        measure.save(update_fields=["end_at"])
        audit.record("intervention.released", measure.event_number, at=at, by=by, measure=measure.pk)


def _take(
    event: Event, measure: Measure, start_at: datetime, end_at: datetime, at: datetime, by: User | None
) -> Measure:
    measure.event_number, measure.is_priced_out = event.pk, event.passes_test is not False
    measure.start_at, measure.end_at = start_at, end_at
    measure.save()
    event.start_at = min(event.start_at, start_at) if event.has_intervened else start_at
    event.has_intervened, event.remind_at = True, None
    event.save()
    alerts.withdraw(latest_time_alert(event), at=at)
    audit.record("intervention.imposed", event.pk, at=at, by=by, measure=measure.pk, mw=measure.mw)
    return measure
