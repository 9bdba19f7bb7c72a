"""Outages, as they are known now or were known at a time."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q, QuerySet

from apps.core.models import User
from apps.registration.selectors import visible_participant_ids
from apps.wem.facilities.models import OutageVersion, Status
from apps.wem.facilities.selectors.register import facilities_on
from apps.wem.rules import wem_time
from apps.wem.rules.facilities.outages import mw_by_interval
from apps.wem.rules.standing import Outage, OutageKind


def outages_on(day: date, known_at: datetime | None = None) -> list[Outage]:
    """The approved and logged outages that touch a trading day."""
    known = Q(replaced_at=None)
    if known_at is not None:
        known = (known | Q(replaced_at__gt=known_at)) & Q(recorded_at__lte=known_at)
    versions = OutageVersion.objects.filter(
        known, status=Status.APPROVED, start_at__lt=wem_time.day_end(day), end_at__gt=wem_time.day_start(day)
    )
    return [version.outage for version in versions.order_by("number")]


def outage_mw(
    day: date, kinds: Collection[OutageKind] = tuple(OutageKind), known_at: datetime | None = None
) -> dict[str, list[Decimal]]:
    """For every facility of `facilities_on`, so the portfolio's is the sum of its members'."""
    by_facility = defaultdict(list)
    for outage in outages_on(day, known_at):
        if outage.kind in kinds:
            by_facility[outage.facility].append(outage)
    return {code: mw_by_interval(by_facility[code], day, held.capacity_mw) for code, held in facilities_on(day).items()}


def current_outages() -> QuerySet[OutageVersion]:
    return OutageVersion.objects.filter(replaced_at=None).order_by("-start_at", "-number")


def public_outages() -> QuerySet[OutageVersion]:
    return current_outages().filter(status=Status.APPROVED)


def outages_for(user: User) -> QuerySet[OutageVersion]:
    return current_outages().filter(participant__in=visible_participant_ids(user))


def history_of(number: int) -> QuerySet[OutageVersion]:
    return OutageVersion.objects.filter(number=number).select_related("recorded_by").order_by("-id")
