"""What the public registers hold."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Case, Count, Exists, OuterRef, Prefetch, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce

from apps.core.frozen import Labelled
from apps.registration import suspensions
from apps.registration.models import (
    OPEN,
    Application,
    CategoryRegistration,
    ClosureNotice,
    Participant,
    Suspension,
    Unit,
)
from apps.registration.models import UnitRegistration as Version
from apps.registration.rules import wording
from apps.registration.rules.proposals import Kind
from apps.registration.rules.units import Schedule


class Standing(Labelled):
    REGISTERED = "registered"
    COMING = "coming"
    SUSPENDED = "suspended"
    CEASING = "ceasing"
    CEASED = "ceased"


@dataclass
class Event:
    """An entry in a history. It may lie in the future."""

    at: datetime
    what: str
    participant: str = ""
    duid: str = ""


def participants(at: datetime) -> QuerySet[Participant]:
    """Each with `standing`, `present_categories`, `present_suspensions` and `unit_count`.

    One that is leaving every category has `ceases_at`.
    """
    categories = CategoryRegistration.objects.filter(participant=OuterRef("pk"))
    last_end = Subquery(categories.order_by("-valid_to_at").values("valid_to_at")[:1])
    held = Version.objects.at(at).filter(participant=OuterRef("pk")).values("participant")
    present = Prefetch("categories", CategoryRegistration.objects.at(at).order_by("category"), "present_categories")
    suspended = Suspension.objects.at(at).order_by("category")
    barred = Prefetch("suspensions", suspended, "present_suspensions")
    rows = (
        Participant.objects.prefetch_related(present)
        .prefetch_related(barred)
        .annotate(
            ceases_at=Case(When(~Exists(categories.filter(valid_to_at=None)), then=last_end)),
            unit_count=Coalesce(Subquery(held.annotate(count=Count("id")).values("count")), 0),
        )
    )
    return rows.annotate(
        standing=Case(
            When(ceases_at__lte=at, then=Value(Standing.CEASED.value)),
            When(Exists(suspended.filter(participant=OuterRef("pk"))), then=Value(Standing.SUSPENDED.value)),
            When(ceases_at__gt=at, then=Value(Standing.CEASING.value)),
            default=Value(Standing.REGISTERED.value),
        )
    )


def applicants() -> QuerySet[Application]:
    """The open applications to become a participant, whose names and categories are public."""
    return Application.objects.filter(kind=Kind.NEW_PARTICIPANT, status__in=OPEN)


def units(at: datetime) -> QuerySet[Version]:
    """A version for every unit there has been: the one in force, or else the next, or else the last.

    Each has `standing`, `closure_year` and, if it is to be deregistered or was, `ceases_at`.
    """
    versions = Version.objects.filter(unit=OuterRef("unit"))
    present_or_next = versions.exclude(valid_to_at__lte=at).order_by("valid_from_at")
    latest = versions.order_by("-valid_from_at")
    shown = Coalesce(Subquery(present_or_next.values("id")[:1]), Subquery(latest.values("id")[:1]))
    rows = Version.objects.filter(id=shown).annotate(
        closure_year=Subquery(ClosureNotice.objects.filter(unit=OuterRef("unit")).values("year")[:1]),
        ceases_at=Subquery(latest.values("valid_to_at")[:1]),
        standing=Case(
            When(valid_from_at__gt=at, then=Value(Standing.COMING.value)),
            When(valid_to_at__lte=at, then=Value(Standing.CEASED.value)),
            default=Value(Standing.REGISTERED.value),
        ),
    )
    return rows.select_related("unit", "connection_point").order_by("unit")


def units_held_from(participant: Participant, at: datetime) -> QuerySet[Version]:
    """The units that a participant holds, or is to hold."""
    held = participant.registrations.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=at))
    return units(at).filter(unit__in=held.values("unit"))


def standing_facts(version: Version) -> wording.Facts:
    facts = wording.standing_facts(Schedule(version.schedule), version.is_market, version.validation_data)
    return {"Connection point": version.connection_point_id} | facts


def unit_history(unit: Unit) -> list[Event]:
    """Latest first."""
    events = []
    versions = list(unit.registrations.order_by("valid_from_at"))
    for before, version, after in zip([None, *versions], versions, [*versions[1:], None], strict=False):
        events.append(Event(version.valid_from_at, _what_changed(before, version), version.participant_id, unit.duid))
        if version.valid_to_at and (after is None or after.valid_from_at > version.valid_to_at):
            events.append(Event(version.valid_to_at, "Deregistered", version.participant_id, unit.duid))
    for notice in unit.closure_notices.reverse():
        events.append(Event(notice.notified_at, f"Closure expected in {notice.year}", duid=unit.duid))
    return _latest_first(events)


def _what_changed(before: Version | None, version: Version) -> str:
    if before is None or before.valid_to_at != version.valid_from_at:
        return f"Registered as {Schedule(version.schedule).label.lower()}"
    changes = wording.changes(standing_facts(before), standing_facts(version))
    words = [f"{label}: {change}" for label, change in changes.items()]
    if before.participant_id != version.participant_id:
        words.insert(0, f"Transferred from {before.participant_id}")
    return "; ".join(words) or "Registration renewed"


def participant_history(participant: Participant) -> list[Event]:
    """The categories and units that it has gained and given up, and its suspensions, latest first."""
    events = []
    for held in participant.categories.all():
        category = held.get_category_display().lower()
        events.append(Event(held.valid_from_at, f"Registered as {category}", participant.id))
        if held.valid_to_at:
            events.append(Event(held.valid_to_at, f"Deregistered as {category}", participant.id))
    for suspension in suspensions.took_effect().filter(participant=participant):
        extent = suspension.get_category_display().lower()
        events.append(Event(suspension.valid_from_at, f"Suspended ({extent})", participant.id))
        if suspension.valid_to_at:
            events.append(Event(suspension.valid_to_at, f"Suspension lifted ({extent})", participant.id))
    starts = set(participant.registrations.values_list("unit", "valid_from_at"))
    ends = set(participant.registrations.values_list("unit", "valid_to_at"))
    events += [Event(at, "Gained a unit", participant.id, duid) for duid, at in sorted(starts - ends)]
    events += [Event(at, "Gave up a unit", participant.id, duid) for duid, at in ends - starts if at]
    return _latest_first(events)


def _latest_first(events: list[Event]) -> list[Event]:
    return sorted(events, key=lambda event: event.at)[::-1]
