"""Files, returns of demand side participation, and the operator's assumptions."""

from django.contrib import messages
from django.db.models import Max, Min
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from msgspec.structs import asdict

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.pages import page_of, refusal_on
from apps.forecasting import forms, limits
from apps.forecasting.rules.demand import Assumptions
from apps.forecasting.rules.uploads import COLUMNS, Content
from apps.forecasting.selectors import inputs, response
from apps.forecasting.services import demand, forecasts, uploads
from apps.forecasting.services.reporter import Reporter
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def files(request: HttpRequest) -> HttpResponse:
    user, now = user_of(request), clock.now()
    contents = [content for content in Content if user.is_operator or "region" not in COLUMNS[content][0]]
    form = forms.UploadForm(request.POST or None, request.FILES or None, contents)
    if form.is_valid():
        with refusal_on(form):
            limits.count_upload(request)
            content, file, date_order = (form.cleaned_data[name] for name in ("content", "file", "date_order"))
            rows = uploads.upload(content, file.name, file, date_order, at=now, by=user)
            messages.success(request, f"{file.name}: {rows:,} rows were stored.")
            return redirect("forecast-files")
    holding = inputs.supplied_by_people(Reporter(user, now).subjects(), now).values("subject", "kind")
    spans = holding.annotate(first=Min("first_interval_end_at"), last=Max("last_interval_end_at"), sent=Max("made_at"))
    context = {
        "form": form,
        "layouts": [(content.label, *COLUMNS[content]) for content in contents],
        "page": page_of(request, spans.order_by("subject", "kind")),
    }
    return render(request, "forecasting/files.html", context)


@allow(members_and_operators)
@require_POST
def withdraw_forecasts(request: HttpRequest) -> HttpResponse:
    subject = request.POST.get("subject", "")
    forecasts.withdraw_forecasts(subject, at=clock.now(), by=user_of(request))
    messages.success(request, f"What was supplied for {subject} has been withdrawn.")
    return redirect("forecast-files")


@allow(members_and_operators)
def returns(request: HttpRequest) -> HttpResponse:
    user, now = user_of(request), clock.now()
    participants = registration.trading_participant_ids(user)
    form = forms.ReturnForm(request.POST or None, participants)
    if form.is_valid():
        with refusal_on(form):
            sent = dict(form.cleaned_data)
            lodged = demand.lodge_return(sent.pop("participant"), demand.Programme(**sent), at=now, by=user)
            messages.success(request, f"{lodged.name} was lodged.")
            return redirect("demand-response")
    page = page_of(request, response.returns_visible_to(user, now))
    return render(request, "forecasting/returns.html", {"form": form, "participants": participants, "page": page})


@allow(members_and_operators)
@require_POST
def withdraw_return(request: HttpRequest, number: int) -> HttpResponse:
    user, now = user_of(request), clock.now()
    lodged = get_object_or_404(response.returns_visible_to(user, now), pk=number)
    demand.withdraw_return(lodged, at=now, by=user)
    messages.success(request, f"{lodged.name} was withdrawn.")
    return redirect("demand-response")


@allow(operators)
def assumptions(request: HttpRequest) -> HttpResponse:
    now, held = clock.now(), inputs.assumptions()
    days, panels = inputs.days_of_demand_history(), []
    for region in network.region_ids():
        posted = request.POST if request.POST.get("region") == region else None
        form = forms.AssumptionsForm(posted, initial=asdict(held[region]), auto_id=f"{region}-%s")
        if form.is_valid():
            with refusal_on(form):
                demand.set_assumptions(region, Assumptions(**form.cleaned_data), at=now, by=user_of(request))
                messages.success(request, f"{region}'s assumptions were saved.")
                return redirect("demand-assumptions")
        panels.append((region, days.get(region, 0), form))
    return render(request, "forecasting/assumptions.html", {"panels": panels})
