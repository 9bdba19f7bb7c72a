"""Pages for a participant, the operator, an expert and the public."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.billing_time import day_at
from apps.core.pages import page_of
from apps.interventions.compensation.models import ClaimStage, FairPrice, Matter
from apps.interventions.compensation.selectors import matters, values
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids


@allow(members_and_operators)
def entitlements(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    rows = matters.entitlements_for(user).filter(is_current=True).order_by("-matter_id", "key")
    claims = matters.claims_for(user)[: matters.RECENT_CLAIMS]
    context = {"page": page_of(request, rows), "claims": claims, "today": day_at(clock.now())}
    return render(request, "compensation/entitlements.html", context)


@allow(members_and_operators)
def entitlement(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    found = get_object_or_404(matters.entitlements_for(user), pk=pk)
    is_trader = found.participant_id in trading_participant_ids(user)
    context = {
        "entitlement": found,
        "award": found.award,
        "versions": matters.versions_of(found),
        "claims": matters.claims().filter(matter=found.matter, entitlement__key=found.key),
        "may_claim": is_trader and found in matters.claimable(found.matter, clock.now()),
        "needs_price": values.needs_price(found),
    }
    return render(request, "compensation/entitlement.html", context)


def _claim_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    found = get_object_or_404(matters.claims_for(user), pk=pk)
    context = {
        "claim": found,
        "award": found.entitlement.award,
        "referral": found.referral,
        "decider": matters.decider_of(found),
        "is_claimant": found.participant_id in trading_participant_ids(user),
        "is_expert": matters.experts(user),
        "today": day_at(clock.now()),
    }
    return render(request, "compensation/claim.html", context)


@allow(members_and_operators)
def claim(request: HttpRequest, pk: int) -> HttpResponse:
    return _claim_page(request, pk)


@allow(matters.experts)
def referred_claim(request: HttpRequest, pk: int) -> HttpResponse:
    return _claim_page(request, pk)


@allow(matters.experts)
def desk(request: HttpRequest) -> HttpResponse:
    page = page_of(request, matters.referrals_of(user_of(request)))
    rows = [(each, None if each.finished_at else matters.next_step(each.matter)) for each in page]
    return render(request, "compensation/desk.html", {"page": page, "rows": rows, "today": day_at(clock.now())})


@allow(matters.experts)
def referral(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(matters.referrals_of(user_of(request)), pk=pk)
    context = {**_report(found.matter), "referral": found, "claims": matters.claims().filter(referral=found)}
    return render(request, "compensation/referral.html", context | {"referrals": [found], "is_expert": True})


@allow(operators)
def office(request: HttpRequest) -> HttpResponse:
    undecided = matters.claims().filter(stage__in=matters.UNDECIDED)
    return render(request, "compensation/matters.html", {**_overview(request), "claims": undecided, "is_office": True})


@allow(operators)
def matter(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Matter, pk=pk)
    context = {
        **_report(found),
        "is_office": True,
        "entitlements": matters.current_entitlements().filter(matter=found),
        "claims": matters.claims().filter(matter=found),
        "all_claimed": matters.all_claimed(found),
        "referral": matters.open_referral(found),
        "awaits_expert": found.claims.filter(stage=ClaimStage.REFERRED, referral=None).exists(),
    }
    return render(request, "compensation/matter.html", context)


@allow(anyone)
def reports(request: HttpRequest) -> HttpResponse:
    return render(request, "compensation/matters.html", _overview(request))


@allow(anyone)
def report(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "compensation/matter.html", _report(get_object_or_404(Matter, pk=pk)))


def _overview(request: HttpRequest) -> dict[str, Any]:
    page = page_of(request, matters.matters())
    return {
        "page": page,
        "rows": [(each, matters.next_step(each)) for each in page],
        "benchmarks": values.benchmark_schedule(),
        "fair_prices": FairPrice.objects.order_by("-published_at"),
        "fund": values.fund(),
        "today": day_at(clock.now()),
    }


def _report(matter: Matter) -> dict[str, Any]:
    return {
        "matter": matter,
        "timetable": matters.timetable_of(matter) if matters.has_timetable(matter) else None,
        "next_step": matters.next_step(matter),
        "referrals": matter.referrals.select_related("expert").order_by("id"),
        "today": day_at(clock.now()),
    }
