"""Who may reach a page or an endpoint. One that states no policy is closed to everyone."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from rest_framework.request import Request
from rest_framework.views import APIView

from apps.core.errors import Refused
from apps.core.models import MarketRole, User

Visitor = User | AnonymousUser
Policy = Callable[[Visitor], bool]
ViewT = TypeVar("ViewT")


def anyone(visitor: Visitor) -> bool:
    return True


def nobody(visitor: Visitor) -> bool:
    return False


def signed_in(visitor: Visitor) -> bool:
    return visitor.is_authenticated


def operators(visitor: Visitor) -> bool:
    return isinstance(visitor, User) and visitor.is_operator


def overseers(visitor: Visitor) -> bool:
    """The operator and the regulator, from whom no participant's bids or targets are hidden."""
    return isinstance(visitor, User) and visitor.market_role in (MarketRole.OPERATOR, MarketRole.REGULATOR)


def allow(policy: Policy) -> Callable[[ViewT], ViewT]:
    """States the policy of a view function or an API view class."""

    def decorate(view: Any) -> Any:
        view.policy = staticmethod(policy) if isinstance(view, type) else policy
        return view

    return decorate


def policy_of(view: object) -> Policy:
    return getattr(view, "policy", nobody)


def user_of(request: HttpRequest | Request) -> User:
    """The signed-in user, in a view whose policy demands one."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


class AccessMiddleware(MiddlewareMixin):
    """Applies each page's policy. API views apply theirs after reading the token (`PolicyPermission`)."""

    def process_view(self, request: HttpRequest, view: Any, args: Any, kwargs: Any) -> HttpResponse | None:
        if issubclass(getattr(view, "cls", object), APIView) or policy_of(view)(request.user):
            return None
        if request.user.is_authenticated:
            raise PermissionDenied
        return redirect_to_login(request.get_full_path())

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """A refusal that a page did not show in place gets a page of its own."""
        if isinstance(error, Refused):
            return render(request, "core/refused.html", {"refusal": error}, status=error.status)
        return None
