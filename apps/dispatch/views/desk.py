"""The trader's desk."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from apps.bidding.rules.bids import CATEGORIES
from apps.core import clock, market_time
from apps.core.access import allow, user_of
from apps.dispatch.selectors import conformance, runs
from apps.dispatch.selectors import desk as selectors
from apps.registration import selectors as registration
from apps.registration.policies import members


@allow(members)
def desk(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    participants = {each.pk: each for each in registration.participants_of(request.user)}
    participant = participants.get(request.GET.get("participant") or next(iter(participants)))
    if participant is None:
        raise Http404
    positions = selectors.positions(participant.pk, now)
    today = market_time.trading_date_of(market_time.interval_containing(now) + market_time.INTERVAL)
    open_date = market_time.first_open_trading_date(now)
    context = {
        "participant": participant,
        "participants": participants.values(),
        "positions": positions,
        "interval_end": runs.last_interval_end(),
        "net_target_mw": sum(position.net_target_mw for position in positions),
        "fcas_mw": sum(position.fcas_mw for position in positions),
        "dollars_per_hour": sum(position.dollars_per_hour or 0 for position in positions),
        "today": today,
        "departures": conformance.departures_visible_to(user_of(request)).filter(
            participant=participant, ended_at=None
        ),
        "categories": CATEGORIES,
        "open_date": open_date,
        "gate_closure": market_time.gate_closure(open_date),
        "recent_targets": selectors.recent_targets(participant.pk, [position.unit for position in positions]),
    }
    return render(request, "dispatch/desk.html", context)
