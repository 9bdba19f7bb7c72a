"""Users and their API tokens."""

import hashlib
import re
import secrets
from collections.abc import Collection
from datetime import datetime, timedelta

from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core import audit, wall_clock
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import ApiToken, User
from apps.core.security import limits, sessions, throttle
from apps.core.security.models import Guard
from apps.core.security.scopes import Scope, cover

USERNAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9.@+_-]{0,59}")
LONGEST_PASSWORD = 200
MOST_TOKENS = 100
USUAL_TOKEN_DAYS = 365
LONGEST_TOKEN_DAYS = 3650


@transaction.atomic
def create_user(username: str, password: str | None, *, market_role: str = "", at: datetime, by: User | None) -> User:
    """With no password, the user can act only through a token."""
    if User.objects.filter(username__iexact=username).exists():
        raise Refused(f'The user name "{username}" is taken.')
    audit.record("user.created", username, at=at, by=by, market_role=market_role)
    return User.objects.create_user(username, password=password, market_role=market_role)


@transaction.atomic
def create_person(username: str, password: str, *, market_role: str = "", at: datetime, by: User | None) -> User:
    """An account whose name and password somebody chose, and which are therefore checked."""
    if problems := account_problems(username, password):
        raise Invalid(problems)
    return create_user(username, password, market_role=market_role, at=at, by=by)


def account_problems(username: str, password: str) -> list[Problem]:
    problems = []
    if not USERNAME.fullmatch(username):
        problems.append(
            Problem("username", "Use up to 60 letters, digits and . @ + _ -, with a letter or digit first.")
        )
    elif User.objects.filter(username__iexact=username).exists():
        problems.append(Problem("username", f'The user name "{username}" is taken.'))
    return problems + _password_problems(password, User(username=username))


@transaction.atomic
def set_password(user: User, password: str, *, at: datetime, by: User | None) -> None:
    """This ends the user's sessions."""
    if problems := _password_problems(password, user):
        raise Invalid(problems)
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record("password.changed", user.username, at=at, by=by)


@transaction.atomic
def reset_password(user: User, password: str, *, at: datetime, by: User | None) -> None:
    """For a password that is forgotten or known to others. Whoever had it may have issued tokens, so those go too."""
    set_password(user, password, at=at, by=by)
    revoke_tokens_of(user, at=at, by=by)


@transaction.atomic
def take_back(user: User, password: str, *, at: datetime, by: User | None) -> None:
    """An administrator's reset. The user's email address, which an intruder may have set, cannot undo it."""
    reset_password(user, password, at=at, by=by)
    Guard.objects.filter(user=user).update(reset_address=None)


def change_password(user: User, old_password: str, password: str, *, at: datetime) -> None:
    confirm_password(user, old_password, field="old_password", at=at)
    set_password(user, password, at=at, by=user)


def confirm_password(user: User, password: str, *, field: str = "own_password", at: datetime) -> None:
    """Call this outside a transaction, or a wrong guess is not counted."""
    counted = limits.of_present_password(user)
    if not throttle.judge("password", counted, lambda: user.check_password(password), subject=user.username, at=at):
        raise Invalid([Problem(field, "That is not your present password.")])


def _password_problems(password: str, user: User) -> list[Problem]:
    if len(password) > LONGEST_PASSWORD:
        return [Problem("password", f"Use at most {LONGEST_PASSWORD} characters.")]
    try:
        validate_password(password, user)
    except ValidationError as error:
        return [Problem("password", message) for message in error.messages]
    return []


@transaction.atomic
def issue_token(
    user: User,
    *,
    name: str = "",
    days: int | None = None,
    scopes: Collection[str] = (),
    through: ApiToken | None = None,
    at: datetime,
    by: User | None,
) -> str:
    """A new token, which cannot be shown again. It lasts for `days` of wall time, and with no scopes is unrestricted.

    One that is asked for `through` another token is no wider than that one, and expires no later.
    """
    if live_tokens().filter(user=user).count() >= MOST_TOKENS:
        raise Refused(f"{user} has {MOST_TOKENS} tokens, which is the limit. Revoke one first.")
    granted, expiry = _scopes_within(scopes, through), _expiry_within(days, through)
    token = f"nw_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(
        user=user, digest=_digest(token), name=name, issued_at=at, expires_on_wall_at=expiry, scopes=granted
    )
    audit.record("token.issued", user.username, at=at, by=by, name=name, scopes=granted, expires_at=expiry)
    return token


def _scopes_within(asked: Collection[str], through: ApiToken | None) -> list[str]:
    held = through.scopes if through else []
    if not set(asked) <= set(Scope.values):
        raise Invalid([Problem("scopes", f"Choose from {', '.join(Scope.values)}.")])
    if not all(cover(held, scope) for scope in asked):
        raise Invalid([Problem("scopes", f"Your token can pass on only its own scopes: {', '.join(held)}.")])
    return [scope for scope in Scope.values if scope in (asked or held)]


def _expiry_within(days: int | None, through: ApiToken | None) -> datetime:
    if days is not None and not 1 <= days <= LONGEST_TOKEN_DAYS:
        raise Invalid([Problem("days", f"A token lasts from 1 to {LONGEST_TOKEN_DAYS:,} days.")])
    expiry = wall_clock.now() + timedelta(days=days or USUAL_TOKEN_DAYS)
    latest = through.expires_on_wall_at if through else None
    if days and latest and expiry > latest:
        raise Invalid([Problem("days", "It would outlast your token. Leave this out to have them expire together.")])
    return min(expiry, latest or expiry)


@transaction.atomic
def revoke_token(token: ApiToken, *, at: datetime, by: User | None) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=at):
        audit.record("token.revoked", token.user.username, at=at, by=by, name=token.name)


def revoke_tokens_of(user: User, *, at: datetime, by: User | None) -> None:
    for token in live_tokens().filter(user=user):
        revoke_token(token, at=at, by=by)


def live_tokens() -> QuerySet[ApiToken]:
    """Those neither revoked nor expired, newest first."""
    unexpired = ApiToken.objects.exclude(expires_on_wall_at__lte=wall_clock.now())
    return unexpired.filter(revoked_at=None).select_related("user").order_by("-id")


def token_presented(token: str) -> ApiToken | None:
    """Notes the use at most once a minute, so that reading seldom waits for a write."""
    found = live_tokens().filter(digest=_digest(token), user__is_active=True).first()
    if found is None or (found.user.is_operator and sessions.standing_of(found.user).must_enrol):
        return None
    minute = wall_clock.now().replace(second=0, microsecond=0)
    if found.used_on_wall_at != minute:
        ApiToken.objects.filter(pk=found.pk).update(used_on_wall_at=minute)
    return found


def user_with_token(token: str) -> User | None:
    """The user as whom a token may read."""
    found = token_presented(token)
    return found.user if found and cover(found.scopes, Scope.READ) else None


def user_with_session(session_key: str | None) -> User | None:
    request = HttpRequest()
    request.session = SessionStore(session_key)
    user = sessions.visitor_of(request)
    return user if isinstance(user, User) else None


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
