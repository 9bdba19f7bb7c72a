"""Reads new runs into the congestion resource, a few in a turn. A turn that is repeated does no harm."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django.db import transaction

from apps.bulletin.congestion.models import ConstraintInterval, MispricedInterval, Progress, ViolatedLimit
from apps.bulletin.congestion.totals import CONSTRAINTS, POINTS
from apps.bulletin.rules.congestion import mispricing
from apps.bulletin.rules.congestion.windows import Window
from apps.core import bulk, market_time
from apps.core.frozen import unpack
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.models import DispatchRun
from apps.registration.models import UnitRegistration

RUNS_PER_TURN = 24
PLACES = 5
Results = dict[datetime, DispatchResult]
Row = dict[str, Any]


def run_due(at: datetime) -> bool:
    """A failed run solved no constraint, so it adds nothing."""
    last_run_id = Progress.objects.values_list("last_run_id", flat=True).first() or 0
    unread = DispatchRun.objects.filter(pk__gt=last_run_id).order_by("pk")
    runs = list(unread.values_list("pk", "interval_end_at", "record__packed_result")[:RUNS_PER_TURN])
    if not runs:
        return False
    results = {end: unpack(packed, DispatchResult) for _, end, packed in runs if packed}
    if results:
        _store(results)
    for day in {market_time.trading_date_of(end) for end in results}:
        _summarise(day)
    Progress.objects.update_or_create(pk=1, defaults={"last_run_id": runs[-1][0]})
    return True


def _store(results: Results) -> None:
    constraints, points = list(_constraint_rows(results)), list(_mispriced_rows(results))
    violations = [
        {
            "interval_end_at": end,
            "kind": each.kind,
            "subject": each.subject,
            "service": each.service.value,
            "mw": each.mw,
        }
        for end, result in results.items()
        for each in result.violations
    ]
    with transaction.atomic():
        bulk.insert(ConstraintInterval, constraints, replacing_on=["subject", "interval_end_at"])
        bulk.insert(MispricedInterval, points, replacing_on=["subject", "interval_end_at"])
        ViolatedLimit.objects.filter(interval_end_at__in=results).delete()
        bulk.insert(ViolatedLimit, violations)


def _summarise(day: date) -> None:
    for ledger in (CONSTRAINTS, POINTS):
        totals = ledger.from_intervals(Window(*market_time.first_and_last_interval(day)))
        rows = [{"subject": subject, "trading_date": day, **sums} for subject, sums in totals.items()]
        with transaction.atomic():
            bulk.insert(ledger.days, rows, replacing_on=["subject", "trading_date"])


def _constraint_rows(results: Results) -> Iterator[Row]:
    for end, result in results.items():
        for name, outcome in result.constraints.items():
            values = {field: round(getattr(outcome, field), PLACES) + 0.0 for field in outcome.__struct_fields__}
            yield {"subject": name, "interval_end_at": end, **values}


def _mispriced_rows(results: Results) -> Iterator[Row]:
    earliest = min(results) - market_time.INTERVAL
    held = UnitRegistration.objects.exclude(valid_to_at__lte=earliest).order_by("valid_from_at")
    versions = list(held.values_list("valid_from_at", "unit", "connection_point", "connection_point__region"))
    for end, result in results.items():
        start = end - market_time.INTERVAL
        places = {duid: (point, region) for from_at, duid, point, region in versions if from_at <= start}
        for point, amount in mispricing.amounts(result, places).items():
            yield {"subject": point, "interval_end_at": end, "amount": amount}
