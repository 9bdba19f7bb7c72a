"""The operator's pages: foresee a need, direct, and report."""

from datetime import datetime, timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.dispatch.intervention.selectors import first_open_start
from apps.interventions.directions import forms, planning, reports, selectors, services
from apps.interventions.directions.models import Event, EventKind
from apps.interventions.directions.services import directing, reporting
from apps.interventions.directions.views.posting import count_if_posted, posted
from apps.registration import selectors as registration

USUAL_SPAN = timedelta(hours=2)


@allow(operators)
def events(request: HttpRequest) -> HttpResponse:
    count_if_posted(request)
    now = clock.now()
    conditions = planning.reserve_conditions(now)
    initial: dict[str, Any] = {"start_at": first_open_start(now) + USUAL_SPAN}
    for condition in conditions:
        if str(condition.pk) == request.GET.get("condition"):
            reason = f"{condition.notice.title} (market notice {condition.notice.number})."
            initial = {"region": condition.region, "reason": reason, "start_at": planning.onset_of(condition)}
    form = forms.ForeseeForm(request.POST or None, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            return redirect(
                "manage-intervention", services.foresee(**form.cleaned_data, at=now, by=user_of(request)).pk
            )
    page = page_of(request, selectors.events().filter(kind=EventKind.DIRECTION))
    context = {"form": form, "conditions": conditions, "page": page, "event_route": "manage-intervention"}
    return render(request, "directions/operator.html", context)


@allow(operators)
def event(request: HttpRequest, event_id: int) -> HttpResponse:
    count_if_posted(request)
    shown = get_object_or_404(selectors.events(), pk=event_id, kind=EventKind.DIRECTION)
    now, user = clock.now(), user_of(request)
    latest = forms.LatestTimeForm(posted(request, "latest"), initial={"latest_at": shown.latest_at})
    test = forms.NodeTestForm(posted(request, "test"), prefix="test")
    if latest.is_valid():
        with refusal_on(latest):
            services.set_latest_time(shown, **latest.cleaned_data, at=now, by=user)
            return redirect(request.path)
    if test.is_valid():
        with refusal_on(test):
            services.record_test(shown, **test.cleaned_data, at=now, by=user)
            return redirect(request.path)
    if posted(request, "end"):
        with refusal_as_message(request):
            services.end_event(shown, at=now, by=user)
        return redirect(request.path)
    direct = _direct_form(request, shown, now)
    context: dict[str, Any] = {"event": shown, "latest": latest, "test": test, "direct": direct}
    if direct.is_valid():
        with refusal_on(direct):
            if posted(request, "issue"):
                services.direct(shown, **direct.cleaned_data, at=now, by=user)
                messages.success(request, "The direction is issued, and its participant has been told.")
                return redirect(request.path)
            draft = directing.drafted(shown, **direct.cleaned_data, at=now)
            context |= {"draft": draft, "preview": planning.effect_of(draft, now)}
    context |= {
        "options": None if shown.end_at else planning.options_for(shown, now),
        "directions": shown.directions.order_by("pk"),
        "steps": shown.steps.all(),
    }
    return render(request, "directions/manage.html", context)


def _direct_form(request: HttpRequest, event: Event, now: datetime) -> forms.DirectForm:
    start_at = first_open_start(max(event.start_at, now))
    units = [
        unit for unit in registration.units_at(start_at).values() if unit.is_dispatched and not unit.interconnector
    ]
    units.sort(key=lambda unit: (unit.region != event.region_id, unit.duid))
    initial = {"duid": request.GET.get("duid"), "start_at": start_at, "end_at": start_at + USUAL_SPAN}
    return forms.DirectForm(posted(request, "preview", "issue"), [unit.duid for unit in units], initial)


@allow(operators)
def report(request: HttpRequest, event_id: int) -> HttpResponse:
    count_if_posted(request)
    shown, now = get_object_or_404(selectors.events(), pk=event_id), clock.now()
    if selectors.published_report(shown):
        return redirect("intervention-event", shown.pk)
    reporting.check_reportable(shown, now)
    form = forms.ReportForm(request.POST or None, reports.sections_of(shown))
    if form.is_valid():
        with refusal_on(form):
            reporting.save_report(shown, form.cleaned_data, at=now, by=user_of(request))
            if posted(request, "publish"):
                reporting.publish_report(shown, {}, at=now, by=user_of(request))
            messages.success(request, "The report is published." if posted(request, "publish") else "Draft saved.")
            return redirect(request.path)
    context = {"event": shown, "form": form, "public_at": selectors.reportable_from(shown)}
    return render(request, "directions/report.html", context)
