"""What an administrator does with a participant's users and tokens."""

from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied

from apps.core import accounts, audit
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.registration import services
from apps.registration.models import OPEN, Application, Membership, Participant, Role
from apps.registration.people import selectors

MOST_USERS = 200
ACCOUNT_CHANGES_PER_MINUTE = 30
PASSWORD_CHANGES_PER_MINUTE = 5


@one_at_a_time()
def add_user(
    participant: Participant, username: str, password: str, role: Role, *, at: datetime, by: User
) -> Membership:
    """Always a new account: an administrator cannot take in somebody else's user."""
    if selectors.people_of(participant).count() >= MOST_USERS:
        raise Refused(f"{participant} has {MOST_USERS} users, which is the limit.")
    user = accounts.create_person(username, password, at=at, by=by)
    services.grant_role(user, participant, role, at=at, by=by)
    return participant.memberships.get(user=user)


@one_at_a_time()
def change_user(
    membership: Membership, *, role: Role | None = None, password: str = "", at: datetime, by: User
) -> None:
    """Gives a user another role, a new password, or both."""
    _check_manageable(membership, stays_administrator=role in (None, Role.ADMINISTRATOR))
    if role:
        services.grant_role(membership.user, membership.participant, role, at=at, by=by)
    if password:
        _reset_password(membership, password, at=at, by=by)


@one_at_a_time()
def remove_user(membership: Membership, *, at: datetime, by: User) -> None:
    """The account stays, for the audit trail, but can no longer see or do anything for the participant."""
    _check_manageable(membership, stays_administrator=False)
    audit.record("role.revoked", membership.user.username, at=at, by=by, participant=membership.participant_id)
    membership.delete()


@one_at_a_time()
def issue_token(
    participant: Participant, name: str, role: Role, days: int | None = None, *, at: datetime, by: User, **terms: Any
) -> str:
    """The token is the participant's, so it outlasts the person who issued it. `terms` are `accounts.issue_token`'s."""
    holder = services.api_user(participant, role, at=at, by=by)
    return accounts.issue_token(holder, name=name, days=days, **terms, at=at, by=by)


def issue_personal_token(user: User, **terms: Any) -> str:
    if user.username.startswith(selectors.API_USERS):
        raise Refused("A participant's tokens are issued by its administrators, at company/tokens/.")
    return accounts.issue_token(user, **terms)


def _reset_password(membership: Membership, password: str, *, at: datetime, by: User) -> None:
    """It would open whatever else the account can reach, so the account must be this participant's alone."""
    user = membership.user
    if user == by:
        raise Refused("Change your own password on your account page.")
    applies_elsewhere = Application.objects.filter(applicant=user, participant=None, status__in=OPEN).exists()
    if user.memberships.count() > 1 or applies_elsewhere:
        raise Refused(f"{user} also acts for another company, so only they can change their password.")
    accounts.take_back(user, password, at=at, by=by)


def _check_manageable(membership: Membership, *, stays_administrator: bool) -> None:
    if membership.user.market_role:
        raise PermissionDenied(f"{membership.user} helps to run the market, and is not yours to manage.")
    participant = Participant.objects.get(id=membership.participant_id)
    administrators = selectors.people_of(participant).filter(role=Role.ADMINISTRATOR, user__is_active=True)
    if not stays_administrator and list(administrators) == [membership]:
        raise Refused(f"{membership.user} is the only administrator of {participant}. Appoint another first.")
