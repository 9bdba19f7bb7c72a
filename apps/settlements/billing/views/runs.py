"""The operator's billing runs, and the public calendar."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.approvals import doors
from apps.core.billing_time import WEEK, day_at, week_start
from apps.core.errors import Refused
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.settlements.billing import drafting, issuing, postings, reading, selectors, services, terms
from apps.settlements.billing.forms import CalendarForm, DraftForm, RunFilters
from apps.settlements.billing.models import BillingRun


@allow(anyone)
def calendar(request: HttpRequest) -> HttpResponse:
    form, at = CalendarForm(request.GET), clock.now()
    weeks = terms.calendars(form.cleaned_data["since"], form.cleaned_data["weeks"], at) if form.is_valid() else []
    return render(request, "billing/calendar.html", {"form": form, "weeks": weeks, "today": day_at(at)})


@allow(operators)
def runs(request: HttpRequest) -> HttpResponse:
    at = clock.now()
    form = DraftForm(request.POST or None, initial={"week_start_date": week_start(day_at(at)) - WEEK})
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "runs", drafting.RUNS_PER_MINUTE)
            return redirect("billing-run", drafting.make_or_order(**form.cleaned_data, at=at, by=user_of(request)).pk)
    filters = RunFilters(request.GET, selectors.runs().annotate(statement_count=Count("statements")))
    context = {"form": form, "filters": filters.form, "page": page_of(request, filters.qs), "today": day_at(at)}
    return render(request, "billing/runs.html", context | {"drafts": selectors.drafts()})


@allow(operators)
@doors.page
def run_page(request: HttpRequest, run_id: int) -> HttpResponse:
    run = get_object_or_404(selectors.runs(), pk=run_id)
    if request.method == "POST":
        with refusal_as_message(request):
            messages.success(request, _act(request, run))
        return redirect("billing-run", run.pk)
    checks = selectors.checks_of(run)
    context = {
        "run": run,
        "needs_approval": issuing.needs_approval(run.kind),
        "checks": [check for check in checks if not check.is_pool],
        "pools": [check for check in checks if check.is_pool],
        "moves": reading.moves(run),
        "kinds": reading.totals_by_kind(run),
        "market": postings.market_amounts(run).items(),
        "versions": selectors.runs().filter(week_start_date=run.week_start_date).order_by("id"),
    }
    return render(request, "billing/run.html", context)


def _act(request: HttpRequest, run: BillingRun) -> str:
    rates.count(request, "runs", drafting.RUNS_PER_MINUTE)
    at, user, reason = clock.now(), user_of(request), request.POST.get("reason", "").strip()
    match request.POST.get("act"):
        case "issue":
            services.issue(run, at=at, by=user, reviewed=request.POST.get("reviewed", ""))
            return f"{run} is issued."
        case "redraft":
            current = drafting.draft(run.week_start_date, run.stage, at=at, by=user)
            return "Nothing has changed." if current.inputs == run.inputs else "The draft is brought up to date."
        case "hold" if reason:
            services.hold(run, reason, at=at, by=user)
            return "The timetable will not issue this run until it is released."
        case "release":
            services.hold(run, "", at=at, by=user)
            return "The run is released."
    raise Refused("Choose to issue, draft again or release the run, or give a reason to hold it.")
