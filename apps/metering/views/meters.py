"""The register, one meter, and gaps."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core import clock, rates
from apps.core.access import allow, user_of
from apps.core.billing_time import day_at
from apps.core.pages import page_of, refusal_on
from apps.metering.forms import GapFilters, RegisterFilters, days_asked
from apps.metering.selectors import access, gaps, register
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def meters(request: HttpRequest) -> HttpResponse:
    user, filters = user_of(request), RegisterFilters(request.GET)
    found = register.listings(clock.now(), access.seen_by(user), **filters.cleaned_data) if filters.is_valid() else []
    context = {"filters": filters, "page": page_of(request, found), "areas": register.local_areas()}
    return render(request, "metering/register.html", context)


@allow(members_and_operators)
def meter(request: HttpRequest, nmi: str) -> HttpResponse:
    reach = access.seen_by(user_of(request))
    found, today = register.meter_within(reach, nmi), day_at(clock.now())
    context = {
        "meter": found,
        "placements": register.placements_of(found),
        "terms": register.terms_of(found, reach),
        "page": page_of(request, register.days_of(found, reach)),
        "today": today if reach.has_day(nmi, today) else None,
    }
    return render(request, "metering/meter.html", context)


@allow(members_and_operators)
def gap_list(request: HttpRequest) -> HttpResponse:
    rates.count(request, "searches", gaps.LISTS_PER_MINUTE)
    filters, found, days = GapFilters(request.GET), [], None
    if filters.is_valid():
        with refusal_on(filters):
            days = days_asked(day_at(clock.now()), **filters.cleaned_data)
            found = gaps.gaps(*days, access.seen_by(user_of(request)))
    context = {
        "filters": filters,
        "days": days,
        "page": page_of(request, found),
        "meters": len({gap.nmi for gap in found}),
        "intervals": sum(gap.intervals for gap in found),
        "consumed_mwh": sum(gap.consumed_mwh for gap in found),
        "sent_out_mwh": sum(gap.sent_out_mwh for gap in found),
    }
    return render(request, "metering/gaps.html", context)
