"""Users and their API tokens."""

import hashlib
import re
import secrets
from datetime import datetime, timedelta

from django.contrib import auth
from django.contrib.auth.password_validation import validate_password
from django.contrib.sessions.backends.db import SessionStore
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core import audit, wall_clock
from apps.core.errors import Invalid, Problem, Refused
from apps.core.models import ApiToken, User

USERNAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9.@+_-]{0,59}")
LONGEST_PASSWORD = 200
MOST_TOKENS = 100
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


def change_password(user: User, old_password: str, password: str, *, at: datetime) -> None:
    if not user.check_password(old_password):
        raise Invalid([Problem("old_password", "That is not your present password.")])
    set_password(user, password, at=at, by=user)


def _password_problems(password: str, user: User) -> list[Problem]:
    if len(password) > LONGEST_PASSWORD:
        return [Problem("password", f"Use at most {LONGEST_PASSWORD} characters.")]
    try:
        validate_password(password, user)
    except ValidationError as error:
        return [Problem("password", message) for message in error.messages]
    return []


@transaction.atomic
def issue_token(user: User, *, name: str = "", days: int | None = None, at: datetime, by: User | None) -> str:
    """A new token, which cannot be shown again. It lasts for `days` of wall time, or until it is revoked."""
    if days is not None and not 1 <= days <= LONGEST_TOKEN_DAYS:
        raise Invalid([Problem("days", f"A token lasts from 1 to {LONGEST_TOKEN_DAYS:,} days.")])
    if live_tokens().filter(user=user).count() >= MOST_TOKENS:
        raise Refused(f"{user} has {MOST_TOKENS} tokens, which is the limit. Revoke one first.")
    expiry = wall_clock.now() + timedelta(days=days) if days else None
    token = f"nw_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, digest=_digest(token), name=name, issued_at=at, expires_on_wall_at=expiry)
    audit.record("token.issued", user.username, at=at, by=by, name=name)
    return token


@transaction.atomic
def revoke_token(token: ApiToken, *, at: datetime, by: User | None) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=at):
        audit.record("token.revoked", token.user.username, at=at, by=by, name=token.name)


def live_tokens() -> QuerySet[ApiToken]:
    """Those neither revoked nor expired, newest first."""
    unexpired = ApiToken.objects.exclude(expires_on_wall_at__lte=wall_clock.now())
    return unexpired.filter(revoked_at=None).select_related("user").order_by("-id")


def user_with_token(token: str) -> User | None:
    """Notes the use at most once a minute, so that reading seldom waits for a write."""
    found = live_tokens().filter(digest=_digest(token), user__is_active=True).first()
    if found is None:
        return None
    minute = wall_clock.now().replace(second=0, microsecond=0)
    if found.used_on_wall_at != minute:
        ApiToken.objects.filter(pk=found.pk).update(used_on_wall_at=minute)
    return found.user


def user_with_session(session_key: str | None) -> User | None:
    request = HttpRequest()
    request.session = SessionStore(session_key)
    user = auth.get_user(request)
    return user if isinstance(user, User) else None


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
