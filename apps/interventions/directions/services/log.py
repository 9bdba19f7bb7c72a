"""What every act on an event does: takes its turn, leaves a record, and tells the market."""

from datetime import datetime

from apps.core import audit
from apps.core.errors import Refused
from apps.core.models import NoticeKind, User
from apps.core.notices import services as notices
from apps.interventions.directions.models import Act, Direction, Event, EventStep
from apps.registration.acting import check_operator

LONGEST_TEXT = 2000


def lock(event: Event, by: User | None) -> None:
    """Brings the event up to date, and makes the operator's acts on it take turns."""
    check_operator(by)
    event.refresh_from_db(from_queryset=Event.objects.select_for_update(no_key=True))


def lock_open(event: Event, by: User | None) -> None:
    lock(event, by)
    if event.end_at:
        raise Refused(f"{event} has ended. A new need takes a new notice (NER 4.8.5A(a)).")


def record(
    event: Event, act: Act, text: str, at: datetime, by: User | None, direction: Direction | None = None
) -> EventStep:
    audit.record(f"intervention.{act}", event.pk, at=at, by=by, text=text)
    return EventStep.objects.create(event=event, direction=direction, act=act, text=text, at=at, by=by)


def announce(event: Event, title: str, body: str, at: datetime, by: User | None, *, cancels: bool = False) -> None:
    """Each notice refers to the event's last."""
    event.notice = notices.issue(
        NoticeKind.INTERVENTION,
        title,
        body,
        at=at,
        by=by,
        refers_to=event.notice,
        cancels=cancels,
        region=event.region_id,
        link=f"/interventions/events/{event.pk}/",
    )
    event.save(update_fields=["notice"])
