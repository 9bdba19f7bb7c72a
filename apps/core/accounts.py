"""Users and their API tokens."""

import hashlib
import secrets
from datetime import datetime

from django.contrib import auth
from django.contrib.sessions.backends.db import SessionStore
from django.db import transaction
from django.http import HttpRequest

from apps.core import audit
from apps.core.errors import Refused
from apps.core.models import ApiToken, User


@transaction.atomic
def create_user(username: str, password: str | None, *, market_role: str = "", at: datetime, by: User | None) -> User:
    """With no password, the user can act only through a token."""
    if User.objects.filter(username__iexact=username).exists():
        raise Refused(f'The user name "{username}" is taken.')
    audit.record("user.created", username, at=at, by=by, market_role=market_role)
    return User.objects.create_user(username, password=password, market_role=market_role)


@transaction.atomic
def issue_token(user: User, *, at: datetime, by: User | None) -> str:
    """A new token, which cannot be shown again."""
    token = f"nw_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, digest=_digest(token), issued_at=at)
    audit.record("token.issued", user.username, at=at, by=by)
    return token


def user_with_token(token: str) -> User | None:
    return User.objects.filter(tokens__digest=_digest(token), is_active=True).first()


def user_with_session(session_key: str | None) -> User | None:
    request = HttpRequest()
    request.session = SessionStore(session_key)
    user = auth.get_user(request)
    return user if isinstance(user, User) else None


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
