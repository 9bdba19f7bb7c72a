from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.acts import count_act
from apps.core.pages import page_of, refusal_on
from apps.dispatch.selectors.equipment import providers_acted_for
from apps.interventions.support import acts
from apps.interventions.support.forms import ActForm
from apps.interventions.support.models import Need, YearlyReport
from apps.interventions.support.selectors import agreements, next_acts, programmes, reports, tenders
from apps.registration.policies import members_and_operators

RECENT = 30


def _overview(request: HttpRequest, audience: str, **more: Any) -> HttpResponse:
    at, page = clock.now(), page_of(request, Need.objects.all())
    context = {
        "audience": audience,
        "page": page,
        "needs": [(need, need.stage_at(at)) for need in page],
        "reports": YearlyReport.objects.defer("content")[:RECENT],
        "tests": programmes.visible_to(request.user)[:RECENT],
    }
    return render(request, "support/home.html", context | more)


@allow(anyone)
def home(request: HttpRequest) -> HttpResponse:
    return _overview(request, "public", agreements=agreements.everyones()[:RECENT])


@allow(members_and_operators)
def contracts(request: HttpRequest) -> HttpResponse:
    user, at = user_of(request), clock.now()
    return _overview(
        request,
        "participant",
        agreements=agreements.visible_to(user)[:RECENT],
        tenders=tenders.visible_to(user, at).reverse()[:RECENT],
        may_propose=bool(providers_acted_for(user, at)),
    )


@allow(operators)
def desk(request: HttpRequest) -> HttpResponse:
    return _overview(request, "operator", agreements=agreements.everyones()[:RECENT], may_propose=True)


@allow(anyone)
def need_detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The public sees the need. A tenderer also sees its tenders, and the operator the assessment."""
    need, at = get_object_or_404(Need, pk=pk), clock.now()
    stage, is_operator = need.stage_at(at), operators(request.user)
    context = {
        "need": need,
        "stage": stage,
        "acts": acts.links("needs", pk, next_acts.on_need(need, request.user, at), request.user),
        "agreements": agreements.everyones().filter(tender__need=need),
        "tenders": tenders.visible_to(user_of(request), at).filter(need=need) if request.user.is_authenticated else [],
        "interests": need.interests.all() if is_operator else [],
        "assessment": tenders.assess(need) if is_operator and stage in ("assessing", "complete") else None,
    }
    return render(request, "support/need.html", context)


@allow(members_and_operators)
def tender_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user, at = user_of(request), clock.now()
    tender = get_object_or_404(tenders.visible_to(user, at), pk=pk)
    offered = acts.links("tenders", pk, next_acts.on_tender(tender, user, at), user)
    return render(request, "support/tender.html", {"tender": tender, "need": tender.need, "acts": offered})


@allow(members_and_operators)
def agreement_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    agreement = get_object_or_404(agreements.visible_to(user), pk=pk)
    context = {
        "agreement": agreement,
        "tender": agreement.tender,
        "acts": acts.links("agreements", pk, next_acts.on_agreement(agreement, clock.now()), user),
        "page": page_of(request, agreement.payments.all()),
    }
    return render(request, "support/agreement.html", context)


@allow(anyone)
def programme_list(request: HttpRequest) -> HttpResponse:
    page = page_of(request, programmes.visible_to(request.user))
    return render(
        request, "support/tests.html", {"page": page, "tests": [(each, programmes.results(each)) for each in page]}
    )


@allow(anyone)
def programme_detail(request: HttpRequest, pk: int) -> HttpResponse:
    programme = get_object_or_404(programmes.visible_to(request.user), pk=pk)
    context = {
        "test": programme,
        "results": programmes.results(programme),
        "submissions": programmes.submissions_for(request.user, programme),
        "acts": acts.links("tests", pk, next_acts.on_programme(programme, request.user, clock.now()), request.user),
    }
    return render(request, "support/test.html", context)


@allow(anyone)
def report_detail(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(YearlyReport, pk=pk)
    return render(request, "support/report.html", {"report": report, "content": reports.content_of(report)})


def acting(act: acts.Act) -> Callable[..., HttpResponse]:
    """The page for one act. It shows the effect first, and only then can it be confirmed."""

    @allow(act.policy)
    def view(request: HttpRequest, pk: int | None = None) -> HttpResponse:
        user, at = user_of(request), clock.now()
        subject, effect = act.subject(pk, user, at), ""
        form = ActForm(request.POST if request.method == "POST" else None, act, subject, user, at)
        if form.is_valid():
            count_act(request)
            preview = "confirm" not in request.POST
            with refusal_on(form):
                record, effect = act.perform(subject, form.values(), preview=preview, at=at, by=user)
                if not preview:
                    messages.success(request, effect.partition("\n")[0])
                    return redirect(record)
        tender = subject if act.noun == "tenders" else None
        context = {"act": act, "subject": subject, "tender": tender, "form": form, "effect": effect}
        return render(request, "support/act.html", context)

    return view
