"""Public pages of contribution factors and the data behind them."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.billing_time import day_at
from apps.core.pages import page_of, refusal_as_message
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.settlements.contributions import selectors, services
from apps.settlements.contributions.filters import DeviationFilters
from apps.settlements.contributions.models import FactorSet
from apps.settlements.rules.contributions.shares import first_day_of_use


@allow(anyone)
def factors(request: HttpRequest, set_id: int | None = None) -> HttpResponse:
    """One set, by default that in force or else the newest, and the list of all."""
    today, regions = day_at(clock.now()), network.region_ids()
    in_force = selectors.set_on(today)
    shown = (in_force or FactorSet.objects.first()) if set_id is None else get_object_or_404(FactorSet, pk=set_id)
    standings = selectors.standings(shown, regions) if shown else []
    context = {
        "shown": shown,
        "in_force": in_force,
        "today": today,
        "regions": regions,
        "standings": standings,
        "residual_percent": sum(each.percent for each in standings if each.participant is None),
        "own": set(registration.participants_of(request.user).values_list("id", flat=True)),
        "page": page_of(request, FactorSet.objects.all()),
        "period": selectors.period_under_way(),
        "days_so_far": selectors.days_so_far().count(),
        "would_apply_from": first_day_of_use(today),
    }
    return render(request, "contributions/factors.html", context)


@allow(anyone)
def deviations(request: HttpRequest) -> HttpResponse:
    filters = DeviationFilters(request.GET, selectors.deviations_visible_to(request.user, clock.now()))
    context = {"filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "contributions/deviations.html", context)


@allow(operators)
@require_POST
def publish(request: HttpRequest) -> HttpResponse:
    with refusal_as_message(request):
        factor_set = services.publish_so_far(at=clock.now(), by=user_of(request))
        messages.success(request, f"The set is published. It applies from {factor_set.applies_from_date}.")
        return redirect("contribution-factor-set", factor_set.pk)
    return redirect("contribution-factors")
