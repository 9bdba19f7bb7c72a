"""The outlooks, the outage study, and the operator's pages."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.pasa.assessments import declaring, presenting, selectors, services
from apps.pasa.assessments.api.operating import RunFilters
from apps.pasa.assessments.forms import STUDIES_A_MINUTE, ControlForm, OutageForm
from apps.pasa.assessments.models import Assessment, RunState
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.what_if import LONGEST_DAYS, Outage
from apps.registration.policies import members_and_operators

MOST_DIFFERENCES_SHOWN = 100


@allow(anyone)
def outlook(request: HttpRequest, term: Term) -> HttpResponse:
    context = _result_context(request, selectors.published(term).first())
    declared = selectors.declarations(term, clock.now())
    return render(request, "pasa/outlook.html", context | {"term": term, "declarations": declared})


@allow(members_and_operators)
def outage_study(request: HttpRequest) -> HttpResponse:
    at, user = clock.now(), user_of(request)
    units = selectors.units_to_study(user, at)
    form = OutageForm(request.GET if "duid" in request.GET else None, units=units)
    context: dict[str, Any] = {"form": form, "units": units, "longest_days": LONGEST_DAYS}
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "outage-studies", STUDIES_A_MINUTE)
            effects = selectors.outage_effects(Outage(**form.cleaned_data), at=at, by=user)
            unit = units[form.cleaned_data["duid"]]
            worse = [each for each in effects if each.is_worse]
            shown = [each for each in effects if each.region == unit.region or each in worse]
            context |= {"unit": unit, "effects": shown, "worse": worse}
    return render(request, "pasa/outage_study.html", context)


@allow(operators)
def runs(request: HttpRequest) -> HttpResponse:
    form = ControlForm(request.POST)
    if form.is_valid():
        term, action = form.cleaned_data["term"], form.cleaned_data["action"]
        with refusal_as_message(request):
            if action == "run":
                return redirect("pasa-run", services.request_run(term, at=clock.now(), by=user_of(request)).pk)
            services.set_review(term, action == "review", at=clock.now(), by=user_of(request))
        return redirect("pasa-runs")
    filters = RunFilters(request.GET, selectors.runs())
    terms = [(term, selectors.published(term).first(), selectors.is_reviewed(term)) for term in Term]
    return render(
        request, "pasa/runs.html", {"terms": terms, "filters": filters.form, "page": page_of(request, filters.qs)}
    )


@allow(operators)
def review(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(selectors.runs(), pk=pk)
    if request.method == "POST":
        with refusal_as_message(request):
            services.publish(run, at=clock.now(), by=user_of(request))
            messages.success(request, f"{run} is published.")
        return redirect("pasa-run", pk)
    can_publish = run.state == RunState.READY and not selectors.is_superseded(run)
    context = {
        "run": run,
        "can_publish": can_publish,
        "drafts": declaring.drafts(run.result, clock.now()) if can_publish and run.result else [],
        "earlier": selectors.published_before(run),
        "differences": selectors.differences(run)[:MOST_DIFFERENCES_SHOWN],
    }
    return render(request, "pasa/review.html", context | _result_context(request, run))


def _result_context(request: HttpRequest, run: Assessment | None) -> dict[str, Any]:
    if run is None or run.result is None:
        return {}
    return presenting.context(run.result, request.GET) | {"run": run, "api": reverse(f"api-{run.term}", args=[run.pk])}
