"""What an operator does about the people who run the market, and about anyone who is locked out."""

from datetime import datetime

from django.db.models import Exists, OuterRef, QuerySet

from apps.core import accounts, alerts, audit
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import ApiToken, MarketRole, User
from apps.core.security import factors, sessions
from apps.core.security.models import Guard, Requirement
from apps.core.transactions import one_at_a_time

MOST_STAFF = 200
PAGE = "/operations/security/"


def everyone() -> QuerySet[User]:
    """Operators, regulators and experts, each with `has_second_factor`."""
    enrolled = Exists(Guard.objects.filter(user=OuterRef("pk")).exclude(secret=""))
    return User.objects.exclude(market_role="").annotate(has_second_factor=enrolled).order_by("username")


def named(username: str) -> User:
    user = User.objects.filter(username=username).first()
    if user is None:
        raise Invalid([Problem("username", f'There is no user "{username}".')])
    return user


def is_factor_required() -> bool:
    return Requirement.objects.filter(market_role=MarketRole.OPERATOR).exists()


def operators_tokens() -> QuerySet[ApiToken]:
    return accounts.live_tokens().filter(user__market_role=MarketRole.OPERATOR)


@one_at_a_time()
def require_factor(required: bool, *, at: datetime, by: User | None) -> None:
    """Requiring it revokes every operator's tokens, since a password alone may have issued them."""
    if required == is_factor_required():
        return
    if not required:
        Requirement.objects.filter(market_role=MarketRole.OPERATOR).delete()
        _announce("second_factor.made_optional", "operators", "made a second factor optional for", at, by)
        return
    if by and not sessions.standing_of(by).has_factor:
        raise Refused("Set up your own second factor first, on your account page.")
    Requirement.objects.create(market_role=MarketRole.OPERATOR)
    for token in operators_tokens():
        accounts.revoke_token(token, at=at, by=by)
    for operator in everyone().filter(market_role=MarketRole.OPERATOR):
        if not sessions.standing_of(operator).has_factor:
            sessions.end_all(operator)
    audit.record("second_factor.required", "operators", at=at, by=by)


@one_at_a_time()
def add(username: str, password: str, market_role: str, *, at: datetime, by: User) -> User:
    if everyone().filter(is_active=True).count() >= MOST_STAFF:
        raise Refused(f"The market has {MOST_STAFF} staff, which is the limit. Disable one first.")
    user = accounts.create_person(username, password, market_role=market_role, at=at, by=by)
    _announce("staff.added", username, f"added the {market_role}", at, by)
    return user


@one_at_a_time()
def set_active(user: User, active: bool, *, at: datetime, by: User | None) -> None:
    """Disabling ends the user's sessions and tokens for good. Nobody disables themselves, so an operator remains."""
    if by and (user == by or not User.objects.filter(pk=by.pk, is_active=True).exists()):
        raise Refused("Another operator must do that.")
    if not User.objects.filter(pk=user.pk, is_active=not active).update(is_active=active):
        return
    if active:
        _announce("user.enabled", user.username, "enabled", at, by)
    else:
        sessions.end_all(user)
        accounts.revoke_tokens_of(user, at=at, by=by)
        _announce("user.disabled", user.username, "disabled", at, by)


@one_at_a_time()
def reset_factor(user: User, *, at: datetime, by: User | None) -> None:
    """For a lost device. Whoever found it may have used it, so the user's tokens go too."""
    if user == by:
        raise Refused("Change your own second factor on your account page.")
    factors.remove(user, at=at, by=by)
    accounts.revoke_tokens_of(user, at=at, by=by)
    _announce("second_factor.reset", user.username, "reset the second factor of", at, by)


def _announce(action: str, subject: str, deed: str, at: datetime, by: User | None) -> None:
    """These acts could get round a second operator's approval, so every operator is shown them."""
    audit.record(action, subject, at=at, by=by)
    message = f"{by or 'A command on the server'} {deed} {subject}."
    alerts.raise_alert(f"{action}:{subject}"[:100], message, at=at, link=PAGE)
