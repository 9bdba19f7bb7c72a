"""The energy at every meter for a day, as settlement uses it."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from django.db.models import Count, Max, Q, QuerySet

from apps.core.billing_time import DAY, day_start
from apps.metering.models import ChannelDay, DayStamp, Placement, Responsibility
from apps.metering.rules import estimating, readings
from apps.metering.rules.assembly import DayBuilder, Stored
from apps.metering.rules.energy import MeteredDay, MeteredPoint
from apps.metering.rules.standing import points_of
from apps.metering.selectors import standing
from apps.metering.selectors.dispatched import DispatchedDay, among, runs_for


def metered_day(day: date) -> MeteredDay:
    """Every meter in service and every unmetered market unit, profiled to five minutes, with gaps estimated."""
    return energy_at(day, points_of(standing.standing_on(day)), stored_in(current_on(day)))


def energy_at(day: date, points: Sequence[MeteredPoint], stored: Mapping[str, Sequence[Stored]]) -> MeteredDay:
    dispatched = DispatchedDay(day)
    builder = DayBuilder(points, dispatched.priced(), dispatched.shapes())
    builder.add_readings(stored)
    lacking = [points[gap.row] for gap in builder.gaps]
    builder.fill_from_telemetry(dispatched.telemetry({point.duid: point.region for point in lacking if point.duid}))
    for like_day in _like_days_with_data(day):
        if nmis := {points[gap.row].nmi for gap in builder.gaps}:
            builder.fill_from_like_day(like_day, stored_in(among(current_on(like_day), "nmi", nmis)))
    return builder.finish(day)


def fingerprint(day: date) -> str:
    """Changes whenever `metered_day` could: with readings, like days, standing data or another dispatch run."""
    stamps = DayStamp.objects.filter(day__in=[day, *estimating.like_days(day)]).order_by("day")
    ending = Count("id", filter=Q(valid_to_at__lt=day_start(day + DAY)))
    facts = [
        list(stamps.values_list("day", "delivery")),
        runs_for(day).aggregate(Count("id"), Max("id")),
        Placement.objects.filter(standing.during(day)).aggregate(Count("id"), Max("id"), ending=ending),
        Responsibility.objects.filter(standing.during(day)).aggregate(Count("id"), Max("id"), ending=ending),
        dict(standing.holdings_on(day)),
        dict(standing.factors_on(day)),
        dict(standing.aggregates_on(day)),
    ]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


def current_on(day: date) -> QuerySet[ChannelDay]:
    return ChannelDay.objects.filter(day=day, is_current=True)


def stored_in(rows: QuerySet[ChannelDay]) -> dict[str, list[Stored]]:
    """The settled channels among the rows, by NMI."""
    stored = defaultdict(list)
    columns = ("nmi", "id", "suffix", "flow", "configuration", "flags", "packed_counts")
    settled = rows.exclude(flow=readings.Flow.NOT_SETTLED).order_by("nmi", "suffix")
    for nmi, row_id, suffix, flow, configuration, flags, packed in settled.values_list(*columns):
        stored[nmi].append(Stored(row_id, suffix, flow, configuration, flags, readings.unpack(packed)))
    return stored


def _like_days_with_data(day: date) -> list[date]:
    candidates = estimating.like_days(day)
    with_data = set(DayStamp.objects.filter(day__in=candidates).values_list("day", flat=True))
    return [candidate for candidate in candidates if candidate in with_data]
