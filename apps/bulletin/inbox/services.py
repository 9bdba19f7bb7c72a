"""Setting, changing and firing alerts."""

from datetime import datetime

import msgspec
from django.db import transaction

from apps.bulletin.inbox import bookmarks, mail, selectors
from apps.bulletin.inbox.models import UserAlert
from apps.bulletin.rules.inbox.criteria import OWN_UNITS, Criteria, Kind, problems_in
from apps.core import audit, inbox
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.dispatch.selectors import runs
from apps.registration.policies import members

MOST_ALERTS = 50
CHANGES_PER_MINUTE = 60
NEVER_CHECKED = -1
EACH_INTERVAL = (Kind.PRICE, Kind.OFF_TARGET, Kind.TARGET_CHANGE, Kind.TRAPPED, Kind.CONSTRAINED)


@one_at_a_time()
def set_alert(user: User, criteria: Criteria, *, by_email: bool = False, at: datetime) -> UserAlert:
    """If its condition holds already, it fires at the next turn."""
    if criteria.kind in OWN_UNITS and not members(user):
        raise Invalid([Problem("kind", "Only a participant's users can set alerts on units.")])
    if problems := list(problems_in(criteria, selectors.choices_for(user, at))):
        raise Invalid(problems)
    held = [alert.criteria for alert in selectors.alerts_of(user)]
    if criteria in held:
        raise Conflict("You have this alert already.")
    if len(held) >= MOST_ALERTS:
        raise Refused(f"You have {MOST_ALERTS} alerts, which is the limit. Delete one first.")
    alert = UserAlert(user=user, kind=criteria.kind, details=msgspec.to_builtins(criteria), by_email=by_email)
    _start(alert, at)
    alert.save()
    audit.record("user_alert.set", alert.pk, at=at, by=user, kind=criteria.kind)
    return alert


@one_at_a_time()
def change_alert(
    alert: UserAlert, *, paused: bool | None = None, by_email: bool | None = None, at: datetime
) -> UserAlert:
    """What happened during a pause is not told afterwards."""
    alert = UserAlert.objects.select_for_update().get(pk=alert.pk)
    if alert.paused and paused is False:
        _start(alert, at)
    alert.paused = alert.paused if paused is None else paused
    alert.by_email = alert.by_email if by_email is None else by_email
    alert.save()
    audit.record("user_alert.changed", alert.pk, at=at, by=alert.user, paused=alert.paused, by_email=alert.by_email)
    return alert


@one_at_a_time()
def delete_alert(alert: UserAlert, *, at: datetime) -> None:
    audit.record("user_alert.deleted", alert.pk, at=at, by=alert.user)
    alert.delete()


@transaction.atomic
def fire(alert: UserAlert, subject: str, body: str, link: str, key: str, participant: str, at: datetime) -> None:
    """Tells the alert's user, unless `key` shows that they have been told."""
    for message in inbox.send([alert.user], subject, body, link, key, at):
        UserAlert.objects.filter(pk=alert.pk).update(fired_at=at)
        if alert.by_email:
            mail.queue_message(message, participant)


def _start(alert: UserAlert, at: datetime) -> None:
    latest_run = runs.runs().values_list("pk", flat=True).first()
    alert.checked = latest_run - 1 if latest_run and alert.kind in EACH_INTERVAL else NEVER_CHECKED
    alert.held, alert.active_from_at = [], at
    bookmarks.open_all()
