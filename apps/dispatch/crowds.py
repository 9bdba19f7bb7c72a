"""Lets the many visitors to a public page share one making of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import wraps
from threading import Lock
from time import monotonic

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from apps.dispatch.selectors import runs

View = Callable[[HttpRequest], HttpResponse]


@dataclass
class Copy:
    content: bytes = b""
    interval_end: object = None
    good_until: float = 0.0
    turn: Lock = field(default_factory=Lock)


def shared_briefly(view: View) -> View:
    """Only among visitors with no session, at the page's plain address, and never past a new price."""
    copy = Copy()

    @wraps(view)
    def shared(request: HttpRequest) -> HttpResponse:
        has_own_state = {settings.SESSION_COOKIE_NAME, "messages"} & request.COOKIES.keys()
        if not settings.SHARED_PAGE_SECONDS or request.method != "GET" or request.GET or has_own_state:
            return view(request)
        interval_end = runs.last_interval_end()
        with copy.turn:
            if copy.interval_end == interval_end and monotonic() < copy.good_until:
                return HttpResponse(copy.content)
            response = view(request)
            if response.status_code == 200 and not request.META.get("CSRF_COOKIE_NEEDS_UPDATE"):
                copy.content, copy.interval_end = response.content, interval_end
                copy.good_until = monotonic() + settings.SHARED_PAGE_SECONDS
            return response

    return shared
