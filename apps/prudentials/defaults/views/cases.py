from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.acts import count_act, rehearsal
from apps.core.approvals import doors
from apps.core.pages import page_of, refusal_on
from apps.prudentials.defaults import acts, services
from apps.prudentials.defaults.filters import CaseFilters
from apps.prudentials.defaults.forms import ActForm, NewCaseForm
from apps.prudentials.defaults.selectors import cases, failures
from apps.prudentials.exposure import selectors as exposure
from apps.prudentials.rules.defaults.procedure import extent_in_words
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
def case_list(request: HttpRequest) -> HttpResponse:
    filters = CaseFilters(request.GET, cases.visible_to(user_of(request)))
    return render(request, "defaults/cases.html", {"filters": filters.form, "page": page_of(request, filters.qs)})


@allow(operators)
def new_case(request: HttpRequest) -> HttpResponse:
    form, effect = NewCaseForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        preview = _is_preview(request)
        with refusal_on(form), rehearsal(when=preview):
            effect = services.record_default_event(**form.cleaned_data, at=clock.now(), by=user_of(request))
            if not preview:
                return redirect(effect.case)
    return render(request, "defaults/new_case.html", {"form": form, "effect": effect})


@allow(members_and_operators)
@doors.page
def case_detail(request: HttpRequest, case_id: int) -> HttpResponse:
    """The timeline and the acts. `?act=` opens one, whose effect is shown before it is confirmed."""
    user, at = user_of(request), clock.now()
    case = get_object_or_404(cases.visible_to(user), pk=case_id)
    next_acts = acts.next_acts(case, user, at)
    chosen = next((each.offer for each in next_acts if each.offer.slug == request.GET.get("act")), None)
    form, effect = None, None
    if chosen:
        form = chosen.form(request.POST if request.method == "POST" or chosen.form is ActForm else None)
        form.fit(case, at)
        if form.is_valid():
            preview = _is_preview(request)
            with refusal_on(form):
                effect = chosen.perform(case, form.cleaned_data, preview=preview, at=at, by=user)
                if not preview:
                    return redirect(case)
    standing = cases.standing(case, at)
    extents = {"suspended": standing.suspended, "spared": standing.spared, "undecided": standing.undecided}
    context = {
        "case": case,
        "standing": standing,
        "extents": {name: extent_in_words(categories) for name, categories in extents.items() if categories},
        "position": exposure.position(case.participant_id, at),
        "overdue": failures.overdue_amount(case.participant_id, at),
        "steps": case.steps.select_related("actor").reverse(),
        "next_acts": next_acts,
        "chosen": chosen,
        "form": form,
        "effect": effect,
    }
    return render(request, "defaults/case.html", context)


def _is_preview(request: HttpRequest) -> bool:
    count_act(request)
    return "confirm" not in request.POST
