"""Intervention events and their reports, for anyone."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core.access import allow, anyone
from apps.core.pages import page_of
from apps.interventions.directions import selectors
from apps.interventions.directions.reports import HEADINGS


@allow(anyone)
def events(request: HttpRequest) -> HttpResponse:
    context = {"page": page_of(request, selectors.events()), "event_route": "intervention-event"}
    return render(request, "directions/events.html", context)


@allow(anyone)
def event(request: HttpRequest, event_id: int) -> HttpResponse:
    shown = get_object_or_404(selectors.events(), pk=event_id)
    report, pairs = selectors.published_report(shown), selectors.price_pairs(shown)
    region = request.GET.get("region", shown.region_id)
    prices = [pair for pair in pairs if pair.region == region]
    context = {
        "event": shown,
        "steps": selectors.public_steps(shown),
        "report": report,
        "sections": [(heading, report.sections[key]) for key, heading in HEADINGS.items()] if report else [],
        "regions": sorted({pair.region for pair in pairs}),
        "shown_region": region,
        "prices": prices,
        "chart": [pair._asdict() for pair in prices],
    }
    return render(request, "directions/event.html", context)
