"""The page of an act: its form, then its effect, then the act."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core.access import allow, user_of
from apps.core.acts import count_act, rehearsal
from apps.core.models import User
from apps.core.pages import refusal_on
from apps.interventions.compensation.acts import Act
from apps.interventions.compensation.models import Claim, Entitlement, FundYear, Matter
from apps.interventions.compensation.selectors import values
from apps.interventions.rules.compensation.claims import deduction


def page_for(act: Act) -> Callable[..., HttpResponse]:
    @allow(act.place.policy)
    def page(request: HttpRequest, pk: int | None = None) -> HttpResponse:
        user = user_of(request)
        subjects = act.subjects(user, pk)
        form = act.form(request.POST if request.method == "POST" else None)
        context = {"act": act, "form": form, "back": act.back(subjects), **_about(subjects)}
        if form.is_valid():
            with refusal_on(form):
                count_act(request, "compensation-acts")
                if "confirm" in request.POST:
                    act.do(subjects, form.arguments(), user)
                    messages.success(request, f"{act.label}: done.")
                    return redirect(act.back(subjects))
                context |= {"is_checked": True, "figures": _rehearse(act, pk, form.arguments(), user)}
        return render(request, "compensation/act.html", context)

    return page


def _about(subjects: list[Any]) -> dict[str, Any]:
    if not subjects:
        return {}
    subject = subjects[0]
    if isinstance(subject, Entitlement):
        return {"matter": subject.matter, "award": subject.award, "deduction": deduction(subject.award)}
    matter = subject if isinstance(subject, Matter) else subject.matter
    return {"matter": matter, "claim": subject if isinstance(subject, Claim) else None}


@rehearsal()
def _rehearse(act: Act, pk: int | None, arguments: dict[str, Any], user: User) -> dict[str, Decimal]:
    """Does the act and undoes it. Gives the figures that it would change."""
    subjects = act.subjects(user, pk)
    matter_id = matter.pk if (matter := _about(subjects).get("matter")) else None
    before = _figures(matter_id)
    outcome = act.do(subjects, arguments, user)
    figures = {label: dollars for label, dollars in _figures(matter_id).items() if dollars != before[label]}
    if isinstance(outcome, Claim) and outcome.amount:
        figures["You claim, beyond what is notified"] = outcome.amount
    if isinstance(outcome, FundYear):
        figures["Generators pay by 30 June"] = outcome.levied
    return figures


def _figures(matter_id: int | None) -> dict[str, Decimal]:
    if matter_id:
        return {"The matter's net cost becomes": Matter.objects.get(pk=matter_id).net_cost}
    return {"The fund will have available": values.fund().available}
