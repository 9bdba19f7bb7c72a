"""The events and periods from which matters arise."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from django.db.models import F, QuerySet

from apps.core.market_time import INTERVAL
from apps.core.products import UnitKind
from apps.dispatch.intervention import selectors as intervention
from apps.dispatch.models import UnitDispatch
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.pricing.models import ADMINISTERED_KINDS, PeriodKind, PricePeriod, PriceReview, ReviewOutcome
from apps.dispatch.rules.pricing.trails import Rule
from apps.interventions.compensation.models import Matter
from apps.interventions.directions.models import Direction, Event, EventKind
from apps.interventions.rules.compensation.awards import MatterKind
from apps.registration.rules.units import RegisteredUnit, Schedule
from apps.registration.selectors import units_at

SUPPLIERS = (UnitKind.GENERATOR, UnitKind.BIDIRECTIONAL)


def ended_without_matter(at: datetime) -> Iterator[tuple[MatterKind, Event | PricePeriod]]:
    sources: dict[MatterKind, QuerySet[Event] | QuerySet[PricePeriod]] = {
        MatterKind.INTERVENTION: Event.objects.filter(has_intervened=True),
        MatterKind.SUSPENSION: pricing.periods().filter(kind=PeriodKind.SCHEDULE),
        MatterKind.ADMINISTERED_PRICES: pricing.periods().filter(kind__in=ADMINISTERED_KINDS),
    }
    for kind, rows in sources.items():
        opened = Matter.objects.filter(kind=kind).values("source_id")
        for source in rows.filter(end_at__lte=at, end_at__gt=F("start_at")).exclude(pk__in=opened).order_by("pk"):
            yield kind, source


def replacements_without_matter() -> QuerySet[PriceReview]:
    """Intervals found to have had a manifestly incorrect input."""
    opened = Matter.objects.filter(kind=MatterKind.SCHEDULING_ERROR, source_id__isnull=False).values("source_id")
    return pricing.reviews().filter(outcome=ReviewOutcome.REPLACED).exclude(pk__in=opened).reverse()


def interval_ends(start_at: datetime, end_at: datetime) -> list[datetime]:
    return [start_at + (count + 1) * INTERVAL for count in range((end_at - start_at) // INTERVAL)]


def scaled_intervals(matter: Matter, rule: Rule) -> dict[str, list[datetime]]:
    """By region, the intervals in which a rule scaled its price to that of the matter's region.

    A price scaled to two regions in turn belongs to the last, which set it. So nobody is paid in two matters.
    """
    scaled: dict[str, list[datetime]] = defaultdict(list)
    for price in pricing.changed_prices(matter.start_at, matter.end_at).order_by("interval_end_at"):
        neighbours = [step.neighbour for step in price.trail.steps if step.rule == rule]
        if neighbours and neighbours[-1] == matter.region_id:
            scaled[price.region_id].append(price.interval_end_at)
    return scaled


def suspended_intervals(start_at: datetime, end_at: datetime) -> set[tuple[str, datetime]]:
    """Each region and interval whose price the suspension pricing schedule set or scaled."""
    return {
        (price.region_id, price.interval_end_at)
        for price in pricing.changed_prices(start_at, end_at)
        if any(step.rule == Rule.SUSPENSION_SCALING for step in price.trail.steps)
    } | {
        (period.region_id, end)
        for period in pricing.suspension_periods(start_at, end_at)
        for end in interval_ends(max(period.start_at, start_at), min(period.end_at or end_at, end_at))
    }


def directed_units(start_at: datetime, end_at: datetime) -> set[str]:
    during = Direction.objects.filter(start_at__lt=end_at, end_at__gt=start_at).filter(end_at__gt=F("start_at"))
    return set(during.values_list("unit", flat=True))


def reserve_intervals(start_at: datetime, end_at: datetime) -> set[tuple[str | None, datetime]]:
    """Each unit and interval in which a reserve contract paid for its energy, and the market kept the spot amount."""
    events = Event.objects.filter(kind=EventKind.RESERVE).values("pk")
    return {
        (measure.unit_id, end)
        for measure in intervention.measures_between(start_at, end_at).filter(event_number__in=events)
        for end in interval_ends(measure.start_at, measure.end_at)
    }


def is_supplier(unit: RegisteredUnit) -> bool:
    """Whether a suspension's compensation covers its energy as well as its FCAS (NER 3.14.5A(a))."""
    return unit.schedule == Schedule.SCHEDULED and unit.kind in SUPPLIERS


def instructed_units(start_at: datetime, end_at: datetime) -> dict[str, list[str]]:
    """By participant, the plant that may be compensated for a scheduling error (NER 3.16.1(a))."""
    instructions = UnitDispatch.objects.filter(run__interval_end_at__gt=start_at, run__interval_end_at__lte=end_at)
    dispatched = set(instructions.values_list("unit", flat=True).distinct())
    by_participant: dict[str, list[str]] = defaultdict(list)
    for unit in units_at(start_at).values() if dispatched else ():
        is_scheduled = unit.schedule != Schedule.NON_SCHEDULED and unit.kind != UnitKind.LOAD
        if is_scheduled and (unit.duid in dispatched or unit.kind == UnitKind.LINK):
            by_participant[unit.participant].append(unit.duid)
    return by_participant
