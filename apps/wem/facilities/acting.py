from typing import Any

from django.http import HttpRequest
from rest_framework.request import Request

from apps.core import clock, rates
from apps.core.access import user_of

ENTRIES_PER_MINUTE = 300


def acting(request: HttpRequest | Request) -> dict[str, Any]:
    """Counts an entry against the user's limit, and gives a service its `at` and `by`."""
    rates.count(request, "WEM-entries", ENTRIES_PER_MINUTE)
    return {"at": clock.now(), "by": user_of(request)}
