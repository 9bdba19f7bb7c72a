"""Alerts for the operator."""

from datetime import datetime

from django.db import transaction
from django.db.models import F, QuerySet

from apps.core import audit
from apps.core.models import Alert, User


def open_alerts() -> QuerySet[Alert]:
    return Alert.objects.filter(acknowledged_at=None).order_by("-last_raised_at", "-id")


@transaction.atomic
def raise_alert(key: str, message: str, *, at: datetime, link: str = "") -> None:
    """Opens an alert, or counts a repeat on the open one with this key."""
    latest = {"message": message, "link": link, "last_raised_at": at}
    if not open_alerts().filter(key=key).update(count=F("count") + 1, **latest):
        Alert.objects.create(key=key, first_raised_at=at, **latest)


@transaction.atomic
def acknowledge(alert: Alert, *, at: datetime, by: User) -> None:
    if open_alerts().filter(pk=alert.pk).update(acknowledged_at=at):
        audit.record("alert.acknowledged", alert.key, at=at, by=by, message=alert.message)


def withdraw(key: str, *, at: datetime) -> None:
    """Closes an alert whose cause has gone."""
    open_alerts().filter(key=key).update(acknowledged_at=at)
