"""Taking in telemetry."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import msgspec
from django.db import transaction

from apps.core import bulk, locks, market_time
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.forecasting import selectors
from apps.forecasting.models import LatestReading
from apps.forecasting.rules.telemetry import QUANTITIES, Reading
from apps.forecasting.services import history
from apps.forecasting.services.reporter import Reporter

CLOCK_SKEW = timedelta(seconds=30)


@transaction.atomic
def record_telemetry(readings: Sequence[Reading], *, at: datetime, by: User | None) -> None:
    """Keeps each reading unless a later one of the same quantity is held. One fault refuses them all."""
    reporter = Reporter(by, at)
    if problems := list(_reading_problems(readings, at, reporter)):
        raise Invalid(problems)
    locks.hold_until_commit(history.LOCK)
    held = selectors.telemetry_at(at).readings
    newest = {}
    for reading in sorted(readings, key=lambda reading: reading.measured_at):
        key = (reading.source, reading.subject, reading.quantity)
        if key not in held or held[key].measured_at <= reading.measured_at:
            newest[key] = reading
    rows = [msgspec.structs.asdict(reading) for reading in newest.values()]
    bulk.insert(LatestReading, rows, replacing_on=["source", "subject", "quantity"])
    history.note_readings(newest.values(), at)


def _reading_problems(readings: Sequence[Reading], at: datetime, reporter: Reporter) -> Iterator[Problem]:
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
