"""Lodging and withdrawing default bids."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.bidding import selectors, services
from apps.bidding.filters import BidFilters
from apps.bidding.forms import DefaultForm
from apps.bidding.models import Method
from apps.core import clock, market_time
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_on
from apps.registration import selectors as registration
from apps.registration.policies import members, members_and_operators


@allow(members_and_operators)
def defaults(request: HttpRequest) -> HttpResponse:
    user, now = user_of(request), clock.now()
    open_date = market_time.first_open_trading_date(now)
    units = registration.units_at(now, participants=registration.trading_participant_ids(user))
    form = DefaultForm(units, request.POST or None, initial={"copied_date": open_date, "trading_date": open_date})
    if form.is_valid():
        given = form.cleaned_data
        sender = services.Sender(units[given["duid"]].participant, Method.WEB, now, user)
        with refusal_on(form):
            submission = services.make_default(
                sender, given["duid"], copied_date=given["copied_date"], from_date=given["trading_date"]
            )
            return redirect("submission", submission.pk)
    filters = BidFilters(request.GET, selectors.defaults_visible_to(user, now).defer("ranges"))
    context = {"form": form, "units": units, "open_date": open_date, "filters": filters.form}
    return render(request, "bidding/defaults.html", context | {"page": page_of(request, filters.qs)})


@allow(members)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    user, now = user_of(request), clock.now()
    bid = get_object_or_404(selectors.defaults_visible_to(user, now), pk=pk)
    if request.method == "POST":
        ends_date = services.withdraw_default(bid, at=now, by=user)
        messages.success(request, f"{bid.series.unit_id}'s default bid is withdrawn from {ends_date}.")
        return redirect("default-bids")
    ends_date = max(market_time.first_open_trading_date(now), bid.trading_date)
    earlier = selectors.bids_visible_to(user).filter(series=bid.series, is_default=False, trading_date__lte=ends_date)
    context = {"bid": bid, "ends_date": ends_date, "fallback": earlier.order_by("-trading_date", "-version").first()}
    return render(request, "bidding/withdraw_default.html", context)
