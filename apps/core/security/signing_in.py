"""The steps of signing in. Between the password and the second factor, a session is not signed in at all."""

from datetime import datetime, timedelta

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare, salted_hmac

from apps.core import audit, wall_clock
from apps.core.errors import Refused
from apps.core.models import User
from apps.core.security import limits, sessions, throttle

HALFWAY = "halfway"
HALFWAY_MINUTES = 10
BROWSER_COOKIE = "known_browser"


def address_of(request: HttpRequest) -> str:
    return request.META.get("REMOTE_ADDR", "")


def user_with_password(request: HttpRequest, username: str, password: str, *, at: datetime) -> User:
    """Answers alike, and is limited alike, whether or not there is such a user."""
    user, address = User.objects.filter(username=username).first(), address_of(request)
    is_known = user and constant_time_compare(request.COOKIES.get(BROWSER_COOKIE, ""), _browser_mark(user))
    counted = limits.of_known_browsers(user) if user and is_known else limits.of_strangers(username, user, address)

    def is_right() -> bool:
        nonlocal user
        user = auth.authenticate(request, username=username, password=password)
        return user is not None

    subject = username if user else "(no such user)"
    if not throttle.judge("password", counted, is_right, subject=subject, address=address, at=at) or user is None:
        raise Refused("Please enter a correct username and password. Both are case-sensitive.")
    return user


def pause(request: HttpRequest, user: User, stamp: str, destination: str) -> None:
    """Notes that the password was right."""
    request.session.flush()
    request.session[HALFWAY] = {
        "user": user.pk,
        "password": user.get_session_auth_hash(),
        "stamp": stamp,
        "until": (wall_clock.now() + timedelta(minutes=HALFWAY_MINUTES)).timestamp(),
        "destination": destination,
    }


def user_halfway(request: HttpRequest) -> User | None:
    """Whoever gave the right password a moment ago, if neither it nor their second factor has changed since."""
    halfway = request.session.get(HALFWAY)
    if not halfway or wall_clock.now().timestamp() > halfway["until"]:
        return None
    user = User.objects.filter(pk=halfway["user"], is_active=True).first()
    if user is None or halfway["password"] != user.get_session_auth_hash():
        return None
    return user if halfway["stamp"] == sessions.standing_of(user).stamp else None


def finish(request: HttpRequest, user: User, stamp: str, *, at: datetime) -> None:
    request.session.flush()
    auth.login(request, user)
    request.session[sessions.STAMP] = stamp
    audit.record("user.signed_in", user.username, at=at, by=user, address=address_of(request))


def remembering_browser(response: HttpResponse, user: User) -> HttpResponse:
    """The cookie lets nobody in. It only has this browser's wrong passwords counted apart from strangers'."""
    response.set_cookie(
        BROWSER_COOKIE,
        _browser_mark(user),
        max_age=timedelta(days=365),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def _browser_mark(user: User) -> str:
    return salted_hmac(BROWSER_COOKIE, f"{user.pk}:{user.password}", algorithm="sha256").hexdigest()
