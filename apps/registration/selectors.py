"""Who is registered, and what each user may see and do."""

from collections.abc import Collection
from datetime import datetime
from functools import lru_cache
from typing import Any

import msgspec
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404

from apps.core.access import Visitor
from apps.core.bulk import as_text
from apps.core.errors import Invalid, Problem
from apps.core.models import User
from apps.core.products import UnitKind
from apps.network import selectors as network
from apps.network.rules.losses import LossFactors
from apps.registration.models import CategoryRegistration, Participant, Role, UnitRegistration
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Capability, Fuel, RegisteredUnit, Schedule


def units_at(at: datetime, *, participants: Collection[str] | None = None) -> dict[str, RegisteredUnit]:
    """The units registered at an instant, by DUID."""
    registrations = UnitRegistration.objects.at(at).order_by("unit")
    if participants is not None:
        registrations = registrations.filter(participant__in=participants)
    rows = registrations.values_list(
        "connection_point",
        "unit",
        "unit__name",
        "unit__kind",
        "unit__fuel",
        "unit__interconnector",
        "participant",
        "connection_point__region",
        "schedule",
        as_text("capability"),
        "is_market",
    )
    loss_factors = network.loss_factors_at(at, None if participants is None else {row[0] for row in rows})
    units = (_registered_unit(loss_factors[point], *columns) for point, *columns in rows)
    return {unit.duid: unit for unit in units}


@lru_cache(maxsize=8192)
def _registered_unit(loss_factors: LossFactors, *columns: Any) -> RegisteredUnit:
    duid, name, kind, fuel, interconnector, participant, region, schedule, capability, is_market = columns
    return RegisteredUnit(
        duid=duid,
        name=name,
        kind=UnitKind(kind),
        fuel=Fuel(fuel),
        participant=participant,
        region=region,
        schedule=Schedule(schedule),
        capability=msgspec.json.decode(capability, type=Capability),
        loss_factors=loss_factors,
        interconnector=interconnector,
        is_market=is_market,
    )


def categories_at(participant_id: str, at: datetime) -> set[Category]:
    held = CategoryRegistration.objects.at(at).filter(participant=participant_id)
    return {Category(category) for category in held.values_list("category", flat=True)}


def lasting_categories(participant_id: str) -> set[Category]:
    """The categories that a participant holds and is not due to leave."""
    held = CategoryRegistration.objects.filter(participant=participant_id, valid_to_at=None)
    return {Category(category) for category in held.values_list("category", flat=True)}


def registrations_from(at: datetime) -> QuerySet[UnitRegistration]:
    """The versions that hold at an instant or later, earliest first."""
    return UnitRegistration.objects.exclude(valid_to_at__lte=at).select_related("unit").order_by("valid_from_at")


def participants_of(visitor: Visitor) -> QuerySet[Participant]:
    """The participants in which a user has any role."""
    if not isinstance(visitor, User):
        return Participant.objects.none()
    return Participant.objects.filter(memberships__user=visitor)


def participants_administered_by(visitor: Visitor) -> QuerySet[Participant]:
    if not isinstance(visitor, User):
        return Participant.objects.none()
    return Participant.objects.filter(memberships__user=visitor, memberships__role=Role.ADMINISTRATOR)


def administers(user: User, participant_id: str | None) -> bool:
    return participants_administered_by(user).filter(id=participant_id or "").exists()


def participant_administered(user: User, named: str | None) -> Participant:
    """The participant that a user names, or the only one that they administer."""
    allowed = {participant.id: participant for participant in participants_administered_by(user)}
    if not allowed or (named and named not in allowed):
        raise PermissionDenied(f"You are not an administrator of {named or 'any participant'}.")
    if not named and len(allowed) > 1:
        raise Invalid([Problem("participant", f"Name one of {', '.join(allowed)}.")])
    return allowed[named or next(iter(allowed))]


def visible_participant_ids(user: User) -> list[str]:
    """Whose confidential data a user may read: their own participants', or, for an operator, everyone's."""
    participants = Participant.objects.all() if user.is_operator else participants_of(user)
    return list(participants.values_list("id", flat=True))


def trading_participant_ids(user: User) -> list[str]:
    """For whom a user may bid."""
    memberships = user.memberships.filter(role__in=[Role.TRADER, Role.ADMINISTRATOR])
    return list(memberships.values_list("participant", flat=True))


def participant_traded_for(user: User, named: str | None) -> str:
    """The participant that a user names, or the only one for which they trade."""
    allowed = trading_participant_ids(user)
    if not allowed or (named and named not in allowed):
        raise PermissionDenied(f"You are not a trader for {named or 'any participant'}.")
    if not named and len(allowed) > 1:
        raise Invalid([Problem("participant", f"Name one of {', '.join(sorted(allowed))}.")])
    return named or allowed[0]


def unit_visible_to(user: User, duid: str, at: datetime) -> RegisteredUnit:
    """A unit whose confidential data the user may read. Any other is not found."""
    unit = units_at(at, participants=visible_participant_ids(user)).get(duid)
    if unit is None:
        raise Http404
    return unit
