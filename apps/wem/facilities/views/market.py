"""Opening the WEM, adding participants, and settings."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import acts, clock
from apps.core.access import allow, anyone, operators
from apps.core.forms import posted
from apps.core.pages import page_of, refusal_on
from apps.wem.facilities import services
from apps.wem.facilities.acting import acting
from apps.wem.facilities.doors import day_asked
from apps.wem.facilities.forms.fields import DayForm
from apps.wem.facilities.forms.market import OpeningForm, ParticipantForm, SettingForm
from apps.wem.facilities.selectors import market
from apps.wem.facilities.services.participants import add_participant
from apps.wem.rules.facilities.settings import DEFINITIONS


@allow(operators)
def set_up(request: HttpRequest) -> HttpResponse:
    earliest = market.first_changeable_day(clock.now())
    opening = OpeningForm(posted(request, "preview") or posted(request, "open"), initial={"first_day": earliest})
    participant = ParticipantForm(posted(request, "participant"))
    setting = SettingForm(posted(request, "setting"), initial={"from_day": earliest})
    effect = ""
    if opening.is_valid():
        with refusal_on(opening):
            effect = _open(request, opening)
            if not effect:
                return _done(request, "The WEM is open. Register its facilities next.")
    if participant.is_valid():
        with refusal_on(participant):
            given = {name: value for name, value in participant.cleaned_data.items() if name != "repeated"}
            return _done(request, f"{add_participant(**given, **acting(request))} is added.")
    if setting.is_valid():
        with refusal_on(setting):
            version = services.change_setting(**setting.cleaned_data, **acting(request))
            return _done(request, f"{DEFINITIONS[version.key].label} is {version.value} from {version.from_day}.")
    context = {
        "market": market.opening(),
        "opening": opening,
        "effect": effect,
        "participant": participant,
        "setting": setting,
        "day": earliest,
        "rows": market.setting_rows(earliest),
    }
    return render(request, "wem/facilities/set_up.html", context)


def _open(request: HttpRequest, form: OpeningForm) -> str:
    """Gives the effect, if it was only rehearsed."""
    first_day, holder = form.cleaned_data["first_day"], form.cleaned_data["portfolio_holder"].id
    is_preview = request.POST["act"] == "preview"
    with acts.rehearsal(when=is_preview):
        services.open_market(first_day, holder, **acting(request))
    effect = f"The WEM trades from 08:00 on {first_day}, and {holder} holds the portfolio. Neither can be changed."
    return effect if is_preview else ""


def _done(request: HttpRequest, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("wem-set-up")


@allow(anyone)
def settings(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    page = page_of(request, market.setting_versions())
    context = {
        "market": market.opening(),
        "filters": DayForm(initial={"trading_date": day}),
        "rows": market.setting_rows(day),
        "page": page,
        "changes": [(version, DEFINITIONS[version.key], market.plain(version.value)) for version in page],
    }
    return render(request, "wem/facilities/settings.html", context)
