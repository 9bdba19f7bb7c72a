"""The bid editor, which sends its bid through the API."""

from datetime import date, timedelta
from typing import Any

import msgspec
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from apps.bidding import selectors
from apps.bidding.models import Bid
from apps.bidding.rules.starting_bid import starting_bid
from apps.core import clock, market_time
from apps.core.access import allow, user_of
from apps.core.products import Direction, Service
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators
from apps.registration.rules.units import RegisteredUnit

VERSIONS_SHOWN = 20


@allow(members_and_operators)
def editor(request: HttpRequest, trading_date: date, duid: str) -> HttpResponse:
    user, now = user_of(request), clock.now()
    unit = registration.unit_visible_to(user, duid, max(now, market_time.trading_day_start(trading_date)))
    service, direction = _chosen_product(request, unit)
    series = {"series__unit": duid, "series__service": service, "series__direction": direction}
    own_bids = selectors.bids_visible_to(user).filter(**series)
    in_force = own_bids.filter(pk__in=selectors.bids_in_force(trading_date, duids=[duid]).values("pk")).first()
    shown = _chosen_version(request, own_bids) or in_force
    may_bid = unit.participant in registration.trading_participant_ids(user)
    context = {
        "unit": unit,
        "service": service,
        "direction": direction,
        "trading_date": trading_date,
        "day_before": trading_date - timedelta(days=1),
        "day_after": trading_date + timedelta(days=1),
        "gate_closure": market_time.gate_closure(trading_date),
        "is_rebid": in_force is not None and now >= market_time.gate_closure(trading_date),
        "editable": may_bid and trading_date >= market_time.trading_date_at(now),
        "in_force": in_force,
        "shown": shown,
        "versions": own_bids.filter(trading_date=trading_date).defer("ranges")[:VERSIONS_SHOWN],
    }
    draft = shown.as_draft() if shown else starting_bid(unit, trading_date, service, direction)
    draft = msgspec.structs.replace(draft, trading_date=trading_date, based_on=in_force.pk if in_force else None)
    context["editor"] = {
        "participant": unit.participant,
        "bid": msgspec.to_builtins(draft),
        "day_start": market_time.trading_day_start(trading_date),
        "is_rebid": context["is_rebid"],
        "editable": context["editable"],
    }
    return render(request, "bidding/editor.html", context)


def _chosen_product(request: HttpRequest, unit: RegisteredUnit) -> tuple[Service, Direction]:
    for service, direction in unit.products():
        if request.GET.get("service", service) == service and request.GET.get("direction", direction) == direction:
            return service, direction
    raise Http404


def _chosen_version(request: HttpRequest, bids: Any) -> Bid | None:
    chosen = request.GET.get("bid", "")
    return bids.filter(pk=chosen).first() if chosen.isdecimal() and len(chosen) < 19 else None
