"""The register of facilities, and entries in it."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from msgspec.structs import asdict

from apps.core import clock
from apps.core.access import allow, anyone, user_of
from apps.core.errors import Invalid, Problem
from apps.core.forms import posted
from apps.core.models import User
from apps.core.pages import ROWS_PER_PAGE, page_of, refusal_on
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids, visible_participant_ids
from apps.wem.facilities import services
from apps.wem.facilities.acting import acting
from apps.wem.facilities.doors import day_asked
from apps.wem.facilities.forms.fields import DayForm
from apps.wem.facilities.forms.register import DeclaredForm, EntryForm, RetirementForm
from apps.wem.facilities.selectors import market, outages, register
from apps.wem.facilities.services import applications
from apps.wem.rules.standing import PORTFOLIO, Facility


def participants_acted_for(user: User) -> list[str]:
    return visible_participant_ids(user) if user.is_operator else sorted(trading_participant_ids(user))


@allow(anyone)
def facilities(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    context = {
        "market": market.opening(),
        "filters": DayForm(initial={"trading_date": day}),
        "facilities": register.facilities_on(day).values(),
        "portfolio": register.balancing_facilities_on(day).get(PORTFOLIO),
    }
    return render(request, "wem/facilities/facilities.html", context)


@allow(anyone)
def facility(request: HttpRequest, code: str) -> HttpResponse:
    if code == PORTFOLIO:
        return redirect("wem-facilities")
    timeline = register.timelines().get(code)
    if timeline is None:
        raise Http404
    user = request.user
    held = register.latest_facilities(day_asked(request)).get(code)
    context: dict[str, Any] = {
        "code": code,
        "facility": held,
        "timeline": sorted(timeline.items(), reverse=True),
        "outages": outages.public_outages().filter(facility=code)[:ROWS_PER_PAGE],
    }
    if isinstance(user, User):
        context["visible"] = visible_participant_ids(user)
        context["may_change"] = held and held.participant in participants_acted_for(user)
    return render(request, "wem/facilities/facility.html", context)


@allow(members_and_operators)
def desk(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    visible = visible_participant_ids(user)
    held = register.latest_facilities(day_asked(request)).values()
    context = {
        "market": market.opening(),
        "facilities": [facility for facility in held if facility.participant in visible],
        "page": page_of(request, register.applications_for(user)),
        "may_change": bool(participants_acted_for(user)),
    }
    return render(request, "wem/facilities/desk.html", context)


@allow(members_and_operators)
def enter(request: HttpRequest) -> HttpResponse:
    """A new facility, or a change to the one in `?code=`. An operator's is entered, and a trader's applied for."""
    user, earliest = user_of(request), market.first_changeable_day(clock.now())
    day = max(day_asked(request, earliest), earliest)
    held = _own_facility(request, day)
    initial = {"from_day": day} | (asdict(held) if held else {})
    form_class = EntryForm if user.is_operator else DeclaredForm
    form = form_class(posted(request, "save"), participants_acted_for(user), initial)
    retirement = RetirementForm(posted(request, "retire"), initial={"from_day": day}, auto_id="retire_%s")
    if form.is_valid():
        with refusal_on(form):
            return _save(request, form, is_new=held is None)
    if held and retirement.is_valid():
        with refusal_on(retirement):
            return _retire(request, held.code, retirement.cleaned_data["from_day"])
    later = sorted(start for start in register.timelines()[held.code] if start > day) if held else []
    context = {"form": form, "retirement": retirement, "facility": held, "later": later}
    return render(request, "wem/facilities/enter.html", context)


def _own_facility(request: HttpRequest, day: date) -> Facility | None:
    if "code" not in request.GET:
        return None
    code = request.GET["code"]
    held = register.latest_facilities(day).get(code)
    if held is None or held.participant not in visible_participant_ids(user_of(request)):
        raise Http404
    return held


def _save(request: HttpRequest, form: DeclaredForm, *, is_new: bool) -> HttpResponse:
    asked, from_day, note = form.facility(), form.cleaned_data["from_day"], form.cleaned_data["note"]
    if is_new and asked.code in register.latest_facilities(from_day):
        raise Invalid([Problem("code", f"{asked.code} is already registered. Change it from its own page.")])
    if not user_of(request).is_operator:
        return redirect(applications.apply(asked, from_day, note=note, **acting(request)))
    services.register(asked, from_day, note=note, **acting(request))
    messages.success(request, f"The standing data holds from {from_day}.")
    return redirect("wem-facility", asked.code)


def _retire(request: HttpRequest, code: str, from_day: date) -> HttpResponse:
    if not user_of(request).is_operator:
        return redirect(applications.apply_to_retire(code, from_day, **acting(request)))
    services.retire(code, from_day, **acting(request))
    messages.success(request, f"{code} retires on {from_day}. To undo that, register its code again from that day.")
    return redirect("wem-facility", code)
