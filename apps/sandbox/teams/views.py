"""The teacher's page of teams, and the leaderboard."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.core import clock, rates
from apps.core.access import allow, anyone, operators, user_of
from apps.core.forms import MarketTimeField
from apps.core.pages import refusal_as_message, refusal_on
from apps.sandbox.models import Leaderboard
from apps.sandbox.rules.profit import FUEL_COSTS
from apps.sandbox.scenarios import selectors as scenarios
from apps.sandbox.teams import selectors, services

VIEWS_PER_MINUTE = 600  # a whole class may share one address


class TeamForm(forms.Form):
    name = forms.CharField(label="Team's name", max_length=services.LONGEST_NAME)
    participant = forms.CharField(label="Portfolio", widget=forms.Select)


class SwitchForm(forms.Form):
    is_on = forms.BooleanField(required=False, widget=forms.HiddenInput)
    from_at = MarketTimeField(label="Count profit from", required=False)


@allow(operators)
@never_cache
def teams(request: HttpRequest) -> HttpResponse:
    at, by, action = clock.now(), user_of(request), request.POST.get("action")
    switch, run, seats = Leaderboard.objects.first(), scenarios.under_way(), selectors.seats(at)
    form = TeamForm(request.POST if action == "add" else None)
    taken = {seat.team.pk for seat in seats}
    free = [(owner, str(each)) for owner, each in selectors.portfolios(at).items() if owner not in taken]
    form.fields["participant"].widget.choices = free
    initial = {"is_on": switch is None, "from_at": run.opened_at if run else at}
    switch_form = SwitchForm(request.POST if action == "switch" else None, initial=initial)
    if form.is_valid():
        with refusal_on(form):
            services.add_team(**form.cleaned_data, at=at, by=by)
            return redirect("teams")
    if switch_form.is_valid():
        with refusal_on(switch_form):
            services.set_leaderboard(**switch_form.cleaned_data, at=at, by=by)
            return redirect("teams")
    context = {"seats": seats, "form": form, "free": free, "switch": switch, "switch_form": switch_form}
    return render(request, "scenarios/teams.html", context)


@allow(operators)
@require_POST
def remove_team(request: HttpRequest, participant_id: str) -> HttpResponse:
    with refusal_as_message(request):
        services.remove_team(participant_id, at=clock.now(), by=user_of(request))
    return redirect("teams")


@allow(anyone)
def leaderboard(request: HttpRequest) -> HttpResponse:
    rates.count(request, "leaderboards", VIEWS_PER_MINUTE)
    board = selectors.board()
    best = max((abs(each.takings.profit) for each in board.standings), default=0) if board else 0
    context = {"board": board, "best": best, "fuel_costs": FUEL_COSTS.items()}
    return render(request, "scenarios/leaderboard.html", context)
