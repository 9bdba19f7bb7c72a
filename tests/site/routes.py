"""Every route, and an address for each in the market of `tests.markets`."""

import re

from django.urls import URLResolver, get_resolver
from rest_framework.views import APIView

EXAMPLES = {
    "day": "2025-01-02",
    "interval": "202501021005",
    "path": "COAL",
    "balancing_start": "202501020800",
    "case": "202501021005",
    "int": "999999",
    "str": "NORTH",
    "slug": "north",
    "uuid": "00000000-0000-0000-0000-000000000000",
}


def routes(patterns=None, prefix=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), getattr(pattern.callback, "cls", pattern.callback)


def address(route):
    return "/" + re.sub(r"<(\w+):\w+>", lambda match: EXAMPLES[match[1]], route)


def is_turned_away(response):
    return response.status_code in (401, 403) or response.get("Location", "").startswith("/sign-in/")


def is_api(view):
    return isinstance(view, type) and issubclass(view, APIView)


def lift_rate_limits(monkeypatch):
    """Or they would end a walk early."""
    monkeypatch.setattr(APIView, "check_throttles", lambda view, request: None)
    monkeypatch.setattr("apps.core.rates.count", lambda *arguments, **options: None)
