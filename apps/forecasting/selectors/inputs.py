"""What has been supplied to forecast from."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime, timedelta
from functools import lru_cache

import msgspec
import numpy as np
from django.db.models import Count, QuerySet
from django.http import Http404

from apps.core.bulk import as_text
from apps.core.models import User
from apps.forecasting.models import (
    ConversionModelVersion,
    DemandAssumptions,
    Forecast,
    ForecastKind,
    History,
    Measure,
    PlantAvailability,
)
from apps.forecasting.rules.conversion import ConversionModel, default_model
from apps.forecasting.rules.demand import Assumptions
from apps.forecasting.rules.intermittent import Farm, Limit
from apps.forecasting.rules.series import Array, Held
from apps.registration import selectors as registration
from apps.registration.rules.units import Fuel, Schedule


def supplied(kind: ForecastKind, since: datetime) -> dict[str, list[Held]]:
    """The series that hold at an instant or later, by subject. Each overrides those before it."""
    holding = Forecast.objects.filter(kind=kind, last_interval_end_at__gte=since)
    rows = holding.order_by("-is_automatic", "made_at", "id").values_list(
        "subject", "first_interval_end_at", "last_interval_end_at", "step_minutes", "packed", "is_automatic"
    )
    found = defaultdict(list)
    for subject, first, last, step_minutes, packed, is_automatic in rows:
        values = np.frombuffer(packed)
        found[subject].append(Held(first.timestamp(), last.timestamp(), 60 * step_minutes, values, is_automatic))
    return found


def supplied_by_people(subjects: Collection[str], at: datetime) -> QuerySet[Forecast]:
    """The forecasts and weather that people have sent, and that still hold."""
    holding = Forecast.objects.filter(subject__in=subjects, is_automatic=False, last_interval_end_at__gt=at)
    return holding.defer("packed").order_by("-made_at", "-id")


def history(
    measure: Measure, first: date, last: date, subjects: Collection[str] | None = None
) -> dict[str, dict[date, Array]]:
    """Half-hourly MW by subject and trading day."""
    days = History.objects.filter(measure=measure, trading_date__range=(first, last)).order_by("trading_date")
    if subjects is not None:
        days = days.filter(subject__in=subjects)
    found: dict[str, dict[date, Array]] = defaultdict(dict)
    for subject, day, packed in days.values_list("subject", "trading_date", "packed"):
        found[subject][day] = np.frombuffer(packed)
    return found


def days_of_demand_history() -> dict[str, int]:
    return dict(History.objects.filter(measure=Measure.DEMAND).values_list("subject").annotate(Count("id")))


def assumptions() -> dict[str, Assumptions]:
    rows = DemandAssumptions.objects.order_by("id").values_list("region", "growth_percent_per_year", "non_scheduled_mw")
    return defaultdict(Assumptions, {region: Assumptions(*figures) for region, *figures in rows})


def availability_from(at: datetime) -> QuerySet[PlantAvailability]:
    return PlantAvailability.objects.filter(to_at__gte=at).order_by("id")


def farms_at(at: datetime, *, participants: Collection[str] | None = None) -> dict[str, Farm]:
    """The semi-scheduled units, with their models and their availability from a day before."""
    models = dict(ConversionModelVersion.objects.order_by("id").values_list("unit", as_text("model")))
    limits = defaultdict(list)
    for entry in availability_from(at - timedelta(days=1)):
        limits[entry.unit_id].append(Limit(entry.from_at.timestamp(), entry.to_at.timestamp(), entry.available_mw))
    return {
        duid: Farm(
            duid=duid,
            region=unit.region,
            is_solar=unit.fuel == Fuel.SOLAR,
            capacity_mw=unit.capability.generation_mw,
            model=_model(models[duid]) if duid in models else default_model(unit.region),
            limits=tuple(limits[duid]),
        )
        for duid, unit in registration.units_at(at, participants=participants).items()
        if unit.schedule == Schedule.SEMI_SCHEDULED
    }


def farms_visible_to(user: User, at: datetime) -> dict[str, Farm]:
    return farms_at(at, participants=registration.visible_participant_ids(user))


def farm_visible_to(user: User, duid: str, at: datetime) -> Farm:
    """A farm whose confidential data the user may read. Any other is not found."""
    farm = farms_visible_to(user, at).get(duid)
    if farm is None:
        raise Http404
    return farm


@lru_cache(maxsize=1024)
def _model(stored: str) -> ConversionModel:
    return msgspec.json.decode(stored, type=ConversionModel)
