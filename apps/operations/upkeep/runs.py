"""Removes the oldest dispatch runs, each with all that belongs to it, so that those left have no gap."""

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from apps.core.billing_time import day_at
from apps.core.trail import services as trail
from apps.dispatch.models import DispatchRun, RunStatus
from apps.operations.upkeep import rows
from apps.settlements.amounts import services as amounts

BATCH = 12


def remove_batch(horizon: datetime) -> int:
    """The first run left is always a solved one, since failed runs stand on the one before."""
    ends = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True)
    first_kept = ends.filter(interval_end_at__gt=horizon).first() or horizon
    solved = list(ends.filter(status=RunStatus.SOLVED, interval_end_at__lte=first_kept)[: BATCH + 1])
    if not solved:
        return 0
    doomed = DispatchRun.objects.filter(interval_end_at__lt=solved[-1])
    if count := doomed.count():
        with transaction.atomic():
            amounts.close_days(through=day_at(horizon))
            doomed.exclude(carried_from=None).update(carried_from=None)
            _remove_with_dependants(doomed)
    return count


def remove_audit_entries(horizon: datetime) -> int:
    """`verify` needs the entry for each jump of the clock between two runs that are still held."""
    first = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True).first()
    return trail.prune_before(min(horizon, first or horizon) - timedelta(days=1))


def _remove_with_dependants(doomed: QuerySet[Any]) -> None:
    for relation in rows.relations_to(doomed.model):
        if relation.related_model is not doomed.model:
            held = relation.related_model._base_manager.filter(**{f"{relation.field.name}__in": doomed})
            _remove_with_dependants(held)
    doomed.only("pk").delete()
