"""Taking in telemetry and forecasts. An operator may send any; a participant, those of its own units."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from math import inf

import msgspec
from django.db import transaction

from apps.core import bulk, market_time
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.forecasting import selectors
from apps.forecasting.models import Forecast, ForecastKind, LatestReading
from apps.forecasting.rules.plausibility import LARGEST_FLOW_OR_DEMAND_MW, unit_range
from apps.forecasting.rules.series import Series
from apps.forecasting.rules.telemetry import QUANTITIES, Quantity, Reading, Source
from apps.network import selectors as network
from apps.network.models import Interconnector
from apps.registration import selectors as registration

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
    rows = [msgspec.structs.asdict(reading) for reading in newest.values()]
    bulk.insert(LatestReading, rows, replacing_on=["source", "subject", "quantity"])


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


class _Reporter:
    """What one user may report on, and the values that each thing could have."""

    def __init__(self, by: User | None, at: datetime) -> None:
        self.acts_for_market = by is None or by.is_operator
        own = None if by is None or by.is_operator else registration.trading_participant_ids(by)
        self.units = registration.units_at(at, participants=own)
        self.network = {
            Source.REGION: set(network.region_ids()),
            Source.INTERCONNECTOR: set(Interconnector.objects.values_list("id", flat=True)),
        }

    def covers(self, source: Source, subject: str) -> bool:
        if source == Source.UNIT:
            return subject in self.units
        return self.acts_for_market and (source == Source.POINT or subject in self.network[source])

    def range_of(self, source: Source, subject: str, quantity: Quantity) -> tuple[float, float]:
        if source == Source.UNIT:
            return unit_range(self.units[subject], quantity)
        largest = inf if source == Source.POINT else LARGEST_FLOW_OR_DEMAND_MW
        return -largest, largest


def _reading_problems(readings: Sequence[Reading], at: datetime, by: User | None) -> Iterator[Problem]:
    reporter = _Reporter(by, at)
    for index, reading in enumerate(readings):
        place, source, subject = f"readings.{index}", reading.source, reading.subject
        if not reporter.covers(source, subject):
            yield Problem(f"{place}.subject", f'There is no {source} "{subject}" that you report on.')
        elif reading.quantity not in QUANTITIES[source]:
            yield Problem(f"{place}.quantity", f"A {source} reports {', '.join(sorted(QUANTITIES[source]))}.")
        else:
            lowest, highest = reporter.range_of(source, subject, reading.quantity)
            if not lowest <= reading.value <= highest:
                yield Problem(f"{place}.value", f"{subject}'s {reading.quantity} can be {lowest:,g} to {highest:,g}.")
        if reading.measured_at > at + CLOCK_SKEW:
            yield Problem(f"{place}.measured_at", f"This is later than the market time, {market_time.show(at)}.")


def _forecast_problems(
    kind: ForecastKind, forecasts: Sequence[Series], at: datetime, by: User | None
) -> Iterator[Problem]:
    source = Source.REGION if kind == ForecastKind.DEMAND else Source.UNIT
    reporter = _Reporter(by, at)
    for index, series in enumerate(forecasts):
        place = f"forecasts.{index}"
        if not market_time.is_interval_end(series.first_interval_end):
            yield Problem(f"{place}.first_interval_end", "An interval ends on a multiple of five minutes.")
        if not reporter.covers(source, series.subject):
            yield Problem(f"{place}.subject", f'There is no {source} "{series.subject}" that you forecast.')
            continue
        lowest, highest = reporter.range_of(source, series.subject, Quantity.MW)
        lowest = 0 if source == Source.UNIT else lowest
        if not series.values_mw or not all(lowest <= mw <= highest for mw in series.values_mw):
            yield Problem(f"{place}.values_mw", f"Give one or more values from {lowest:,g} to {highest:,g} MW.")
