"""Changes to participants, their users and their units."""

from collections.abc import Collection, Iterable
from datetime import datetime

import msgspec

from apps.core import accounts, audit, dated
from apps.core.errors import Invalid, Refused
from apps.core.models import User
from apps.core.products import UnitKind
from apps.core.transactions import one_at_a_time
from apps.network.models import ConnectionPoint, Interconnector
from apps.registration.models import (
    CategoryRegistration,
    ClosureNotice,
    Membership,
    Participant,
    Role,
    Unit,
    UnitRegistration,
)
from apps.registration.rules import notice
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Capability, Fuel, Schedule


@one_at_a_time()
def add_participant(
    participant_id: str, name: str, *, categories: Iterable[Category] = (), at: datetime, by: User | None
) -> Participant:
    audit.record("participant.added", participant_id, at=at, by=by, name=name)
    participant = Participant.objects.create(id=participant_id, name=name)
    for category in set(categories):
        CategoryRegistration.objects.create(participant=participant, category=category, valid_from_at=at)
    return participant


@one_at_a_time()
def grant_role(user: User, participant: Participant, role: Role, *, at: datetime, by: User | None) -> None:
    audit.record("role.granted", user.username, at=at, by=by, participant=participant.id, role=role)
    Membership.objects.update_or_create(user=user, participant=participant, defaults={"role": role})


@one_at_a_time()
def issue_participant_token(
    participant_id: str, *, days: int | None = None, scopes: Collection[str] = (), at: datetime, by: User | None
) -> str:
    """A token for the participant's own API user, who is a trader and has no password."""
    participant = Participant.objects.filter(id__iexact=participant_id).first()
    if participant is None:
        raise Refused(f'There is no participant "{participant_id}".')
    return accounts.issue_token(
        api_user(participant, Role.TRADER, at=at, by=by), days=days, scopes=scopes, at=at, by=by
    )


def api_user(participant: Participant, role: Role, *, at: datetime, by: User | None) -> User:
    """The account behind a participant's tokens of one role. A colon cannot be in the name of a person's."""
    username = f"api:{participant.id}" if role == Role.TRADER else f"api:{participant.id}:{role}"
    user = User.objects.filter(username=username).first()
    if user is None:
        user = accounts.create_user(username, None, at=at, by=by)
        grant_role(user, participant, role, at=at, by=by)
    return user


@one_at_a_time()
def add_unit(
    duid: str,
    name: str,
    kind: UnitKind,
    fuel: Fuel,
    *,
    interconnector: Interconnector | None = None,
    station: str = "",
    emission_factor: float | None = None,
    at: datetime,
    by: User | None,
) -> Unit:
    """It takes no part in the market until it is registered."""
    if (kind == UnitKind.LINK) != (interconnector is not None):
        raise Refused(f"{duid}: a link, and only a link, belongs to an interconnector.")
    audit.record("unit.added", duid, at=at, by=by, kind=kind, fuel=fuel)
    return Unit.objects.create(
        duid=duid,
        name=name,
        kind=kind,
        fuel=fuel,
        interconnector=interconnector,
        station=station,
        emission_factor=emission_factor,
    )


@one_at_a_time()
def register_unit(
    unit: Unit,
    participant: Participant,
    connection_point: ConnectionPoint,
    schedule: Schedule,
    capability: Capability,
    *,
    is_market: bool = True,
    valid_from_at: datetime,
    valid_to_at: datetime | None = None,
    at: datetime,
    by: User | None,
) -> UnitRegistration:
    """Registers a unit, or changes its registration from `valid_from_at`."""
    if not connection_point.loss_factors.at(valid_from_at).exists():
        raise Refused(f"{unit}: the connection point {connection_point} has no loss factor from that time.")
    audit.record("unit.registered", unit, at=at, by=by, participant=participant.id, valid_from_at=valid_from_at)
    registration = dated.add_version(
        UnitRegistration,
        {"unit": unit},
        valid_from_at,
        participant=participant,
        connection_point=connection_point,
        schedule=schedule,
        is_market=is_market,
        capability=msgspec.to_builtins(capability),
    )
    if valid_to_at is not None:
        registration.valid_to_at = min(valid_to_at, registration.valid_to_at or valid_to_at)
        registration.save()
    return registration


@one_at_a_time()
def end_unit(unit: Unit, ends_at: datetime, *, at: datetime, by: User | None) -> None:
    """Deregisters a unit. Its versions stay, as history."""
    audit.record("unit.deregistered", unit, at=at, by=by, ends_at=ends_at)
    unit.registrations.at(ends_at).update(valid_to_at=ends_at)


@one_at_a_time()
def add_category(
    participant: Participant, category: Category, *, conditions: str = "", at: datetime, by: User | None
) -> None:
    audit.record("category.added", participant, at=at, by=by, category=category, conditions=conditions)
    dated.add_version(
        CategoryRegistration, {"participant": participant, "category": category}, at, conditions=conditions
    )


@one_at_a_time()
def end_category(
    participant: Participant, category: Category, ends_at: datetime, *, at: datetime, by: User | None
) -> None:
    audit.record("category.ended", participant, at=at, by=by, category=category, ends_at=ends_at)
    participant.categories.filter(category=category, valid_to_at=None).update(valid_to_at=ends_at)


@one_at_a_time()
def notify_closure_year(unit: Unit, year: int, *, at: datetime, by: User | None) -> ClosureNotice:
    """It needs no approval (NER 3.13.3(a)(2A))."""
    if problem := notice.closure_year_problem(year, at):
        raise Invalid([problem])
    audit.record("unit.closure_notified", unit, at=at, by=by, year=year)
    return ClosureNotice.objects.create(unit=unit, year=year, notified_at=at)
