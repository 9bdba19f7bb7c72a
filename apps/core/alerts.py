"""Alerts for the operator."""

from datetime import datetime

from django.db import transaction
from django.db.models import F, QuerySet

from apps.core import audit
from apps.core.models import Alert, User
from apps.core.records import as_key

LONGEST_KEY = 100


def open_alerts() -> QuerySet[Alert]:
    return Alert.objects.filter(acknowledged_at=None).order_by("-last_raised_at", "-id")


@transaction.atomic
def raise_alert(key: str, message: str, *, at: datetime, link: str = "") -> None:
    """Opens an alert, or counts a repeat on the open one with this key."""
    latest = {"message": message, "link": link, "last_raised_at": at}
    Alert.objects.update_or_create(
        key=as_key(key, LONGEST_KEY),
        acknowledged_at=None,
        defaults=latest | {"count": F("count") + 1},
        create_defaults=latest | {"first_raised_at": at},
    )


@transaction.atomic
def acknowledge(alert: Alert, *, at: datetime, by: User) -> None:
    if open_alerts().filter(pk=alert.pk).update(acknowledged_at=at):
        audit.record("alert.acknowledged", alert.key, at=at, by=by, message=alert.message)


def withdraw(key: str, *, at: datetime) -> None:
    """Closes an alert whose cause has gone."""
    open_alerts().filter(key=as_key(key, LONGEST_KEY)).update(acknowledged_at=at)
