"""A participant's portfolio, and its bids in one auction."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.forms import BaseFormSet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode

from apps.auctions.forms import OrderFormSet
from apps.auctions.models import Auction, Lot, Trade
from apps.auctions.rules.orders import MOST_LINKED, Bid, Book, Offer
from apps.auctions.selectors import access, auctions, eligibility, holdings, portfolios, results
from apps.auctions.services import bidding, participation
from apps.core import clock, rates
from apps.core.access import allow, user_of
from apps.core.errors import Invalid, Refused
from apps.core.pages import refusal_as_message
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators

RECENT_AUCTIONS = 12
Sides = dict[str, "BaseFormSet[Any]"]


@allow(members_and_operators)
def portfolio(request: HttpRequest) -> HttpResponse:
    context, now = _whose(request), clock.now()
    participant = context["participant"]
    if request.method == "POST":
        with refusal_as_message(request):
            if not request.POST.get("declared"):
                raise Refused("Tick the declaration to sign the agreement (NER 3.18.2(g)).")
            participation.sign(participant, at=now, by=user_of(request))
            messages.success(request, "The agreement is signed. You may bid.")
        return _back(request, participant)
    context |= {
        "portfolio": portfolios.portfolio_of(participant),
        "auctions": [(auction, auction.stage_at(now)) for auction in Auction.objects.all()[:RECENT_AUCTIONS]],
        "bars": list(eligibility.bars(participant, now)),
    }
    return render(request, "auctions/portfolio.html", context)


@allow(members_and_operators)
def book(request: HttpRequest, number: int) -> HttpResponse:
    auction, context = get_object_or_404(Auction, pk=number), _whose(request)
    participant, stage = context["participant"], auction.stage_at(clock.now())
    context |= {"auction": auction, "stage": stage}
    if not access.may_unseal(user_of(request), participant, auction):
        return render(request, "auctions/book.html", context | {"is_sealed": True})
    submission, lots = auctions.submission_of(auction, participant), auctions.lots_on_sale(auction)
    free = holdings.free_units(participant, auction)
    sides = _sides(request, submission.book if submission else Book(), lots, free)
    if request.method == "POST" and _act(request, auction, participant, sides):
        return _back(request, participant)
    costs = holdings.mean_costs(participant)
    context |= {
        "submission": submission,
        "based_on": request.POST.get("based_on", submission.version if submission else 0),
        "orders": results.orders_of(submission) if submission else [],
        "trades": Trade.objects.filter(participant=participant, lot__auction=auction).select_related("product"),
        "lots": [(lot, free.get(lot.product_id), costs.get(lot.product_id)) for lot in lots],
        "can_offer": any(lot.product_id in free for lot in lots),
        "can_bid": stage == "open" and context["can_trade"] and not context["standing"].obstacles,
        **sides,
    }
    return render(request, "auctions/book.html", context)


def _whose(request: HttpRequest) -> dict[str, Any]:
    user, now = user_of(request), clock.now()
    participant = access.holder_for(user, request.GET.get("participant"))
    offers = holdings.open_offers(participant) if access.is_member(user, participant) else []
    return {
        "participant": participant,
        "participants": registration.visible_participant_ids(user),
        "can_trade": participant in registration.trading_participant_ids(user),
        "standing": eligibility.standing_of(participant, now),
        "margin_needed": holdings.margin_needed(participant, offers, now),
    }


def _back(request: HttpRequest, participant: str) -> HttpResponse:
    return redirect(f"{request.path}?{urlencode({'participant': participant})}")


def _sides(request: HttpRequest, lodged: Book, lots: Sequence[Lot], free: dict[str, int]) -> Sides:
    bids = [{"products": bid.products, "units": bid.units, "price": bid.price} for bid in lodged.bids]
    offers = [{"products": [offer.product], "units": offer.units, "price": offer.price} for offer in lodged.offers]
    held = [lot for lot in lots if lot.product_id in free]
    return {
        "bids": _rows(request, "bids", bids, lots=lots, most_products=MOST_LINKED),
        "offers": _rows(request, "offers", offers, lots=held, most_products=1),
    }


def _rows(request: HttpRequest, side: str, initial: list[dict[str, Any]], **options: Any) -> "BaseFormSet[Any]":
    if request.POST.get("action") == "submit":
        return OrderFormSet(request.POST, prefix=side, form_kwargs=options)
    return OrderFormSet(initial=initial, prefix=side, form_kwargs=options)


def _act(request: HttpRequest, auction: Auction, participant: str, sides: Sides) -> bool:
    """Says whether it was done. If not, the page shows why."""
    bidding.check_trader(participant, user_of(request))
    with refusal_as_message(request):
        rates.count(request, "lodgements", bidding.MOST_PER_MINUTE)
        if request.POST.get("action") == "withdraw":
            bidding.withdraw(auction, participant, at=clock.now(), by=user_of(request))
            messages.success(request, "Your bids and offers are withdrawn.")
            return True
        if not all(rows.is_valid() for rows in sides.values()):
            raise Refused("Nothing was changed. Correct the rows that are marked.")
        _submit(request, auction, participant, sides)
        messages.success(request, "Your bids and offers are lodged, and sealed until the close.")
        return True
    return False


def _submit(request: HttpRequest, auction: Auction, participant: str, sides: Sides) -> None:
    filled = {side: [row for row in rows if row.cleaned_data] for side, rows in sides.items()}
    bids = tuple(Bid(**row.cleaned_data) for row in filled["bids"])
    given = [row.cleaned_data for row in filled["offers"]]
    offers = tuple(Offer(row["products"][0], row["units"], row["price"]) for row in given)
    seen = request.POST.get("based_on", "")[:9]
    based_on = int(seen) if seen.isdecimal() else None
    try:
        bidding.submit(auction, participant, Book(bids, offers), based_on=based_on, at=clock.now(), by=user_of(request))
    except Invalid as invalid:
        for problem in invalid.problems:
            side, *place = problem.source.split(".")
            if place:
                filled[side][int(place[0])].add_error(None, problem.message)
        causes = " ".join(problem.message for problem in invalid.problems)
        raise Refused(f"Nothing was changed. {causes}") from invalid
