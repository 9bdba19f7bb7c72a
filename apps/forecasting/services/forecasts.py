"""Taking in forecasts and weather. An operator may send any; a participant, those of its own units."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import numpy as np
from django.core.exceptions import PermissionDenied
from django.db import transaction

from apps.core import audit, bulk, locks, market_time
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.forecasting.models import Forecast, ForecastKind
from apps.forecasting.rules import conversion
from apps.forecasting.rules.plausibility import LARGEST_FLOW_OR_DEMAND_MW
from apps.forecasting.rules.series import LONGEST_STEP_MINUTES, Series
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.forecasting.selectors import inputs
from apps.forecasting.services.reporter import Reporter

MOST_WEATHER = {
    ForecastKind.WIND_SPEED: (conversion.MOST_WIND_M_PER_S, "m/s"),
    ForecastKind.IRRADIANCE: (conversion.MOST_IRRADIANCE_W_PER_M2, "W/m²"),
}
LOCK = "forecasts"
FEEDS_KEPT = timedelta(hours=2)


@transaction.atomic
def record_forecasts(kind: ForecastKind, forecasts: Sequence[Series], *, at: datetime, by: User | None) -> None:
    """With no user they come from an automatic feed, and give way to any that a person sends."""
    if problems := list(series_problems(kind, forecasts, Reporter(by, at))):
        raise Invalid(problems)
    locks.hold_until_commit(LOCK)
    _supersede(kind, forecasts, is_automatic=by is None)
    rows = [
        {
            "kind": kind,
            "subject": series.subject,
            "made_at": at,
            "is_automatic": by is None,
            "first_interval_end_at": series.first_interval_end,
            "last_interval_end_at": series.last_interval_end,
            "step_minutes": series.step_minutes,
            "packed": np.array(series.values, dtype=float).tobytes(),
        }
        for series in forecasts
    ]
    bulk.insert(Forecast, rows)
    if by is not None:
        audit.record("forecast.supplied", kind, at=at, by=by, subjects=sorted({each.subject for each in forecasts}))


@transaction.atomic
def withdraw_forecasts(subject: str, *, at: datetime, by: User) -> None:
    """Ends, after the interval under way, all that people have supplied for a unit or a region."""
    if subject not in Reporter(by, at).subjects():
        raise PermissionDenied(f'There is no unit or region "{subject}" that you forecast.')
    locks.hold_until_commit(LOCK)
    inputs.supplied_by_people([subject], at).update(last_interval_end_at=at)
    audit.record("forecast.withdrawn", subject, at=at, by=by)


def prune_forecasts(at: datetime) -> None:
    """Each dispatch run keeps the forecasts that it used. What people supplied stays (NER 3.13.8(d))."""
    Forecast.objects.filter(is_automatic=True, last_interval_end_at__lt=at - FEEDS_KEPT).delete()


def _supersede(kind: ForecastKind, forecasts: Sequence[Series], *, is_automatic: bool) -> None:
    """Ends older series whose remainder the new ones cover, so that readers need not load them."""
    subjects = defaultdict(list)
    for series in forecasts:
        subjects[series.holds_from, series.last_interval_end].append(series.subject)
    for (first, last), names in subjects.items():
        older = Forecast.objects.filter(kind=kind, is_automatic=is_automatic, subject__in=names)
        older.filter(last_interval_end_at__range=(first, last)).update(last_interval_end_at=first - INTERVAL)


def series_problems(kind: ForecastKind, forecasts: Sequence[Series], reporter: Reporter) -> Iterator[Problem]:
    for index, series in enumerate(forecasts):
        place = f"forecasts.{index}"
        if not market_time.is_interval_end(series.first_interval_end):
            yield Problem(f"{place}.first_interval_end", "An interval ends on a multiple of five minutes.")
        if series.step_minutes not in range(5, LONGEST_STEP_MINUTES + 1, 5):
            yield Problem(f"{place}.step_minutes", f"Give a multiple of five minutes, up to {LONGEST_STEP_MINUTES}.")
        elif not any(reporter.covers(source, series.subject) for source in _sources(kind)):
            names = " or ".join(_sources(kind))
            yield Problem(f"{place}.subject", f'There is no {names} "{series.subject}" that you forecast.')
        elif fault := _fault_in_values(kind, series, reporter):
            yield Problem(f"{place}.{'values' if kind in MOST_WEATHER else 'values_mw'}", fault)


def _sources(kind: ForecastKind) -> tuple[Source, ...]:
    if kind in MOST_WEATHER:
        return Source.UNIT, Source.REGION
    return (Source.UNIT,) if kind == ForecastKind.INTERMITTENT else (Source.REGION,)


def _fault_in_values(kind: ForecastKind, series: Series, reporter: Reporter) -> str:
    lowest, highest, unit = _range(kind, series.subject, reporter)
    wrong = next((index for index, value in enumerate(series.values) if not lowest <= value <= highest), None)
    if series.values and wrong is None:
        return ""
    advice = f"Give one or more values from {lowest:,g} to {highest:,g} {unit}."
    if wrong is None:
        return advice
    return f"{series.subject} has {series.values[wrong]:,g} for {market_time.show(series.end_of(wrong))}. {advice}"


def _range(kind: ForecastKind, subject: str, reporter: Reporter) -> tuple[float, float, str]:
    if kind in MOST_WEATHER:
        return 0, *MOST_WEATHER[kind]
    if kind == ForecastKind.INTERMITTENT:
        return 0, reporter.range_of(Source.UNIT, subject, Quantity.MW)[1], "MW"
    return 0 if kind == ForecastKind.NON_SCHEDULED else -LARGEST_FLOW_OR_DEMAND_MW, LARGEST_FLOW_OR_DEMAND_MW, "MW"
