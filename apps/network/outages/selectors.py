"""Outages, and where each stands at an instant."""

from datetime import datetime

from django.db.models import Case, Q, QuerySet, TextChoices, Value, When

from apps.network.models import Outage


class Status(TextChoices):
    PLANNED = "planned"
    IN_PROGRESS = "in_progress"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


def outages(at: datetime) -> QuerySet[Outage]:
    """Each with its `status` at that instant; the latest start first."""
    status = Case(
        When(cancelled_at__isnull=False, then=Value(Status.CANCELLED)),
        When(start_at__gt=at, then=Value(Status.PLANNED)),
        When(end_at__lte=at, then=Value(Status.COMPLETED)),
        default=Value(Status.IN_PROGRESS),
    )
    return Outage.objects.annotate(status=status).order_by("-start_at", "-id")


def unfinished_at(at: datetime) -> QuerySet[Outage]:
    """Those that are on, or still to come."""
    return Outage.objects.filter(Q(end_at=None) | Q(end_at__gt=at), cancelled_at=None).order_by("start_at", "id")


def on_at(at: datetime) -> QuerySet[Outage]:
    return unfinished_at(at).filter(start_at__lte=at)
