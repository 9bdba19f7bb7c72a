"""The operator's pages for outages, and the parts of them that providers' pages share."""

from collections.abc import Sequence
from typing import NamedTuple

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core import clock, market_time
from apps.core.access import allow, operators, user_of
from apps.core.models import AuditEntry
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.network.models import Outage
from apps.network.outages import selectors, services
from apps.network.outages.forms import OutageFilters, OutageForm, ScheduleForm


class Routes(NamedTuple):
    detail: str
    cancel: str
    end: str
    api: str


ROUTES = Routes("outage", "cancel-outage", "end-outage", "api-outages")


@allow(operators)
def outage_list(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    form = OutageForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            outage = services.enter(**form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, "The outage is entered. Tie a constraint set to it to limit dispatch.")
            return redirect("outage", outage.pk)
    return render_list(request, selectors.outages(now), form, ROUTES)


@allow(operators)
def outage_detail(request: HttpRequest, outage_id: int) -> HttpResponse:
    return render_detail(request, get_object_or_404(selectors.outages(clock.now()), pk=outage_id), ROUTES)


@allow(operators)
@require_POST
def cancel(request: HttpRequest, outage_id: int) -> HttpResponse:
    return cancel_and_show(request, get_object_or_404(Outage, pk=outage_id), ROUTES)


@allow(operators)
@require_POST
def end(request: HttpRequest, outage_id: int) -> HttpResponse:
    return end_and_show(request, get_object_or_404(Outage, pk=outage_id), ROUTES)


def render_list(
    request: HttpRequest, outages: QuerySet[Outage], form: OutageForm | None, routes: Routes, known: Sequence[str] = ()
) -> HttpResponse:
    """`known` is the equipment that the form suggests."""
    filters = OutageFilters(request.GET, outages.prefetch_related("invocations"))
    filters.form.auto_id = "filter_%s"
    context = {"form": form, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "network/outages.html", context | {"routes": routes, "known": known})


def render_detail(request: HttpRequest, outage: Outage, routes: Routes, *, may_change: bool = True) -> HttpResponse:
    now = clock.now()
    form = ScheduleForm(request.POST or None, initial={"start_at": outage.start_at, "end_at": outage.end_at})
    if may_change and form.is_valid():
        with refusal_on(form):
            services.reschedule(outage.pk, **form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, "The outage is rescheduled, and its sets with it.")
            return redirect(routes.detail, outage.pk)
    history = AuditEntry.objects.filter(action__startswith="outage.", subject=str(outage)).select_related("actor")
    context = {"outage": outage, "form": form, "history": history.order_by("-id"), "may_change": may_change}
    return render(
        request, "network/outage.html", context | {"earliest": services.earliest_change(now), "routes": routes}
    )


def cancel_and_show(request: HttpRequest, outage: Outage, routes: Routes) -> HttpResponse:
    with refusal_as_message(request):
        services.cancel(outage.pk, at=clock.now(), by=user_of(request))
        messages.success(request, "The outage is cancelled, and its sets will not apply.")
    return redirect(routes.detail, outage.pk)


def end_and_show(request: HttpRequest, outage: Outage, routes: Routes) -> HttpResponse:
    now = clock.now()
    with refusal_as_message(request):
        services.end(outage.pk, at=now, by=user_of(request))
        messages.success(request, f"The outage ends at {market_time.show(services.earliest_change(now))}.")
    return redirect(routes.detail, outage.pk)
