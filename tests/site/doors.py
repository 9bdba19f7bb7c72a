"""Asks whether a caller is let in to a view or a socket, without running what lies behind."""

import copy
import functools

from asgiref.sync import async_to_sync
from asgiref.testing import ApplicationCommunicator
from django.conf import settings as site
from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.test import Client, RequestFactory
from django.utils.deprecation import MiddlewareMixin
from rest_framework.exceptions import APIException
from rest_framework.views import APIView

from apps.core import accounts
from apps.core.access import AccessMiddleware, policy_of
from apps.core.models import User
from nemweb.asgi import application
from tests.markets import SET_UP
from tests.site.routes import address, is_api, is_turned_away, lift_rate_limits, routes

METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PUT", "PATCH", "DELETE")
LET_IN = 226  # a real status, as AEMO's calls look up its name, and one that no view gives
HOOKS = ("dispatch", "initial", "get_authenticators", "get_permissions", "check_permissions")
ACCESS = AccessMiddleware(HttpResponse)


class LetIn(APIException):
    status_code = LET_IN


class StopAtTheDoor(MiddlewareMixin):
    def process_view(self, request, view, args, kwargs):
        return None if is_api(getattr(view, "cls", None)) else HttpResponse(status=LET_IN)


def stop_at_the_door(monkeypatch, settings):
    """Whoever passes every check gets `LET_IN`, in place of the view's answer."""
    check = APIView.initial

    def initial(view, request, *args, **kwargs):
        check(view, request, *args, **kwargs)
        raise LetIn

    monkeypatch.setattr(APIView, "initial", initial)
    settings.MIDDLEWARE = [*settings.MIDDLEWARE, f"{__name__}.StopAtTheDoor"]
    lift_rate_limits(monkeypatch)


def remember_answers(monkeypatch):
    """No role changes during a test, so each policy need ask the database only once about each user."""
    remembered = functools.cache(functools.cache)
    for view, policy in {view: policy_of(view) for _, view in routes()}.items():
        monkeypatch.setattr(view, "policy", staticmethod(remembered(policy)) if is_api(view) else remembered(policy))


def methods_of(view):
    """Those that an endpoint answers. A page may answer any."""
    if not is_api(view):
        return METHODS
    return [method for method in METHODS if method not in ("HEAD", "OPTIONS") and hasattr(view, method.lower())]


def kind_of(view):
    """Views of one kind are guarded by the very same code."""
    if not is_api(view):
        return policy_of(view)
    hooks = [getattr(view, name) for name in HOOKS]
    return policy_of(view), *view.authentication_classes, *view.permission_classes, *hooks


def callers(usernames):
    signed_in = [Caller(name, by) for name in sorted(usernames - {None}) for by in ("session", "token")]
    return [Caller(None, "nothing"), *signed_in]


class Caller:
    def __init__(self, username, by):
        self.username, self.by = username, by
        self.headers = {"host": "testserver", "origin": "http://testserver"}
        self.session_user = AnonymousUser()
        if by == "token":
            token = accounts.issue_token(User.objects.get(username=username), **SET_UP)
            self.headers["authorization"] = f"Bearer {token}"
        self.client = Client(headers=self.headers)
        if by == "session":
            self.session_user = User.objects.get(username=username)
            self.client.force_login(self.session_user)
            self.headers["cookie"] = f"{site.SESSION_COOKIE_NAME}={self.client.session.session_key}"
        self.requests = {method: self._request(method) for method in METHODS}

    def __repr__(self):
        return f"{self.username} by {self.by}"

    def _request(self, method):
        request = RequestFactory().generic(method, "/", headers=self.headers)
        request.user, request.session = self.session_user, self.client.session
        request._dont_enforce_csrf_checks = True
        return request

    def knock(self, method, route, view):
        """Goes straight to the view's own door, which is many times quicker than through the middleware."""
        request = self.requests[method]
        request.path = request.path_info = _address(route)
        if is_api(view):
            response = view().dispatch(copy.copy(request))
            assert response.status_code == LET_IN or is_turned_away(response), (method, route, self)
            return response.status_code == LET_IN
        try:
            return ACCESS.process_view(request, view, (), {}) is None
        except PermissionDenied:
            return False

    def connects_to(self, route):
        return async_to_sync(self._connects_to)(route)

    async def _connects_to(self, route):
        headers = [(name.encode(), value.encode()) for name, value in self.headers.items()]
        scope = {"type": "websocket", "path": f"/{route}", "query_string": b"", "headers": headers}
        socket = ApplicationCommunicator(application, scope)
        await socket.send_input({"type": "websocket.connect"})
        answer = await socket.receive_output(30)
        await socket.send_input({"type": "websocket.disconnect", "code": 1000})
        await socket.wait(30)
        return answer["type"] == "websocket.accept"


_address = functools.cache(address)
