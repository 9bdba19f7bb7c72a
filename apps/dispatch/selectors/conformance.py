"""Units that are off target or non-conforming."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import F, Q, QuerySet

from apps.core.models import User
from apps.dispatch.models import Departure, UnitDispatch
from apps.registration import selectors as registration

TRACK_MARGIN = timedelta(minutes=45)
LONGEST_TRACK = timedelta(days=1)


def declared_at(at: datetime) -> QuerySet[Departure]:
    """The declarations of non-conformance in force."""
    return Departure.objects.filter(Q(ended_at=None) | Q(ended_at__gt=at), declared_at__lte=at)


def non_conforming_at(at: datetime) -> set[str]:
    return set(declared_at(at).filter(service="ENERGY").values_list("unit", flat=True))


def departures_visible_to(user: User) -> QuerySet[Departure]:
    """Open ones first, then the newest."""
    own = Departure.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.order_by(F("ended_at").desc(nulls_first=True), "-id")


def track_of(departure: Departure) -> list[dict[str, Any]]:
    """The unit's instructions from a little before the departure until a little after, for up to a day."""
    first = departure.started_at - TRACK_MARGIN
    last = min(departure.ended_at or first + LONGEST_TRACK, first + LONGEST_TRACK) + TRACK_MARGIN
    instructions = UnitDispatch.objects.filter(
        unit=departure.unit_id, participant=departure.participant_id, interval_end_at__range=(first, last)
    )
    return [
        dict(row)
        for row in instructions.order_by("interval_end_at").values("interval_end_at", "initial_mw", "target_mw")
    ]
