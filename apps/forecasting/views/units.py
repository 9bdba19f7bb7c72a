"""An owner's view of its wind and solar farms' forecasts."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from msgspec.structs import asdict, replace

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.forecasting import forms, limits
from apps.forecasting.models import Measure
from apps.forecasting.selectors import inputs, tables
from apps.forecasting.services import plant
from apps.forecasting.services.reporter import Reporter
from apps.forecasting.views.regions import accuracy_of, recent_actuals
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def farms(request: HttpRequest) -> HttpResponse:
    now, search = clock.now(), request.GET.get("search", "").strip()
    visible = inputs.farms_visible_to(user_of(request), now).values()
    matching = [farm for farm in visible if search.lower() in f"{farm.duid} {farm.region} {farm.fuel}".lower()]
    context = {"page": page_of(request, tables.summaries(matching, now)), "search": search}
    return render(request, "forecasting/farms.html", context)


@allow(members_and_operators)
def farm(request: HttpRequest, duid: str) -> HttpResponse:
    user, now = user_of(request), clock.now()
    farm = inputs.farm_visible_to(user, duid, now)
    posted = {request.POST.get("form"): request.POST}
    availability = forms.AvailabilityForm(posted.get("availability"), initial={"from_at": now})
    model_form = forms.SolarModelForm if farm.is_solar else forms.WindModelForm
    model = model_form(posted.get("model"), initial=asdict(farm.model))
    if availability.is_valid():
        with refusal_on(availability):
            plant.submit_availability([plant.Availability(duid, **availability.cleaned_data)], at=now, by=user)
            messages.success(request, "The availability was entered.")
            return redirect(request.get_full_path())
    if model.is_valid():
        with refusal_on(model):
            plant.set_conversion_model(duid, replace(farm.model, **model.cleaned_data), at=now, by=user)
            messages.success(request, "The conversion model was saved.")
            return redirect(request.get_full_path())
    filters = forms.HorizonFilter(request.GET)
    horizon, rows = tables.Horizon(filters.initial["horizon"]), []
    with refusal_as_message(request):
        limits.count_forecast(request, horizon)
        rows = tables.unit_rows(farm, horizon, now)
    context = {
        "farm": farm,
        "filters": filters,
        "horizon": horizon,
        "chart": [*recent_actuals(Measure.UNIT, duid, horizon, now), *rows],
        "availability": availability,
        "entries": inputs.availability_from(now).filter(unit=duid).reverse(),
        "model": model,
        "may_edit": duid in Reporter(user, now).farms(),
        "is_supplied": inputs.supplied_by_people([duid], now).exists(),
    }
    return render(request, "forecasting/farm.html", context | accuracy_of(Measure.UNIT, duid, now))
