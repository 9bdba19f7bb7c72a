"""The history of a participant's bids."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.bidding import selectors
from apps.bidding.filters import BidFilters
from apps.core.access import allow, user_of
from apps.core.pages import page_of
from apps.registration.policies import members


@allow(members)
def history(request: HttpRequest) -> HttpResponse:
    filters = BidFilters(request.GET, selectors.bids_visible_to(user_of(request)).defer("ranges"))
    return render(request, "bidding/history.html", {"filters": filters.form, "page": page_of(request, filters.qs)})
