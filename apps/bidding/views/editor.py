"""The bid editor, and the state that its script reads. The editor sends its bid through the API."""

from datetime import date, timedelta
from typing import Any

import msgspec
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import NoReverseMatch, reverse

from apps.bidding import selectors
from apps.bidding.models import Bid, Method
from apps.bidding.rules.bids import CATEGORIES, BidDraft
from apps.bidding.rules.starting_bid import starting_bid
from apps.core import clock, market_time
from apps.core.access import allow, user_of
from apps.core.products import Direction, Service
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators
from apps.registration.rules.units import RegisteredUnit

VERSIONS_SHOWN = 100
REASONS_OFFERED = 10
REASONS_SEARCHED = 200


@allow(members_and_operators)
def editor(request: HttpRequest, trading_date: date, duid: str) -> HttpResponse:
    opened = _Opened(request, trading_date, duid)
    context = {
        "unit": opened.unit,
        "service": opened.service,
        "direction": opened.direction,
        "trading_date": trading_date,
        "day_before": trading_date - timedelta(days=1),
        "day_after": trading_date + timedelta(days=1),
        "gate_closure": market_time.gate_closure(trading_date),
        "is_rebid": opened.in_force is not None and opened.now >= market_time.gate_closure(trading_date),
        "editable": opened.editable,
        "in_force": opened.in_force,
        "shown": opened.shown,
        "file_kinds": ("csv", "xlsx", "json", "zip"),
        "categories": CATEGORIES,
        "editor": opened.state(),
    }
    return render(request, "bidding/editor.html", context)


@allow(members_and_operators)
def state(request: HttpRequest, trading_date: date, duid: str) -> HttpResponse:
    """What the editor starts from, as JSON; or nothing, if the version `known` is still the one in force."""
    opened = _Opened(request, trading_date, duid)
    if request.GET.get("known") == str(opened.in_force.pk if opened.in_force else 0):
        return HttpResponse(status=204)
    return JsonResponse(opened.state())


class _Opened:
    """The unit, service, side and version that a request names."""

    def __init__(self, request: HttpRequest, trading_date: date, duid: str) -> None:
        self.user, self.now, self.trading_date = user_of(request), clock.now(), trading_date
        self.unit, self.is_held = self._unit(duid)
        self.service, self.direction = _chosen_product(request, self.unit)
        series = {"series__unit": duid, "series__service": self.service, "series__direction": self.direction}
        self.bids = selectors.bids_visible_to(self.user).filter(**series)
        in_force = selectors.in_force_visible_to(self.user, trading_date, self.now, duids=[duid])
        self.in_force = in_force.filter(**series).first()
        self.shown = self._version(request.GET.get("bid", "")) or self.in_force

    @property
    def editable(self) -> bool:
        may_bid = self.unit.participant in registration.trading_participant_ids(self.user)
        return may_bid and self.is_held and self.trading_date >= market_time.trading_date_at(self.now)

    def state(self) -> dict[str, Any]:
        """`bid` is the version shown, and `base` the one in force that changes are measured from."""
        unit = self.unit
        return {
            "unit": {
                "participant": unit.participant,
                "region": unit.region,
                "kind": unit.kind,
                "loss_factor": float(unit.loss_factors.of(self.direction)),
                "capacity_mw": unit.capability.capacity_mw(self.direction),
            },
            "directions": unit.directions(self.service),
            "day_start": market_time.trading_day_start(self.trading_date),
            "gate_closure": market_time.gate_closure(self.trading_date),
            "editable": self.editable,
            "bid": _as_json(self._draft(self.shown)),
            "base": _as_json(self._draft(self.in_force)),
            "in_force": _summary(self.in_force) if self.in_force else None,
            "versions": [_summary(bid) for bid in self._versions()],
            "recent_reasons": self._recent_reasons(),
            "urls": self._urls(),
        }

    def _unit(self, duid: str) -> tuple[RegisteredUnit, bool]:
        """The unit as held at some time that day, or else as it was when the user's own bid for it was sent."""
        participants = registration.visible_participant_ids(self.user)
        day = self.trading_date
        for at in (max(self.now, market_time.trading_day_start(day)), market_time.last_interval_start(day)):
            if at >= self.now and (unit := registration.units_at(at, participants=participants).get(duid)):
                return unit, True
        sent = selectors.bids_visible_to(self.user).filter(series__unit=duid, trading_date__lte=day).first()
        if sent is None:
            raise Http404
        sent_for_at = max(sent.submission.submitted_at, market_time.trading_day_start(sent.trading_date))
        return registration.unit_visible_to(self.user, duid, sent_for_at), False

    def _version(self, chosen: str) -> Bid | None:
        return self.bids.filter(pk=chosen).first() if chosen.isdecimal() and len(chosen) < 19 else None

    def _draft(self, bid: Bid | None) -> BidDraft:
        if bid is None:
            return starting_bid(self.unit, self.trading_date, self.service, self.direction)
        return bid.as_draft(self.trading_date)

    def _versions(self) -> list[Bid]:
        """The day's versions, newest first, then the last bid for an earlier day that was sent before them."""
        bids = self.bids.defer("ranges")
        versions = list(bids.filter(trading_date=self.trading_date)[:VERSIONS_SHOWN])
        if self.in_force and self.in_force not in versions:
            return [self.in_force, *versions]
        if not versions:
            return []
        earlier = bids.filter(trading_date__lt=self.trading_date, pk__lt=versions[-1].pk)
        return [*versions, *earlier.order_by("-trading_date", "-version")[:1]]

    def _recent_reasons(self) -> list[str]:
        """What the participant's people have lately given, for any unit."""
        bids = selectors.bids_visible_to(self.user).exclude(reason="")
        typed = bids.filter(submission__participant=self.unit.participant, submission__method=Method.WEB)
        return list(dict.fromkeys(typed.values_list("reason", flat=True)[:REASONS_SEARCHED]))[:REASONS_OFFERED]

    def _urls(self) -> dict[str, str | None]:
        this_bid = [self.trading_date, self.unit.duid]
        return {
            "editor": reverse("bid-editor", args=this_bid),
            "state": reverse("bid-state", args=this_bid),
            "prices": reverse("api-prices" if self.service == Service.ENERGY else "api-fcas-prices"),
            "instructions": reverse("api-instructions"),
            "predispatch": _route_if_any("api-predispatch"),
        }


def _chosen_product(request: HttpRequest, unit: RegisteredUnit) -> tuple[Service, Direction]:
    for service, direction in unit.products():
        if request.GET.get("service", service) == service and request.GET.get("direction", direction) == direction:
            return service, direction
    raise Http404


def _as_json(draft: BidDraft) -> dict[str, Any]:
    return {**msgspec.to_builtins(draft), "prices": [float(price) for price in draft.prices]}


def _summary(bid: Bid) -> dict[str, Any]:
    submission = bid.submission
    return {
        "id": bid.pk,
        "version": bid.version,
        "trading_date": bid.trading_date,
        "submitted_at": submission.submitted_at,
        "by": submission.submitted_by.username if submission.submitted_by else submission.get_method_display(),
        "reason": bid.reason,
    }


def _route_if_any(name: str) -> str | None:
    try:
        return reverse(name)
    except NoReverseMatch:
        return None
