"""What the operator reads before directing: the need, the order of NER 3.8.14, and a direction's effect."""

from datetime import datetime, timedelta

import msgspec
from django.db.models import QuerySet, Sum
from msgspec.structs import replace

from apps.bidding.period_bids import period_bids
from apps.core.arithmetic import calculate
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.intervention import selectors as intervention
from apps.dispatch.models import UnitDispatch
from apps.dispatch.predispatch.selectors import inputs
from apps.dispatch.rules.intervention.measures import Hold
from apps.dispatch.selectors import runs
from apps.forecasting import outlook
from apps.interventions.directions.models import Direction, Event, EventKind
from apps.interventions.rules.directions import options, preview
from apps.pasa.assessments import selectors as assessments
from apps.pasa.assessments.models import Declaration
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.conditions import Condition
from apps.registration import selectors as registration

PREVIEW_MINUTES = 30


class Options(Frozen, frozen=True):
    """The three steps of NER 3.8.14 in a region, for the interval in which the need is expected."""

    interval_end: datetime
    offered_mw: float
    reserve_mw: float
    unoffered_mw: float
    units: list[options.Candidate]


def reserve_conditions(at: datetime) -> QuerySet[Declaration]:
    return assessments.declarations(Term.SHORT, at)


def options_for(event: Event, at: datetime) -> Options:
    """The bids and forecasts are for the time of the need, and the targets are the latest."""
    start = intervention.first_open_start(max(event.start_at, at))
    end = start + INTERVAL
    units = [unit for unit in registration.units_at(start).values() if unit.region == event.region_id]
    targets_mw = dict(UnitDispatch.objects.filter(run=runs.runs().first()).values_list("unit", "target_mw"))
    forecasts_mw = {duid: float(mw[0]) for duid, mw in outlook.intermittent([end], at=at).items()}
    found = options.candidates(units, period_bids(end), targets_mw, forecasts_mw)
    reserve_events = Event.objects.filter(kind=EventKind.RESERVE).values("pk")
    reserves = intervention.measures_between(start, start).filter(
        region=event.region_id, event_number__in=reserve_events
    )
    return Options(
        interval_end=end,
        offered_mw=sum(unit.offered_mw for unit in found),
        reserve_mw=reserves.aggregate(mw=Sum("mw"))["mw"] or 0.0,
        unoffered_mw=sum(unit.spare_mw - unit.offered_mw for unit in found),
        units=found,
    )


def effect_of(direction: Direction, at: datetime) -> preview.Preview:
    """Its first half hour, with the bids and forecasts for then, starting from where plant is now."""
    end = min(direction.start_at + timedelta(minutes=PREVIEW_MINUTES), direction.end_at)
    given = inputs.run_input(PREVIEW_MINUTES, intervention.first_open_start(at), [end], at=at)
    is_priced_out = direction.event.passes_test is not False
    hold = Hold(0, direction.unit_id, direction.held_service, Sense(direction.sense), direction.mw, is_priced_out)
    return calculate(preview.preview, replace(given, start=direction.start_at), hold)


def onset_of(condition: Declaration) -> datetime:
    """When a declared lack of reserve begins."""
    return min(start for start, _ in msgspec.convert(condition.content, Condition).spells)
