"""Units that are off target or non-conforming."""

from datetime import datetime

from django.db.models import F, Q, QuerySet

from apps.core.models import User
from apps.dispatch.models import Departure
from apps.registration import selectors as registration


def declared_at(at: datetime) -> QuerySet[Departure]:
    """The declarations of non-conformance in force."""
    return Departure.objects.filter(Q(ended_at=None) | Q(ended_at__gt=at), declared_at__lte=at)


def non_conforming_at(at: datetime) -> set[str]:
    return set(declared_at(at).filter(service="ENERGY").values_list("unit", flat=True))


def departures_visible_to(user: User) -> QuerySet[Departure]:
    """Open ones first, then the newest."""
    own = Departure.objects.filter(participant__in=registration.visible_participant_ids(user))
    return own.order_by(F("ended_at").desc(nulls_first=True), "-id")
