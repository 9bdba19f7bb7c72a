"""The pages of signing in."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from apps.core import clock
from apps.core.access import allow, anyone
from apps.core.forms import posted
from apps.core.models import User
from apps.core.pages import refusal_on
from apps.core.security import factors, forms, sessions, signing_in


@allow(anyone)
@never_cache
def sign_in(request: HttpRequest) -> HttpResponse:
    form, destination = forms.SignInForm(posted(request)), _destination(request)
    if form.is_valid():
        with refusal_on(form):
            user = signing_in.user_with_password(request, **form.cleaned_data, at=clock.now())
            standing = sessions.standing_of(user)
            if standing.has_factor or standing.needs_factor:
                signing_in.pause(request, user, standing.stamp, destination)
                return redirect("sign-in-code")
            signing_in.finish(request, user, standing.stamp, at=clock.now())
            return signing_in.remembering_browser(redirect(destination), user)
    return render(request, "core/sign_in.html", {"form": form, "next": destination})


@allow(anyone)
@never_cache
def second_step(request: HttpRequest) -> HttpResponse:
    """Asks for a code or, of someone who must have a second factor and has none, sets one up."""
    user = signing_in.user_halfway(request)
    if user is None:
        if request.method == "POST":
            messages.error(request, "That took too long, or the account has changed. Sign in again.")
            return redirect("sign-in")
        return render(request, "security/code.html")
    step = _enrol if sessions.standing_of(user).must_enrol else _ask_for_code
    return step(request, user, request.session[signing_in.HALFWAY])


def _ask_for_code(request: HttpRequest, user: User, halfway: dict[str, str]) -> HttpResponse:
    form = forms.CodeForm(posted(request))
    form.fields["code"].widget.attrs["autofocus"] = True
    if form.is_valid():
        with refusal_on(form):
            factors.check(user, form.cleaned_data["code"], address=signing_in.address_of(request), at=clock.now())
            signing_in.finish(request, user, halfway["stamp"], at=clock.now())
            return signing_in.remembering_browser(redirect(halfway["destination"]), user)
    return render(request, "security/code.html", {"form": form})


def _enrol(request: HttpRequest, user: User, halfway: dict[str, str]) -> HttpResponse:
    form = forms.EnrolForm(user, posted(request))
    if form.is_valid():
        with refusal_on(form):
            codes = factors.enrol(user, **form.cleaned_data, at=clock.now())
            signing_in.finish(request, user, sessions.standing_of(user).stamp, at=clock.now())
            page = render(request, "security/recovery_codes.html", {"codes": codes, "next": halfway["destination"]})
            return signing_in.remembering_browser(page, user)
    return render(request, "security/enrol.html", {"form": form, "is_required": True})


def _destination(request: HttpRequest) -> str:
    asked = request.POST.get("next") or request.GET.get("next", "")
    is_ours = asked.startswith("/") and url_has_allowed_host_and_scheme(asked, allowed_hosts=None)
    return asked if is_ours and asked.isprintable() and len(asked) <= 2000 else resolve_url(settings.LOGIN_REDIRECT_URL)
