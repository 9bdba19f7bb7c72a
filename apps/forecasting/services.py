"""Taking in telemetry and forecasts. An operator may send any; a participant, those of its own units."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from django.db import transaction

from apps.core import market_time
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.forecasting import selectors
from apps.forecasting.models import Forecast, ForecastKind, LatestReading
from apps.forecasting.rules.series import Series
from apps.forecasting.rules.telemetry import QUANTITIES, Reading, Source
from apps.network import selectors as network
from apps.network.models import Interconnector
from apps.registration import selectors as registration
from apps.registration.models import UnitRegistration

CLOCK_SKEW = timedelta(seconds=30)


@transaction.atomic
def record_telemetry(readings: Sequence[Reading], *, at: datetime, by: User | None) -> None:
    """Keeps each reading unless a later one of the same quantity is held. One fault refuses them all."""
    if problems := list(_reading_problems(readings, at, by)):
        raise Invalid(problems)
    held = selectors.telemetry_at(at).readings
    newest = {}
    for reading in sorted(readings, key=lambda reading: reading.measured_at):
        key = (reading.source, reading.subject, reading.quantity)
        if key not in held or held[key].measured_at <= reading.measured_at:
            newest[key] = reading
    LatestReading.objects.bulk_create(
        [
            LatestReading(
                source=reading.source,
                subject=reading.subject,
                quantity=reading.quantity,
                value=reading.value,
                measured_at=reading.measured_at,
            )
            for reading in newest.values()
        ],
        update_conflicts=True,
        unique_fields=["source", "subject", "quantity"],
        update_fields=["value", "measured_at"],
    )


@transaction.atomic
def record_forecasts(kind: ForecastKind, forecasts: Sequence[Series], *, at: datetime, by: User | None) -> None:
    if problems := list(_forecast_problems(kind, forecasts, at, by)):
        raise Invalid(problems)
    Forecast.objects.bulk_create(
        Forecast(
            kind=kind,
            subject=series.subject,
            made_at=at,
            first_interval_end_at=series.first_interval_end,
            last_interval_end_at=series.last_interval_end,
            values_mw=series.values_mw,
        )
        for series in forecasts
    )


def _acts_for_market(by: User | None) -> bool:
    return by is None or by.is_operator


def _subjects_open_to(by: User | None, source: Source, at: datetime) -> set[str]:
    if source == Source.UNIT:
        registrations = UnitRegistration.objects.at(at)
        if by is not None and not by.is_operator:
            registrations = registrations.filter(participant__in=registration.trading_participant_ids(by))
        return set(registrations.values_list("unit", flat=True))
    if not _acts_for_market(by):
        return set()
    if source == Source.REGION:
        return set(network.region_ids())
    return set(Interconnector.objects.values_list("id", flat=True))


def _reading_problems(readings: Sequence[Reading], at: datetime, by: User | None) -> Iterator[Problem]:
    subjects = {source: _subjects_open_to(by, source, at) for source in Source if source != Source.POINT}
    for index, reading in enumerate(readings):
        place = f"readings.{index}"
        if not (
            _acts_for_market(by) if reading.source == Source.POINT else reading.subject in subjects[reading.source]
        ):
            yield Problem(f"{place}.subject", f'There is no {reading.source} "{reading.subject}" that you report on.')
        if reading.quantity not in QUANTITIES[reading.source]:
            choices = ", ".join(sorted(QUANTITIES[reading.source]))
            yield Problem(f"{place}.quantity", f"A {reading.source} reports {choices}.")
        if reading.measured_at > at + CLOCK_SKEW:
            yield Problem(f"{place}.measured_at", f"This is later than the market time, {market_time.show(at)}.")


def _forecast_problems(
    kind: ForecastKind, forecasts: Sequence[Series], at: datetime, by: User | None
) -> Iterator[Problem]:
    source = Source.REGION if kind == ForecastKind.DEMAND else Source.UNIT
    subjects = _subjects_open_to(by, source, at)
    for index, series in enumerate(forecasts):
        place = f"forecasts.{index}"
        if series.subject not in subjects:
            yield Problem(f"{place}.subject", f'There is no {source} "{series.subject}" that you forecast.')
        if not market_time.is_interval_end(series.first_interval_end):
            yield Problem(f"{place}.first_interval_end", "An interval ends on a multiple of five minutes.")
        if not series.values_mw:
            yield Problem(f"{place}.values_mw", "Give at least one value.")
        elif kind == ForecastKind.INTERMITTENT and min(series.values_mw) < 0:
            yield Problem(f"{place}.values_mw", "A unit's forecast cannot be negative.")
