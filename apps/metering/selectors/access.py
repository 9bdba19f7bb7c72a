"""Whose meter data a user may see or deliver."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime

from django.db.models import Q, QuerySet

from apps.core.billing_time import DAY, day_start
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.metering.models import Delivery, Placement, Responsibility
from apps.metering.rules.energy import MeteredPoint
from apps.registration import selectors as registration
from apps.registration.models import Membership, UnitRegistration


class Reach:
    """The meters and days of some participants: those they were responsible for, and those on their networks.

    With no participants given, it reaches everything. A unit is also reached by its DUID.
    """

    def __init__(self, participants: Collection[str] | None) -> None:
        self.participants = participants
        self._terms: dict[str, list[tuple[datetime, datetime | None]]] = defaultdict(list)
        if participants is None:
            return
        term = ("valid_from_at", "valid_to_at")
        units = UnitRegistration.objects.filter(participant__in=participants)
        on_network = Q(local_area__provider__in=participants) | Q(adjacent_area__provider__in=participants)
        for nmi, from_at, to_at in (
            *Responsibility.objects.filter(participant__in=participants).values_list("meter", *term),
            *Placement.objects.filter(on_network).values_list("meter", *term),
            *units.exclude(unit__meter=None).values_list("unit__meter", *term),
            *units.values_list("unit", *term),
        ):
            self._terms[nmi].append((from_at, to_at))

    def has_meter(self, nmi: str) -> bool:
        return self.participants is None or nmi in self._terms

    def has_day(self, nmi: str, day: date) -> bool:
        return self.participants is None or self._overlaps(nmi, day_start(day), day_start(day + DAY))

    def has_row(self, point: MeteredPoint, day: date) -> bool:
        start, end = (day_start(day) + period * INTERVAL for period in (point.first_period - 1, point.last_period))
        return self.participants is None or self._overlaps(point.nmi, start, end)

    def _overlaps(self, nmi: str, start: datetime, end: datetime) -> bool:
        return any(from_at < end and (to_at is None or to_at > start) for from_at, to_at in self._terms.get(nmi, ()))

    def name_for(self, participant: str | None) -> str | None:
        """Who else serves a customer is confidential."""
        is_known = participant is None or self.participants is None or participant in self.participants
        return participant if is_known else "another participant"


def seen_by(user: User) -> Reach:
    return Reach(None if user.is_operator else registration.visible_participant_ids(user))


def delivered_by(user: User | None) -> Reach:
    """A command, which has no user, may deliver anything. A viewer may deliver nothing."""
    return Reach(None if user is None or user.is_operator else registration.trading_participant_ids(user))


def may_deliver(user: User) -> bool:
    return user.is_operator or bool(registration.trading_participant_ids(user))


def deliveries_seen_by(user: User) -> QuerySet[Delivery]:
    """A file can hold data for any participant of its sender's, so a colleague must belong to them all."""
    deliveries = Delivery.objects.select_related("received_from")
    if user.is_operator:
        return deliveries
    own = registration.visible_participant_ids(user)
    colleagues = Membership.objects.filter(participant__in=own, user__market_role=user.market_role).values("user")
    others = Membership.objects.exclude(participant__in=own).values("user")
    return deliveries.filter(received_from__in=colleagues).exclude(received_from__in=others)
