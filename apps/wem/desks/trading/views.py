from datetime import date, datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock
from apps.core.access import allow
from apps.registration.policies import members
from apps.wem.balancing import selectors as balancing
from apps.wem.desks import links, selectors
from apps.wem.desks.trading import attention, deadlines, position
from apps.wem.facilities import doors
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.statements import selectors as statements


@allow(members)
def desk(request: HttpRequest) -> HttpResponse:
    at, opening = clock.now(), facilities.opening_date()
    participant = selectors.chosen_participant(request.user, request.GET.get("participant"), at)
    context: dict[str, Any] = {"participant": participant, "opening": opening}
    if participant and opening:
        context["participants"] = selectors.participants_in_wem(request.user, at)
        context |= _desk(participant.pk, max(wem_time.trading_date_at(at), opening), doors.day_asked(request), at)
    return render(request, "wem/desks/desk.html", context)


def _desk(participant: str, today: date, day: date, at: datetime) -> dict[str, Any]:
    """`day` is the one whose position is shown."""
    expected = balancing.forecast_quantities([participant])
    rows, now = position.intervals(participant, day, expected), wem_time.interval_at(at)
    series = ("net_contract_mwh", "stem_price", "price", "forecast_price")
    return {
        "matters": attention.matters(participant, at),
        "deadlines": deadlines.deadlines(participant, at),
        "interval_start": now,
        "plant": position.plant(participant, today, at, expected),
        "starts_ahead": position.starts_ahead(today, at),
        "latest_price": balancing.prices().first(),
        "forecast": next((each for each in balancing.latest_forecasts() if each.interval_start > now), None),
        "statement": statements.statements().filter(participant=participant).first(),
        "day": day,
        "earlier": links.to("wem-desk", day - wem_time.DAY, participant=participant),
        "later": links.to("wem-desk", day + wem_time.DAY, participant=participant),
        "codes": balancing.codes_of([participant], day),
        "rows": rows,
        "net_contract_mwh": sum(row.net_contract_mwh for row in rows),
        "chart": {name: [getattr(row, name) for row in rows] for name in series},
        "pages": {label: links.to(route, participant=participant) for label, route in links.DESK_PAGES.items()},
    }
