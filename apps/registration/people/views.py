"""Pages for a participant's users and tokens, and for a user's own account."""

from django.contrib import auth, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.core import accounts, clock, rates
from apps.core.access import allow, signed_in, user_of
from apps.core.forms import posted
from apps.core.pages import refusal_as_message, refusal_on
from apps.core.security import sessions
from apps.registration.models import Participant
from apps.registration.people import forms, selectors, services
from apps.registration.policies import administrators
from apps.registration.selectors import administers, participants_administered_by


def participant_chosen(request: HttpRequest, allowed: QuerySet[Participant]) -> Participant:
    """The one named in the address, or else the first."""
    named = request.GET.get("participant")
    participant = (allowed.filter(id=named) if named else allowed).first()
    if participant is None:
        raise PermissionDenied
    return participant


@allow(administrators)
@never_cache
def access(request: HttpRequest) -> HttpResponse:
    user, own, token = user_of(request), participants_administered_by(request.user), None
    participant = participant_chosen(request, own)
    user_form = forms.NewUserForm(posted(request, "user"))
    token_form = forms.TokenForm(posted(request, "token"), auto_id="token_%s")
    if user_form.is_valid():
        with refusal_on(user_form):
            rates.count(request, "edits", services.ACCOUNT_CHANGES_PER_MINUTE)
            added = services.add_user(participant, **user_form.cleaned_data, at=clock.now(), by=user)
            return _back(request, participant, f"{added.user} can sign in now, and should change the password.")
    if token_form.is_valid():
        with refusal_on(token_form):
            token = services.issue_token(participant, **token_form.cleaned_data, at=clock.now(), by=user)
            token_form = forms.TokenForm(auto_id="token_%s")
    context = {
        "participant": participant,
        "own": own,
        "people": selectors.people_of(participant),
        "tokens": selectors.tokens_of(participant),
        "user_form": user_form,
        "token_form": token_form,
        "new_token": token,
    }
    return render(request, "registration/access.html", context)


@allow(administrators)
def person(request: HttpRequest, username: str) -> HttpResponse:
    user, at = user_of(request), clock.now()
    participant = participant_chosen(request, participants_administered_by(user))
    membership = get_object_or_404(selectors.people_of(participant), user__username=username)
    form = forms.UserForm(posted(request, "save"), initial={"role": membership.role})
    if posted(request, "remove"):
        with refusal_as_message(request):
            services.remove_user(membership, at=at, by=user)
            return _back(request, participant, f"{username} no longer acts for {participant.name}.")
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "edits", services.ACCOUNT_CHANGES_PER_MINUTE)
            services.change_user(membership, **form.cleaned_data, at=at, by=user)
            return _back(request, participant, f"The changes to {username} are saved.")
    return render(request, "registration/person.html", {"membership": membership, "form": form})


@allow(administrators)
@require_POST
def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    participant = participant_chosen(request, participants_administered_by(request.user))
    token = get_object_or_404(selectors.tokens_of(participant), pk=token_id)
    accounts.revoke_token(token, at=clock.now(), by=user_of(request))
    return _back(request, participant, "The token is revoked.")


def _back(request: HttpRequest, participant: Participant, message: str) -> HttpResponse:
    messages.success(request, message)
    if not administers(user_of(request), participant.id):
        return redirect("account")
    return redirect(f"{reverse('company-access')}?{urlencode({'participant': participant.id})}")


@allow(signed_in)
@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, at, token = user_of(request), clock.now(), None
    form, token_form = forms.OwnPasswordForm(posted(request, "password")), forms.OwnTokenForm(posted(request, "token"))
    if form.is_valid():
        with refusal_on(form):
            rates.count(request, "attempts", services.PASSWORD_CHANGES_PER_MINUTE)
            accounts.change_password(user, form.cleaned_data["old_password"], form.cleaned_data["password"], at=at)
            auth.update_session_auth_hash(request, user)
            messages.success(request, "Your password is changed, and your other sessions are ended.")
            return redirect("account")
    if token_form.is_valid():
        with refusal_on(token_form):
            token = accounts.issue_token(user, **token_form.cleaned_data, at=at, by=user)
            token_form = forms.OwnTokenForm()
    context = {
        "form": form,
        "token_form": token_form,
        "new_token": token,
        "tokens": accounts.live_tokens().filter(user=user),
        "has_factor": sessions.standing_of(user).has_factor,
        "memberships": user.memberships.select_related("participant"),
    }
    return render(request, "registration/account.html", context)


@allow(signed_in)
@require_POST
def revoke_own(request: HttpRequest, token_id: int) -> HttpResponse:
    user = user_of(request)
    accounts.revoke_token(get_object_or_404(user.tokens, pk=token_id), at=clock.now(), by=user)
    messages.success(request, "The token is revoked.")
    return redirect("account")
