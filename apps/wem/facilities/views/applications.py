"""An application for a facility, and the decision on it."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from msgspec.structs import asdict

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.forms import posted
from apps.core.frozen import Labelled
from apps.core.pages import refusal_on
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids
from apps.wem.facilities.acting import acting
from apps.wem.facilities.forms.register import ApprovalForm, DeclaredForm, RefusalForm, RetirementForm
from apps.wem.facilities.models import FacilityApplication
from apps.wem.facilities.selectors import market, register
from apps.wem.facilities.services import applications
from apps.wem.rules.facilities.register import DECLARED
from apps.wem.rules.standing import Facility


@allow(members_and_operators)
def application(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    asked = get_object_or_404(register.applications_for(user), pk=pk)
    day = max(asked.from_day, market.first_changeable_day(clock.now()))
    initial = asdict(register.facilities_on(day).get(asked.code, asked.facility)) | {"from_day": day}
    approval = (RetirementForm if asked.retires else ApprovalForm)(posted(request, "approve"), initial=initial)
    refusal = RefusalForm(posted(request, "refuse"))
    if approval.is_valid():
        with refusal_on(approval):
            given = dict(approval.cleaned_data)
            return redirect(applications.approve(pk, from_day=given.pop("from_day"), given=given, **acting(request)))
    if refusal.is_valid():
        with refusal_on(refusal):
            return redirect(applications.refuse(pk, refusal.cleaned_data["reason"], **acting(request)))
    if posted(request, "withdraw"):
        return redirect(applications.withdraw(pk, **acting(request)))
    context = {
        "application": asked,
        "rows": _comparison(asked),
        "approval": approval,
        "refusal": refusal,
        "may_withdraw": asked.participant_id in trading_participant_ids(user),
    }
    return render(request, "wem/facilities/application.html", context)


def _comparison(asked: FacilityApplication) -> list[tuple[Any, str, str]]:
    labels = {name: field.label for name, field in DeclaredForm.base_fields.items() if name in DECLARED}
    return [(label, _shown(asked.earlier, name), _shown(asked.facility, name)) for name, label in labels.items()]


def _shown(facility: Facility | None, name: str) -> str:
    value = getattr(facility, name, "")
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return value.label if isinstance(value, Labelled) else str(value)
