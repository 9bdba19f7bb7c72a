"""A day's standing data, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import Q, QuerySet

from apps.core.billing_time import DAY, day_start
from apps.core.bulk import as_text
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY, trading_day_start
from apps.metering.models import Placement, Responsibility
from apps.metering.rules.standing import Holding, Site, Span, Standing, Timelines
from apps.network.models import ConnectionPoint, LossFactor
from apps.registration.aggregation.models import Aggregation, AggregationStatus
from apps.registration.models import UnitRegistration

FactT = TypeVar("FactT")


def standing_on(day: date, nmi: str | None = None) -> Standing:
    """With `nmi`, other customers' meters are left out."""
    placements, responsibilities = Placement.objects.all(), Responsibility.objects.all()
    if nmi is not None:
        placements = placements.filter(Q(meter=nmi) | Q(meter__unit__isnull=False))
        responsibilities = responsibilities.filter(meter=nmi)
    site = ("meter__purpose", "meter__unit", "connection_point", "local_area", "adjacent_area")
    return Standing(
        sites=_timelines(placements, day, Site, "meter", *site),
        responsible=_timelines(responsibilities, day, str, "meter", "participant"),
        holdings=holdings_on(day),
        aggregates=aggregates_on(day),
        factors=factors_on(day),
        regions=dict(ConnectionPoint.objects.values_list("id", "region")),
    )


def during(day: date) -> Q:
    """The dated facts that hold for any part of a day."""
    return Q(valid_from_at__lt=day_start(day + DAY)) & (Q(valid_to_at=None) | Q(valid_to_at__gt=day_start(day)))


def holdings_on(day: date) -> Timelines[Holding]:
    market_units = UnitRegistration.objects.filter(is_market=True)
    return _timelines(market_units, day, Holding, "unit", "participant", "connection_point")


def factors_on(day: date) -> Timelines[tuple[Decimal, Decimal, Decimal]]:
    columns = (as_text(name) for name in ("generation", "load", "distribution"))
    return _timelines(LossFactor.objects.all(), day, _factors, "connection_point", *columns)


def aggregates_on(day: date) -> Timelines[tuple[str, ...]]:
    approved = Aggregation.objects.filter(status=AggregationStatus.APPROVED).order_by("id", "units")
    members = defaultdict(list)
    for duid, start_date, end_date, member in approved.values_list("duid", "start_date", "end_date", "units"):
        members[duid, start_date, end_date].append(member)
    aggregates = defaultdict(list)
    for (duid, start_date, end_date), units in members.items():
        end_at = trading_day_start(end_date) if end_date else None
        aggregates[duid].append(_span(day_start(day), trading_day_start(start_date), end_at, tuple(units)))
    return aggregates


def _factors(generation: str, load: str, distribution: str) -> tuple[Decimal, Decimal, Decimal]:
    return Decimal(generation), Decimal(load), Decimal(distribution)


def _timelines(rows: QuerySet[Any], day: date, fact: Callable[..., FactT], key: str, *columns: Any) -> Timelines[FactT]:
    timelines, midnight = defaultdict(list), day_start(day)
    rows = rows.filter(during(day)).order_by(f"{key}_id", "valid_from_at")
    for name, from_at, to_at, *values in rows.values_list(key, "valid_from_at", "valid_to_at", *columns):
        timelines[name].append(_span(midnight, from_at, to_at, fact(*values)))
    return timelines


def _span(midnight: datetime, from_at: datetime, to_at: datetime | None, fact: FactT) -> Span[FactT]:
    """An interval follows the facts that hold at its start."""
    return Span(_index(midnight, from_at), PERIODS_PER_DAY if to_at is None else _index(midnight, to_at), fact)


def _index(midnight: datetime, at: datetime) -> int:
    return min(max(-((midnight - at) // INTERVAL), 0), PERIODS_PER_DAY)
