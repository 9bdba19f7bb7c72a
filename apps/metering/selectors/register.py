"""The register of meters, and one meter's history."""

from datetime import date, datetime
from typing import Any, NamedTuple

from django.db.models import Max, Min, Q, QuerySet, Sum
from django.http import Http404

from apps.metering.models import ChannelDay, LocalArea, Meter, Placement, Responsibility
from apps.metering.rules.readings import COUNTS_PER_WH, Flow
from apps.metering.selectors.access import Reach
from apps.registration.models import UnitRegistration

COUNTS_PER_KWH = 1000 * COUNTS_PER_WH


class Listing(NamedTuple):
    """A meter as it stands at an instant."""

    nmi: str
    name: str
    purpose: str
    unit: str | None
    in_service: bool
    connection_point: str | None
    local_area: str | None
    adjacent_area: str | None
    participant: str | None


class Term(NamedTuple):
    participant: str | None
    valid_from_at: datetime
    valid_to_at: datetime | None


class DayTotal(NamedTuple):
    day: date
    consumed_kwh: float
    sent_out_kwh: float
    version: int


def listings(at: datetime, reach: Reach, search: str = "", purpose: str = "") -> list[Listing]:
    """`search` is looked for in each meter's NMI, name, unit, connection point, areas and participant."""
    site = ("meter", "connection_point", "local_area", "adjacent_area")
    placed = {nmi: facts for nmi, *facts in Placement.objects.at(at).values_list(*site)}
    responsible = dict(Responsibility.objects.at(at).values_list("meter", "participant"))
    registered = UnitRegistration.objects.at(at).values_list("unit", "participant", "connection_point")
    holders: dict[str | None, list[str]] = {duid: facts for duid, *facts in registered}
    found = []
    for nmi, name, own_purpose, duid in Meter.objects.values_list("nmi", "name", "purpose", "unit"):
        if reach.has_meter(nmi) and purpose in ("", own_purpose):
            point, area, adjacent = placed.get(nmi, (None, None, None))
            participant, point = holders.get(duid, (responsible.get(nmi), point))
            shown = reach.name_for(participant)
            found.append(Listing(nmi, name, own_purpose, duid, nmi in placed, point, area, adjacent, shown))
    wanted = search.casefold()
    return [each for each in found if any(wanted in fact.casefold() for fact in each if isinstance(fact, str))]


def local_areas() -> QuerySet[LocalArea]:
    return LocalArea.objects.all()


def unregistered() -> list[dict[str, Any]]:
    """NMIs that have readings and no standing data."""
    strays = ChannelDay.objects.exclude(nmi__in=Meter.objects.values("nmi")).values("nmi")
    return [dict(row) for row in strays.annotate(first=Min("day"), last=Max("day")).order_by("nmi")]


def meter_within(reach: Reach, nmi: str) -> Meter:
    meter = Meter.objects.filter(nmi=nmi).first() if reach.has_meter(nmi) and "\0" not in nmi else None
    if meter is None:
        raise Http404
    return meter


def placements_of(meter: Meter) -> QuerySet[Placement]:
    return meter.placements.order_by("-valid_from_at")


def terms_of(meter: Meter, reach: Reach) -> list[Term]:
    """Who has been responsible, latest first."""
    held: QuerySet[Any] = meter.responsibilities.all()
    if meter.unit_id:
        held = UnitRegistration.objects.filter(unit=meter.unit_id, is_market=True)
    rows = held.order_by("-valid_from_at").values_list("participant", "valid_from_at", "valid_to_at")
    return [Term(reach.name_for(participant), from_at, to_at) for participant, from_at, to_at in rows]


def days_of(meter: Meter, reach: Reach) -> list[DayTotal]:
    """As delivered, latest first."""
    by_day = ChannelDay.objects.filter(nmi=meter.nmi, is_current=True).values("day").order_by("-day")
    totals = by_day.annotate(
        consumed=Sum("total_counts", filter=Q(flow=Flow.CONSUMED), default=0),
        sent_out=Sum("total_counts", filter=Q(flow=Flow.SENT_OUT), default=0),
        latest=Max("version"),
    )
    return [
        DayTotal(row["day"], row["consumed"] / COUNTS_PER_KWH, row["sent_out"] / COUNTS_PER_KWH, row["latest"])
        for row in totals
        if reach.has_day(meter.nmi, row["day"])
    ]
