"""The operator's pages: each day's balance, and who has each region's residues."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.billing_time import day_at, day_start
from apps.core.pages import page_of, refusal_on
from apps.dispatch.selectors.equipment import provider_ids
from apps.network.models import Region
from apps.settlements.amounts import selectors, services
from apps.settlements.amounts.forms import NominationForm
from apps.settlements.amounts.models import SettledDay


@allow(operators)
def balances(request: HttpRequest) -> HttpResponse:
    page = page_of(request, selectors.current_days())
    return render(request, "amounts/balances.html", {"page": page, "rows": map(selectors.balance_of, page)})


@allow(operators)
def balance(request: HttpRequest, day_id: int) -> HttpResponse:
    settled = get_object_or_404(SettledDay, pk=day_id)
    context = {
        "settled": settled,
        "books": selectors.balance_of(settled),
        "current": selectors.current_days().get(day=settled.day),
        "versions": selectors.versions_of(settled.day),
    }
    return render(request, "amounts/balance.html", context)


@allow(operators)
def providers(request: HttpRequest) -> HttpResponse:
    now, regions = clock.now(), list(Region.objects.values_list("id", flat=True))
    in_force = {each.region_id: each for each in selectors.providers().at(now)}
    without = [region for region in regions if region not in in_force]
    candidates = provider_ids(now)
    initial = {"valid_from_at": day_start(day_at(now)), "region": next(iter(without), None)}
    form = NominationForm(request.POST or None, regions, candidates, initial)
    if form.is_valid():
        with refusal_on(form):
            version = services.nominate_provider(**form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, f"{version.participant_id} is nominated for {version.region_id}.")
            return redirect("network-providers")
    context = {
        "form": form if candidates else None,
        "regions": [(region, in_force.get(region)) for region in regions],
        "page": page_of(request, selectors.providers()),
    }
    return render(request, "amounts/providers.html", context)
