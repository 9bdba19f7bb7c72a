"""The latest telemetry."""

from collections.abc import Collection
from datetime import datetime

from apps.core import market_time
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.forecasting.models import LatestReading
from apps.forecasting.rules.telemetry import Freshness, Quantity, Reading, Source, Telemetry, telemetry_of
from apps.network import selectors as network
from apps.registration import selectors as registration


class ReadingStatus(Frozen, frozen=True):
    source: Source
    subject: str
    quantity: Quantity
    freshness: Freshness
    value: float | None
    measured_at: datetime | None


def telemetry_at(at: datetime, subjects: Collection[str] | None = None) -> Telemetry:
    held = LatestReading.objects.all() if subjects is None else LatestReading.objects.filter(subject__in=subjects)
    rows = held.values_list("source", "subject", "quantity", "value", "measured_at")
    readings = {
        (source, subject, quantity): Reading(Source(source), subject, Quantity(quantity), value, measured_at)
        for source, subject, quantity, value, measured_at in rows
    }
    return Telemetry(at, readings)


def telemetry_status(user: User, at: datetime) -> list[ReadingStatus]:
    """Every reading that a user may see or that dispatch expects, as the interval under way found it. Faults first."""
    telemetry = telemetry_at(market_time.interval_containing(at) - INTERVAL)
    units = registration.units_at(at, participants=registration.visible_participant_ids(user)).values()
    subjects = {telemetry_of(unit) for unit in units if unit.products()}
    if user.is_operator:
        subjects |= {(Source.REGION, region) for region in network.region_ids()}
        subjects |= {(Source.INTERCONNECTOR, line.id) for line in network.interconnectors_at(at)}
    expected = {(source, subject, Quantity.MW) for source, subject in subjects}
    held = {(each.source, each.subject, each.quantity) for each in telemetry.readings.values()}
    visible = held if user.is_operator else {key for key in held if key[:2] in subjects}
    statuses = [_status(telemetry, *key) for key in sorted(expected | visible)]
    return sorted(statuses, key=lambda status: list(Freshness).index(status.freshness))


def _status(telemetry: Telemetry, source: Source, subject: str, quantity: Quantity) -> ReadingStatus:
    reading = telemetry.readings.get((source, subject, quantity))
    value, measured_at = (reading.value, reading.measured_at) if reading else (None, None)
    return ReadingStatus(source, subject, quantity, telemetry.freshness(source, subject, quantity), value, measured_at)
