"""Who is suspended from the market, and to what extent (NER 3.15.21(g)). The default procedure decides it."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from django.db.models import F, Q, QuerySet

from apps.core import audit
from apps.core.approvals import gate
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import selectors
from apps.registration.models import WHOLE_MARKET, Suspension
from apps.registration.rules.categories import Category, holders


def categories_suspended(at: datetime) -> dict[str, set[Category]]:
    """By participant. One suspended from the whole market has every category."""
    suspended: dict[str, set[Category]] = defaultdict(set)
    for participant_id, category in Suspension.objects.at(at).values_list("participant", "category"):
        suspended[participant_id] |= set(Category) if category == WHOLE_MARKET else {Category(category)}
    return dict(suspended)


def suspended_at(at: datetime) -> set[str]:
    """The participants that are suspended to any extent."""
    return set(categories_suspended(at))


def suspended_units(at: datetime) -> set[str]:
    """The DUIDs that may not be bid. It takes one query while nobody is suspended, and never one for each unit."""
    return units_within(categories_suspended(at), at)


def units_within(extents: dict[str, set[Category]], at: datetime) -> set[str]:
    """The DUIDs that participants hold in the given categories."""
    units = selectors.units_at(at, participants=extents).values() if extents else ()
    return {
        unit.duid for unit in units if holders(unit.kind, unit.schedule, unit.capability) & extents[unit.participant]
    }


def spans_on(start_at: datetime, end_at: datetime) -> list[tuple[str, datetime, datetime]]:
    """When participants were suspended as customers (NER 3.15.5), cut to a period. One's spans never overlap."""
    as_customers = took_effect().filter(category__in=[WHOLE_MARKET, Category.CUSTOMER], valid_from_at__lt=end_at)
    spans: list[tuple[str, datetime, datetime]] = []
    for row in as_customers.exclude(valid_to_at__lte=start_at).order_by("participant", "valid_from_at"):
        from_at, to_at = max(row.valid_from_at, start_at), min(row.valid_to_at or end_at, end_at)
        if spans and spans[-1][0] == row.participant_id and from_at <= spans[-1][2]:
            _, from_at, earlier_to_at = spans.pop()
            to_at = max(to_at, earlier_to_at)
        spans.append((row.participant_id, from_at, to_at))
    return spans


def took_effect() -> QuerySet[Suspension]:
    """All but those that were lifted before they began."""
    return Suspension.objects.filter(Q(valid_to_at=None) | Q(valid_to_at__gt=F("valid_from_at")))


def unlifted(participant_id: str) -> QuerySet[Suspension]:
    """Those in force or to come."""
    return Suspension.objects.filter(participant=participant_id, valid_to_at=None)


@one_at_a_time()
def suspend(
    participant_id: str, categories: Collection[Category], from_at: datetime, *, at: datetime, by: User | None
) -> None:
    """With no categories, from the whole market."""
    gate.require(gate.Kind.SUSPENSION)
    extent = sorted(map(str, categories)) or [WHOLE_MARKET]
    for category in extent:
        unlifted(participant_id).get_or_create(
            participant_id=participant_id, category=category, defaults={"valid_from_at": from_at}
        )
    audit.record("participant.suspended", participant_id, at=at, by=by, extent=extent, from_at=from_at.isoformat())


@one_at_a_time()
def lift(participant_id: str, *, at: datetime, by: User | None) -> None:
    unlifted(participant_id).filter(valid_from_at__gt=at).update(valid_to_at=F("valid_from_at"))
    unlifted(participant_id).update(valid_to_at=at)
    audit.record("participant.reinstated", participant_id, at=at, by=by)
