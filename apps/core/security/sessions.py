"""Which sessions count as signed in. Pages, the API and websockets all ask here."""

import secrets

from django.contrib import auth
from django.contrib.auth.middleware import AuthenticationMiddleware
from django.contrib.auth.models import AnonymousUser
from django.db.models import Exists, OuterRef
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from apps.core.frozen import Frozen
from apps.core.models import User
from apps.core.security.models import Guard, Requirement

STAMP = "guard_stamp"


class Standing(Frozen, frozen=True):
    stamp: str
    has_factor: bool
    needs_factor: bool

    @property
    def must_enrol(self) -> bool:
        return self.needs_factor and not self.has_factor


def standing_of(user: User) -> Standing:
    required = Exists(Requirement.objects.filter(market_role=OuterRef("market_role")))
    stamp, secret, needed = User.objects.values_list("guard__stamp", "guard__secret", required).get(pk=user.pk)
    return Standing(stamp or "", bool(secret), needed)


def visitor_of(request: HttpRequest) -> User | AnonymousUser:
    """A session begun before the user's second factor last changed is nobody's."""
    user = auth.get_user(request)
    if isinstance(user, User):
        standing = standing_of(user)
        if request.session.get(STAMP, "") == standing.stamp and not standing.must_enrol:
            return user
    return AnonymousUser()


def end_all(user: User) -> str:
    """Gives the stamp that a session must hold from now on."""
    stamp = secrets.token_hex(16)
    Guard.objects.update_or_create(user=user, defaults={"stamp": stamp})
    return stamp


def keep(request: HttpRequest, user: User) -> None:
    """Lets the session that ended the user's others go on."""
    if request.session.get(auth.SESSION_KEY) == str(user.pk):
        request.session[STAMP] = standing_of(user).stamp
        auth.update_session_auth_hash(request, user)


class SignedInMiddleware(AuthenticationMiddleware):
    def process_request(self, request: HttpRequest) -> None:
        request.user = SimpleLazyObject(lambda: visitor_of(request))  # type: ignore[assignment]
