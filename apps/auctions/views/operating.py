"""The operator's pages. None of them reads a sealed bid."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.db.models import Max
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.auctions import forms
from apps.auctions.models import Auction, Product
from apps.auctions.rules.products import quarters_on_sale
from apps.auctions.selectors import auctions, eligibility, holdings
from apps.auctions.services import announcing, participation
from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.billing_time import DAY, day_at
from apps.core.errors import Refused
from apps.core.frozen import Frozen
from apps.core.pages import page_of, refusal_on

USUAL_FEE_PERCENT = Decimal("0.50")


class Act(Frozen, frozen=True):
    service: Callable[..., None]
    form: type[Form]
    title: str
    effect: str
    is_final: bool = False


ACTS = {
    "margin": Act(
        participation.record_margin, forms.MarginForm, "Record margin", "Margin backs offers to sell below cost."
    ),
    "exclude": Act(
        participation.exclude, forms.ExclusionForm, "Exclude", "It keeps its units, but may neither bid nor offer."
    ),
    "readmit": Act(participation.readmit, forms.ParticipantForm, "Readmit", "Its exclusions end now."),
    "terminate": Act(
        participation.terminate,
        forms.TerminationForm,
        "Terminate an agreement",
        "Its bids lapse, it forfeits its units from midnight, and its margin goes towards what it owes.",
        is_final=True,
    ),
    "cancel": Act(
        announcing.cancel,
        forms.CancellationForm,
        "Cancel an auction",
        "Nothing is sold, its bids stay sealed, and a notice is published.",
        is_final=True,
    ),
    "suspend": Act(
        announcing.suspend,
        forms.SuspensionForm,
        "Suspend a direction",
        "No auction that closes in the period sells its units, and a notice is published.",
    ),
    "resume": Act(announcing.resume, forms.ResumptionForm, "Resume a direction", "A notice is published."),
}


@allow(operators)
def overview(request: HttpRequest) -> HttpResponse:
    page, now = page_of(request, Auction.objects.prefetch_related("lots")), clock.now()
    context = {
        "page": page,
        "auctions": [(auction, auction.stage_at(now)) for auction in page],
        "register": eligibility.register(now),
        "suspensions": auctions.suspensions_at(now),
        "acts": ACTS,
    }
    return render(request, "auctions/operating.html", context)


@allow(operators)
def act(request: HttpRequest, name: str) -> HttpResponse:
    if name not in ACTS:
        raise Http404
    chosen = ACTS[name]
    form = chosen.form(request.POST or None, initial={"participant": request.GET.get("participant")})
    context: dict[str, Any] = {"act": chosen, "form": form}
    if form.is_valid() and chosen.is_final and "confirm" not in request.POST:
        context["is_confirming"] = True
        if participant := form.cleaned_data.get("participant"):
            context["loss"] = {"units": holdings.units_held(participant), "margin": holdings.margin_lodged(participant)}
    elif form.is_valid():
        with refusal_on(form):
            chosen.service(**form.cleaned_data, at=clock.now(), by=user_of(request))
            messages.success(request, f"Done. {chosen.effect}")
            return redirect("operate-auctions")
    return render(request, "auctions/act.html", context)


@allow(operators)
def announce(request: HttpRequest) -> HttpResponse:
    now, last = clock.now(), Auction.objects.aggregate(tranche=Max("tranche"))["tranche"] or 0
    initial = {"tranche": last + 1, "closes_at": now + DAY, "fee_percent": USUAL_FEE_PERCENT}
    form, products = forms.AnnouncementForm(request.POST or None, initial=initial), _products(now)
    rows = forms.LotFormSet(request.POST or None, initial=products)
    if form.is_valid():
        with refusal_on(form):
            if not rows.is_valid():
                raise Refused("Correct the products that are marked.")
            lots = [terms for row in rows if (terms := row.terms())]
            given: dict[str, Any] = form.cleaned_data | {"opens_at": form.cleaned_data["opens_at"] or now}
            auction = announcing.announce(**given, lots=lots, at=now, by=user_of(request))
            return redirect("auction-result", auction.pk)
    return render(request, "auctions/announce.html", {"form": form, "rows": rows})


def _products(at: datetime) -> list[dict[str, Any]]:
    """Every product that could be sold, with what is known of it."""
    known = {(each.exporter_id, each.importer_id, each.quarter): each for each in Product.objects.all()}
    rows, directions = [], auctions.directions()
    for quarter in quarters_on_sale(day_at(at), sandbox=clock.state().sandbox):
        for exporter, importer in directions:
            row: dict[str, Any] = {"exporter": exporter, "importer": importer, "quarter": quarter}
            if product := known.get((exporter, importer, quarter)):
                row |= {"total_units": product.units, "unissued": auctions.unissued_units(product)}
            rows.append(row)
    return rows
