"""The operator's pages for outages."""

from django.contrib import messages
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


@allow(operators)
def outage_list(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    form = OutageForm(request.POST or None)
    if form.is_valid():
        with refusal_on(form):
            outage = services.enter(**form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, "The outage is entered. Tie a constraint set to it to limit dispatch.")
            return redirect("outage", outage.pk)
    filters = OutageFilters(request.GET, selectors.outages(now).prefetch_related("invocations"))
    filters.form.auto_id = "filter_%s"
    context = {"form": form, "filters": filters.form, "page": page_of(request, filters.qs)}
    return render(request, "network/outages.html", context)


@allow(operators)
def outage_detail(request: HttpRequest, outage_id: int) -> HttpResponse:
    now = clock.now()
    outage = get_object_or_404(selectors.outages(now), pk=outage_id)
    form = ScheduleForm(request.POST or None, initial={"start_at": outage.start_at, "end_at": outage.end_at})
    if form.is_valid():
        with refusal_on(form):
            services.reschedule(outage_id, **form.cleaned_data, at=now, by=user_of(request))
            messages.success(request, "The outage is rescheduled, and its sets with it.")
            return redirect("outage", outage_id)
    history = AuditEntry.objects.filter(action__startswith="outage.", subject=str(outage)).select_related("actor")
    context = {"outage": outage, "form": form, "history": history.order_by("-id")}
    return render(request, "network/outage.html", context | {"earliest": services.earliest_change(now)})


@allow(operators)
@require_POST
def cancel(request: HttpRequest, outage_id: int) -> HttpResponse:
    get_object_or_404(Outage, pk=outage_id)
    with refusal_as_message(request):
        services.cancel(outage_id, at=clock.now(), by=user_of(request))
        messages.success(request, "The outage is cancelled, and its sets will not apply.")
    return redirect("outage", outage_id)


@allow(operators)
@require_POST
def end(request: HttpRequest, outage_id: int) -> HttpResponse:
    get_object_or_404(Outage, pk=outage_id)
    now = clock.now()
    with refusal_as_message(request):
        services.end(outage_id, at=now, by=user_of(request))
        messages.success(request, f"The outage ends at {market_time.show(services.earliest_change(now))}.")
    return redirect("outage", outage_id)
