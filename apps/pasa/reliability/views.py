"""Pages of reliability studies for the public and the operator, and of participants' energy limits."""

from typing import Any

import msgspec
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, market_time, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.pasa.offers import selectors as offers
from apps.pasa.offers.forms import OFFERS_PER_MINUTE
from apps.pasa.reliability import limitations, selectors, services
from apps.pasa.reliability.forms import LimitationForm, RunForm, StudyFilters
from apps.pasa.reliability.models import Study
from apps.pasa.rules.reliability import calendars
from apps.pasa.rules.reliability.findings import Kind, Scenario
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators

MONTHS_ON_FORM = 26  # this one, and every month that the projection touches
STUDIES_OFFERED = 60


@allow(anyone)
def published(request: HttpRequest, kind: Kind) -> HttpResponse:
    studies = selectors.published(kind)
    study = get_object_or_404(studies, pk=number) if (number := _number(request, "study")) else studies.first()
    context = {
        "kind": kind,
        "api": f"api-findings-{kind}",
        "others": studies.defer("packed_findings")[:STUDIES_OFFERED],
    }
    return render(request, "pasa/reliability/published.html", context | _shown(request, study))


@allow(operators)
def study_list(request: HttpRequest) -> HttpResponse:
    form = RunForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            return redirect("study", services.request(**form.cleaned_data, at=clock.now(), by=user_of(request)).pk)
    filters = StudyFilters(request.GET, selectors.studies())
    filters.form.auto_id = "filter_%s"
    context = {"form": form, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "pasa/reliability/studies.html", context)


@allow(operators)
def study_detail(request: HttpRequest, study_id: int) -> HttpResponse:
    study = get_object_or_404(selectors.studies(), pk=study_id)
    return render(request, "pasa/reliability/study.html", _shown(request, study))


@allow(operators)
@require_POST
def publish(request: HttpRequest, study_id: int) -> HttpResponse:
    get_object_or_404(Study, pk=study_id)
    with refusal_as_message(request):
        messages.success(request, f"{services.publish(study_id, at=clock.now(), by=user_of(request))} is published.")
    return redirect("study", study_id)


@allow(members_and_operators)
def energy_limits(request: HttpRequest) -> HttpResponse:
    now, user = clock.now(), user_of(request)
    standing, owners = selectors.limitations_visible_to(user, now), registration.trading_participant_ids(user)
    duids = offers.producers_of(owners, now)
    months = set(map(calendars.month_of, calendars.months_from(market_time.trading_date_at(now), MONTHS_ON_FORM)))
    initial = {}
    if changing := standing.filter(pk=_number(request, "change")).first():
        initial = {name: getattr(changing, name) for name in ("name", "scenario", "duids")}
        initial |= changing.monthly_mwh | {"participant": changing.participant_id}
        months |= set(changing.monthly_mwh)
    form = LimitationForm(request.POST or None, owners, duids, sorted(months), initial=initial)
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "offers", OFFERS_PER_MINUTE)
            facts = (form.cleaned_data[name] for name in ("participant", "name", "scenario", "duids"))
            owner, name, scenario, chosen = facts
            limitations.lodge(owner, name, scenario, chosen, form.monthly_mwh(), at=now, by=user)
            messages.success(request, "Saved. The next study will use it.")
            return redirect("energy-limits")
    context = {"form": form, "duids": duids, "owners": owners, "changing": changing, "page": page_of(request, standing)}
    energies = sorted(selectors.energies_visible_to(user), key=lambda energy: energy.participant)
    return render(request, "pasa/reliability/limits.html", context | {"energies": energies})


@allow(members_and_operators)
@require_POST
def withdraw_limit(request: HttpRequest, limitation_id: int) -> HttpResponse:
    now, user = clock.now(), user_of(request)
    limit = get_object_or_404(selectors.limitations_visible_to(user, now), pk=limitation_id)
    owner = registration.participant_traded_for(user, limit.participant_id)
    with refusal_as_message(request):
        limitations.lodge(owner, limit.name, Scenario(limit.scenario), limit.duids, {}, at=now, by=user)
        messages.success(request, f"{limit.name} is withdrawn.")
    return redirect("energy-limits")


def _number(request: HttpRequest, name: str) -> int:
    written = request.GET.get(name, "")[:9]
    return int(written) if written.isdecimal() else 0


def _shown(request: HttpRequest, study: Study | None) -> dict[str, Any]:
    """What `findings.html` needs, for the region chosen or for all."""
    if study is None or study.findings is None:
        return {"study": study}
    found, regions = study.findings, sorted({year.region for year in study.findings.years})
    chosen = [region for region in regions if region == request.GET.get("region")] or regions
    charted = found.years if study.kind == Kind.TEN_YEAR_OUTLOOK else found.months
    return {
        "study": study,
        "regions": regions,
        "chosen": chosen,
        "years": [(year, change) for year, change in selectors.compared(study) if year.region in chosen],
        "changes": [change for change in found.changes if change.region in chosen],
        "chart": {"kind": study.kind, "rows": msgspec.to_builtins([row for row in charted if row.region in chosen])},
    }
