"""The operator's page of staff and second factors."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import accounts, acts, clock
from apps.core.access import allow, operators, user_of
from apps.core.forms import posted
from apps.core.models import User
from apps.core.pages import refusal_on
from apps.core.security import forms, sessions, staff


@allow(operators)
def security(request: HttpRequest) -> HttpResponse:
    by_act = {
        "require": forms.OwnPasswordForm(posted(request, "require") or posted(request, "relax"), auto_id="rule_%s"),
        "add": forms.NewStaffForm(posted(request, "add"), auto_id="add_%s"),
        "reset": forms.NamedUserForm(posted(request, "reset"), auto_id="reset_%s"),
    }
    for form in by_act.values():
        if form.is_valid():
            with refusal_on(form):
                _confirm(request, form)
                messages.success(request, _do(request.POST["act"], form.cleaned_data, user_of(request)))
                return redirect("security")
    context = {
        "forms": by_act,
        "people": staff.everyone(),
        "is_required": staff.is_factor_required(),
        "is_enrolled": sessions.standing_of(user_of(request)).has_factor,
        "tokens": staff.operators_tokens().count(),
    }
    return render(request, "security/operating.html", context)


@allow(operators)
def person(request: HttpRequest, username: str) -> HttpResponse:
    user = get_object_or_404(staff.everyone(), username=username)
    form = forms.OwnPasswordForm(posted(request, "enable") or posted(request, "disable"))
    if form.is_valid():
        with refusal_on(form):
            _confirm(request, form)
            staff.set_active(user, request.POST["act"] == "enable", at=clock.now(), by=user_of(request))
            messages.success(request, f"{user} is {request.POST['act']}d.")
            return redirect("security")
    context = {"person": user, "form": form, "tokens": accounts.live_tokens().filter(user=user).count()}
    return render(request, "security/person.html", context)


def _confirm(request: HttpRequest, form: forms.OwnPasswordForm) -> None:
    acts.count_act(request)
    accounts.confirm_password(user_of(request), form.cleaned_data.pop("own_password"), at=clock.now())


def _do(act: str, values: dict[str, Any], operator: User) -> str:
    """Says what was done."""
    at = clock.now()
    if act == "add":
        return f"{staff.add(**values, at=at, by=operator)} can sign in now, and should change the password."
    if act == "reset":
        staff.reset_factor(staff.named(values["username"]), at=at, by=operator)
        return f"The second factor of {values['username']} is removed."
    staff.require_factor(act == "require", at=at, by=operator)
    return f"A second factor is now {'required of' if act == 'require' else 'optional for'} operators."
