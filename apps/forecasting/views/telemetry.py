"""The state of telemetry."""

from collections import Counter

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of
from apps.forecasting import selectors
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def telemetry(request: HttpRequest) -> HttpResponse:
    statuses = selectors.telemetry_status(user_of(request), clock.now())
    search = request.GET.get("search", "").strip()
    matching = [status for status in statuses if search.lower() in status.subject.lower()]
    counts = Counter(status.freshness.value for status in statuses)
    context = {"page": page_of(request, matching), "counts": dict(counts), "search": search}
    return render(request, "forecasting/telemetry.html", context)
