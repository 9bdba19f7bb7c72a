from datetime import datetime

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock, market_settings
from apps.core.access import allow, anyone, operators
from apps.core.approvals import doors
from apps.core.market_time import INTERVAL
from apps.core.pages import page_of, refusal_on
from apps.core.products import Service
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.pricing.models import ReviewOutcome
from apps.dispatch.rules.pricing.schedule import DAY_TYPES
from apps.interventions.prices import selectors
from apps.interventions.prices.acts import Act

SHOWN = 12


@allow(anyone)
def limits(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    context = {
        "regions": selectors.progress(now),
        "settings": market_settings.values_at(now),
        "page": page_of(request, pricing.periods()),
        "suspensions": selectors.suspensions()[:SHOWN],
        "indexations": selectors.indexations()[:SHOWN],
    }
    return render(request, "prices/limits.html", context)


@allow(anyone)
def review_list(request: HttpRequest) -> HttpResponse:
    context = {"page": page_of(request, pricing.reviews()), "settings": market_settings.values_at(clock.now())}
    return render(request, "prices/reviews.html", context)


@allow(anyone)
def review_detail(request: HttpRequest, interval_end: datetime) -> HttpResponse:
    review = get_object_or_404(pricing.reviews(), run__interval_end_at=interval_end)
    context = {"review": review, "changed": pricing.changed_prices(interval_end - INTERVAL, interval_end)}
    return render(request, "prices/review.html", context)


@allow(anyone)
def schedule(request: HttpRequest) -> HttpResponse:
    listed = list(pricing.schedules().defer("tables"))
    asked = next((each for each in listed if str(each.pk) == request.GET.get("schedule")), None)
    chosen = asked or selectors.usual_schedule(clock.now())
    if chosen is None:
        return render(request, "prices/schedule.html")
    regions = sorted(chosen.tables)
    region = next((each for each in regions if each == request.GET.get("region")), regions[0])
    day_type = next((each for each in DAY_TYPES if each == request.GET.get("day")), DAY_TYPES[0])
    context = {
        "schedule": chosen,
        "schedules": listed,
        "regions": regions,
        "chosen_region": region,
        "day_types": DAY_TYPES,
        "day_type": day_type,
        "services": list(Service),
        "rows": [
            row for row in selectors.schedule_rows(chosen) if (row["region"], row["day_type"]) == (region, day_type)
        ],
    }
    return render(request, "prices/schedule.html", context)


@allow(anyone)
def suspension_detail(request: HttpRequest, suspension_id: int) -> HttpResponse:
    suspension = get_object_or_404(selectors.suspensions(), pk=suspension_id)
    context = {
        "suspension": suspension,
        "scheduled": selectors.scheduled_periods(suspension),
        "effects": selectors.price_effects(suspension, clock.now()),
    }
    return render(request, "prices/suspension.html", context)


@allow(operators)
def desk(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    context = {
        "regions": selectors.progress(now),
        "pending": pricing.pending_reviews().filter(deadline_at__gte=now).reverse(),
        "unreported_reviews": pricing.reviews().filter(outcome=ReviewOutcome.REPLACED, reported_at=None),
        "unreported_suspensions": selectors.suspensions().filter(period__end_at__lte=now, reported_at=None),
    }
    return render(request, "prices/desk.html", context)


@allow(operators)
@doors.page
def act_page(request: HttpRequest, act: Act) -> HttpResponse:
    """Shows the notices that the act would issue, and then performs it. The address may fill in the form."""
    form, drafts = act.form(request.POST if request.method == "POST" else None, initial=request.GET.dict()), None
    if form.is_valid():
        with refusal_on(form):
            drafts = act.perform(request, form.cleaned_data, preview="confirm" not in request.POST)
            if "confirm" in request.POST:
                messages.success(request, f"Published: {'; '.join(notice.title for notice in drafts)}.")
                return redirect("price-desk")
    return render(request, "prices/act.html", {"act": act, "form": form, "drafts": drafts})
