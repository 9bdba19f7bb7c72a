"""What the operator watches."""

from datetime import timedelta
from typing import Any

from django.db.models import Avg, Count, F, Max, Q, QuerySet

from apps.core.models import AuditEntry, Setting
from apps.dispatch.models import RunStatus
from apps.dispatch.selectors import runs


def last_day_of_runs() -> dict[str, Any]:
    """How many of the last 24 hours' runs failed, and how long they took to gather and solve."""
    latest = runs.last_interval_end()
    if latest is None:
        return {}
    took_ms = F("gather_ms") + F("solve_ms")
    recent = runs.runs().filter(interval_end_at__gt=latest - timedelta(hours=24))
    return recent.aggregate(
        count=Count("id"),
        failed=Count("id", filter=Q(status=RunStatus.FAILED)),
        mean_ms=Avg(took_ms),
        slowest_ms=Max(took_ms),
    )


def audit_trail() -> QuerySet[AuditEntry]:
    return AuditEntry.objects.select_related("actor").order_by("-id")


def setting_versions() -> QuerySet[Setting]:
    return Setting.objects.order_by("key", "-valid_from_at")
