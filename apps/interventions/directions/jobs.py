"""Watches each event's next deadline: the latest time to intervene, the end of its directions, and its report."""

from datetime import datetime, timedelta

from django.db.models import Max
from django.urls import reverse

from apps.core import alerts
from apps.core.market_time import show
from apps.core.transactions import one_at_a_time
from apps.dispatch.intervention import selectors as intervention
from apps.interventions.directions import services
from apps.interventions.directions.models import Event
from apps.interventions.directions.services import log
from apps.interventions.directions.services.measures import latest_time_alert
from apps.interventions.directions.services.reporting import report_alert

REMINDER_GAP = timedelta(days=7)


def run_due(at: datetime) -> bool:
    event = Event.objects.filter(remind_at__lte=at).order_by("remind_at").first()
    if event is None:
        return False
    with one_at_a_time():
        log.lock(event, None)
        if event.remind_at and event.remind_at <= at:
            event.remind_at = _attend_to(event, at)
            event.save(update_fields=["remind_at"])
    return True


def _attend_to(event: Event, at: datetime) -> datetime | None:
    """Gives the time of the next look."""
    if event.end_at:
        message = f"{event} ended at {show(event.end_at)}. Its report is due (NER 3.13.6A(a))."
        alerts.raise_alert(report_alert(event), message, at=at, link=reverse("direction-report", args=[event.pk]))
        return at + REMINDER_GAP
    if event.has_intervened:
        last_at = intervention.measures().filter(event_number=event.pk).aggregate(last=Max("end_at"))["last"]
        if last_at and last_at > at:
            return last_at
        services.end_event(event, at=at, by=None)
        return event.remind_at
    return _warn(event, event.latest_at, at) if event.latest_at else None


def _warn(event: Event, latest_at: datetime, at: datetime) -> datetime | None:
    is_ahead = at < latest_at
    message = (
        f"The latest time to intervene in {event.region_id} {'is' if is_ahead else 'was'} {show(latest_at)}. "
        "Intervene, revise it, or withdraw the notice (NER 4.8.5A(e))."
    )
    alerts.raise_alert(latest_time_alert(event), message, at=at, link=reverse("manage-intervention", args=[event.pk]))
    return latest_at if is_ahead else None
