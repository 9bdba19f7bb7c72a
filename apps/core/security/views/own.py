"""A user's own second factor."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from apps.core import accounts, clock
from apps.core.access import allow, signed_in, user_of
from apps.core.forms import posted
from apps.core.models import User
from apps.core.pages import refusal_on
from apps.core.security import factors, forms, sessions


@allow(signed_in)
@never_cache
def second_factor(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    return _manage(request, user) if sessions.standing_of(user).has_factor else _enrol(request, user)


def _enrol(request: HttpRequest, user: User) -> HttpResponse:
    form, at = forms.OwnEnrolForm(user, posted(request)), clock.now()
    if form.is_valid():
        with refusal_on(form):
            accounts.confirm_password(user, form.cleaned_data.pop("own_password"), at=at)
            codes = factors.enrol(user, **form.cleaned_data, at=at)
            sessions.keep(request, user)
            return _show(request, codes)
    return render(request, "security/enrol.html", {"form": form})


def _manage(request: HttpRequest, user: User) -> HttpResponse:
    form, at = forms.PasswordAndCodeForm(posted(request, "renew") or posted(request, "off")), clock.now()
    is_required = sessions.standing_of(user).needs_factor
    if form.is_valid():
        with refusal_on(form):
            accounts.confirm_password(user, form.cleaned_data["own_password"], at=at)
            if posted(request, "renew"):
                return _show(request, factors.renew_recovery_codes(user, form.cleaned_data["code"], at=at))
            factors.turn_off(user, form.cleaned_data["code"], at=at)
            if not is_required:
                sessions.keep(request, user)
            messages.success(request, "Your second factor is removed.")
            return redirect("account")
    context = {"form": form, "codes_left": factors.recovery_codes_left(user), "is_required": is_required}
    return render(request, "security/second_factor.html", context)


def _show(request: HttpRequest, codes: list[str]) -> HttpResponse:
    return render(request, "security/recovery_codes.html", {"codes": codes, "next": reverse("account")})
