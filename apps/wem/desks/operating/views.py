from collections import Counter
from datetime import date, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import alerts, clock
from apps.core.access import allow, operators
from apps.wem.balancing import selectors as balancing
from apps.wem.desks import links
from apps.wem.desks.operating import agenda, missing
from apps.wem.facilities import doors
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.models import FacilityApplication, Status
from apps.wem.facilities.selectors.outages import current_outages
from apps.wem.rules import wem_time

MOST_ALERTS = 10


@allow(operators)
def console(request: HttpRequest) -> HttpResponse:
    at, opening = clock.now(), facilities.opening_date()
    context: dict[str, Any] = {"opening": opening}
    if opening:
        context |= _console(doors.day_asked(request, wem_time.trading_date_at(at)), opening, at)
    return render(request, "wem/desks/console.html", context)


def _console(day: date, opening: date, at: datetime) -> dict[str, Any]:
    steps = [(step, step.status(at)) for step in agenda.steps(day, opening, at)]
    return {
        "day": day,
        "earlier": links.to("wem-console", day - wem_time.DAY),
        "later": links.to("wem-console", day + wem_time.DAY),
        "steps": [(step, status, agenda.TONES[status]) for step, status in steps],
        "counts": dict(Counter(status for _, status in steps)),
        "gaps": missing.gaps(at),
        "has_facilities": bool(facilities.latest_facilities(day)),
        "applications": FacilityApplication.objects.filter(status=Status.REQUESTED).order_by("pk"),
        "outages": current_outages().filter(status=Status.REQUESTED).order_by("start_at", "number"),
        "alerts": alerts.open_alerts().filter(key__startswith="wem")[:MOST_ALERTS],
        "latest_price": balancing.prices().first(),
        "pages": {label: links.to(route) for label, route in links.OPERATOR_PAGES.items()},
    }
