"""Keeps what happened at each half hour: from telemetry as it arrives, or supplied for the past."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime

import numpy as np
from django.db import transaction

from apps.core import audit, bulk, locks, market_time
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.forecasting.models import ForecastKind, History, Measure
from apps.forecasting.rules import intermittent
from apps.forecasting.rules.series import (
    HALF_HOUR,
    HALF_HOURS_PER_DAY,
    Array,
    Held,
    Series,
    filled,
    half_hour_by,
    half_hours_of,
    overlay,
)
from apps.forecasting.rules.telemetry import Quantity, Reading, Source
from apps.forecasting.selectors import inputs
from apps.forecasting.services.forecasts import series_problems
from apps.forecasting.services.reporter import Reporter

LOCK = "telemetry"  # a day's row is read, added to and written back

Days = dict[tuple[str, date], Array]


@transaction.atomic
def record_history(measure: Measure, past: Sequence[Series], *, at: datetime, by: User | None) -> None:
    """Regions' past demand, wind or solar. It replaces what is held for the same half hours."""
    problems = list(series_problems(ForecastKind.DEMAND, past, Reporter(by, at)))
    for index, series in enumerate(past):
        if not problems and series.last_interval_end > at:
            ends = market_time.show(series.last_interval_end)
            problems.append(Problem(f"forecasts.{index}", f"{series.subject}'s history runs into the future: {ends}."))
    if problems:
        raise Invalid(problems)
    days: Days = {}
    for series in past:
        for key, values in _by_day(series).items():
            days[key] = filled(values, days.get(key, values))
    locks.hold_until_commit(LOCK)
    _merge(measure, days)
    if by is not None:
        audit.record("history.supplied", measure, at=at, by=by, days=len(days))


def note_readings(readings: Iterable[Reading], at: datetime) -> None:
    """Keeps the demand and the farms' output that were measured within half an interval of a half hour."""
    by_time = defaultdict(list)
    for reading in readings:
        by_time[reading.measured_at].append(reading)
    for measured_at, together in by_time.items():
        end = half_hour_by(measured_at + INTERVAL / 2)
        if measured_at - end <= INTERVAL / 2:
            demand_mw = {each.subject: each.value for each in together if each.source == Source.REGION}
            _note(Measure.DEMAND, demand_mw, end)
            _note_farms([each for each in together if each.source == Source.UNIT], end, at)


def _note_farms(readings: list[Reading], end: datetime, at: datetime) -> None:
    """A region has a total once all its farms of a fuel have reported."""
    farms = inputs.farms_at(at)
    output_mw: dict[str, float] = {}
    for quantity in (Quantity.MW, Quantity.POSSIBLE_MW):
        output_mw |= {each.subject: each.value for each in readings if each.quantity == quantity}
    if not farms.keys() & output_mw.keys():
        return
    _note(Measure.UNIT, {duid: max(mw, 0.0) for duid, mw in output_mw.items() if duid in farms}, end)
    day, column = _place_of(end)
    held = inputs.history(Measure.UNIT, day, day)
    totals_mw: dict[Measure, dict[str, float]] = defaultdict(dict)
    for (fuel, region), group in intermittent.grouped(farms.values()).items():
        each_mw = [held[farm.duid][day][column] if farm.duid in held else np.nan for farm in group]
        totals_mw[Measure(fuel)][region] = sum(each_mw)
    for measure, by_region in totals_mw.items():
        _note(measure, by_region, end)


def _note(measure: Measure, mw_by_subject: dict[str, float], end: datetime) -> None:
    day, column = _place_of(end)
    is_then = np.arange(HALF_HOURS_PER_DAY) == column
    _merge(measure, {(subject, day): np.where(is_then, mw, np.nan) for subject, mw in mw_by_subject.items()})


def _place_of(end: datetime) -> tuple[date, int]:
    day = market_time.trading_date_of(end)
    return day, (end - market_time.trading_day_start(day)) // HALF_HOUR - 1


def _by_day(series: Series) -> Days:
    first, last = (market_time.trading_date_of(end) for end in (series.holds_from, series.last_interval_end))
    dates = [date.fromordinal(ordinal) for ordinal in range(first.toordinal(), last.toordinal() + 1)]
    times = series.first_interval_end.timestamp(), series.last_interval_end.timestamp()
    held = Held(*times, 60 * series.step_minutes, np.array(series.values))
    rows = overlay([held], half_hours_of(dates).ravel()).reshape(len(dates), HALF_HOURS_PER_DAY)
    return {(series.subject, day): row for day, row in zip(dates, rows, strict=True)}


def _merge(measure: Measure, days: Days) -> None:
    days = {key: values for key, values in days.items() if not np.isnan(values).all()}
    if not days:
        return
    dates = [day for _, day in days]
    held = inputs.history(measure, min(dates), max(dates))
    rows = []
    for (subject, day), values in days.items():
        packed = filled(values, held[subject].get(day, values)).tobytes()
        rows.append({"measure": measure, "subject": subject, "trading_date": day, "packed": packed})
    bulk.insert(History, rows, replacing_on=["measure", "subject", "trading_date"])
