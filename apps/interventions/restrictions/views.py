"""The operator, participants and the public each have a list, and a page for a period."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core import clock, market_time
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of
from apps.interventions.restrictions import selectors
from apps.registration.policies import members_and_operators


@allow(operators)
def desk_list(request: HttpRequest) -> HttpResponse:
    return _list(request, "restriction-desk")


@allow(members_and_operators)
def own_list(request: HttpRequest) -> HttpResponse:
    return _list(request, "restriction-offers")


@allow(anyone)
def public_list(request: HttpRequest) -> HttpResponse:
    return _list(request, "restriction")


@allow(operators)
def desk(request: HttpRequest, pk: int) -> HttpResponse:
    return _with_offers(request, pk, "restrictions/desk.html")


@allow(members_and_operators)
def own(request: HttpRequest, pk: int) -> HttpResponse:
    return _with_offers(request, pk, "restrictions/own.html")


@allow(anyone)
def public(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "restrictions/period.html", _period(pk))


def _list(request: HttpRequest, route: str) -> HttpResponse:
    return render(
        request, "restrictions/list.html", {"page": page_of(request, selectors.restrictions()), "route": route}
    )


def _with_offers(request: HttpRequest, pk: int, template: str) -> HttpResponse:
    user, context = user_of(request), _period(pk)
    offers = selectors.offers_visible_to(user).filter(restriction=pk).select_related("restriction")
    context["offers"] = [(each, selectors.stretches(each)) for each in offers]
    context["units"] = selectors.eligible_units(context["restriction"], user, clock.now())
    return render(request, template, context)


def _period(pk: int) -> dict[str, Any]:
    restriction = get_object_or_404(selectors.restrictions(), pk=pk)
    rows = selectors.half_hours(restriction)
    times = [market_time.show(at) for at in (*(row.start_at for row in rows), restriction.end_at)]
    return {
        "restriction": restriction,
        "is_open": not restriction.is_cancelled and clock.now() < restriction.end_at,
        "half_hours": rows,
        "chart": {
            "times": times,
            "schedule": [row.schedule_mw for row in rows],
            "accepted": [row.accepted_mw for row in rows],
        },
        "schedules": restriction.schedules.order_by("-pk"),
        "determination": restriction.determinations.order_by("pk").last(),
    }
