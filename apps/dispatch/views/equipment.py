"""Network providers' pages for their outages, and the operator's for tying sets to equipment."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, rates
from apps.core.access import Visitor, allow, operators, user_of
from apps.core.models import User
from apps.core.pages import page_of, refusal_on
from apps.dispatch.forms.equipment import ProviderOutageForm, TieForm
from apps.dispatch.models import ConstraintSet
from apps.dispatch.selectors import equipment as selectors
from apps.dispatch.services import equipment as services
from apps.network.models import Outage
from apps.network.outages import views as pages
from apps.registration import selectors as registration
from apps.registration.rules.categories import Category

OUTAGES_PER_MINUTE = 60
ROUTES = pages.Routes("own-outage", "cancel-own-outage", "end-own-outage", "api-own-outages")


def network_providers(visitor: Visitor) -> bool:
    """The policy for anyone with a role in a participant that is, or was, a network service provider."""
    return registration.participants_of(visitor).filter(categories__category=Category.NETWORK_SERVICE_PROVIDER).exists()


@allow(network_providers)
def own_outages(request: HttpRequest) -> HttpResponse:
    now, user = clock.now(), user_of(request)
    providers = selectors.providers_acted_for(user, now)
    form = ProviderOutageForm(request.POST or None, providers)
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "outages", OUTAGES_PER_MINUTE)
            outage = services.enter_outage(**form.cleaned_data, at=now, by=user)
            messages.success(request, "The outage is entered.")
            return redirect("own-outage", outage.pk)
    known = sorted({tie.equipment for tie in selectors.ties_of(user)})
    return pages.render_list(request, selectors.outages_of(user, now), form if providers else None, ROUTES, known)


@allow(network_providers)
def own_outage(request: HttpRequest, outage_id: int) -> HttpResponse:
    outage = _own(request, outage_id)
    may_change = outage.provider in selectors.providers_acted_for(user_of(request), clock.now())
    return pages.render_detail(request, outage, ROUTES, may_change=may_change)


@allow(network_providers)
@require_POST
def cancel(request: HttpRequest, outage_id: int) -> HttpResponse:
    return pages.cancel_and_show(request, _own(request, outage_id), ROUTES)


@allow(network_providers)
@require_POST
def end(request: HttpRequest, outage_id: int) -> HttpResponse:
    return pages.end_and_show(request, _own(request, outage_id), ROUTES)


@allow(operators)
def tie_list(request: HttpRequest) -> HttpResponse:
    now, set_ids = clock.now(), list(ConstraintSet.objects.values_list("id", flat=True))
    form = TieForm(request.POST or None, selectors.provider_ids(now), set_ids, request.GET.dict())
    if form.is_valid():
        with refusal_on(form):
            tie = services.tie(**form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, f"{tie.constraint_set_id} will apply whenever {tie.equipment} is out.")
            return redirect("equipment-ties")
    context = {"form": form, "page": page_of(request, selectors.ties()), "bare": selectors.outages_without_a_set(now)}
    return render(request, "network/equipment.html", context)


@allow(operators)
@require_POST
def untie(request: HttpRequest, tie_id: int) -> HttpResponse:
    services.untie(get_object_or_404(selectors.ties(), pk=tie_id).pk, at=clock.now(), by=user_of(request))
    messages.success(request, "The set is untied. Outages that are already entered keep it.")
    return redirect("equipment-ties")


def own_outage_for(user: User, outage_id: int, *, to_change: bool) -> Outage:
    """Another provider's is not found, and a viewer may not change their own."""
    now = clock.now()
    outage = get_object_or_404(selectors.outages_of(user, now), pk=outage_id)
    if to_change and outage.provider not in selectors.providers_acted_for(user, now):
        raise PermissionDenied(f"You may not act for {outage.provider} as a network provider.")
    return outage


def _own(request: HttpRequest, outage_id: int) -> Outage:
    return own_outage_for(user_of(request), outage_id, to_change=request.method == "POST")
