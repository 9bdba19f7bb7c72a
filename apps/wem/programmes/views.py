"""The pages of demand side programmes, for their participants and the operator."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from apps.core import acts, clock
from apps.core.access import allow, operators, user_of
from apps.core.forms import posted
from apps.core.pages import page_of, refusal_as_message, refusal_on
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids, visible_participant_ids
from apps.wem.facilities.doors import day_asked
from apps.wem.facilities.selectors import opening_date
from apps.wem.programmes import forms, rows, selectors, services
from apps.wem.programmes.services.terms import first_open_day
from apps.wem.rules import wem_time
from apps.wem.rules.programmes import order


@allow(members_and_operators)
def desk(request: HttpRequest) -> HttpResponse:
    trading = trading_participant_ids(user_of(request))
    return _page(request, "wem/programmes/desk.html", forms.PricesForm, trading, {})


@allow(operators)
def operate(request: HttpRequest) -> HttpResponse:
    everyone = visible_participant_ids(user_of(request))
    more = {"calls": rows.calls_on(day_asked(request)), "now": clock.now()}
    return _page(request, "wem/programmes/operate.html", forms.GivenDataForm, everyone, more)


@allow(operators)
def dispatch(request: HttpRequest) -> HttpResponse:
    day, now = day_asked(request), clock.now()
    number = wem_time.number_at(now) if wem_time.trading_date_at(now) == day else 1
    initial = {"trading_date": day, "first": number, "last": number}
    form, call = forms.DispatchForm(posted(request), selectors.programmes_on(day), initial), None
    if form.is_valid() and "change" not in request.POST:
        is_preview = "confirm" not in request.POST
        with refusal_on(form):
            acts.count_act(request)
            with acts.rehearsal(when=is_preview):
                call = rows.call_of(services.dispatch(**form.cleaned_data, at=now, by=user_of(request)))
            if not is_preview:
                messages.success(request, "The instructions and the advisory have been issued.")
                return _to_day(call.trading_date)
    return render(request, "wem/programmes/dispatch.html", {"form": form, "call": call})


@allow(operators)
def end(request: HttpRequest, pk: int) -> HttpResponse:
    found, now = get_object_or_404(selectors.dispatches(), pk=pk), clock.now()
    if request.method == "POST":
        with refusal_as_message(request):
            acts.count_act(request)
            services.end_dispatch(pk, at=now, by=user_of(request))
            messages.success(request, "The instructions still to begin are cancelled.")
        return _to_day(found.trading_date)
    intervals = [each for each in rows.call_of(found).intervals if each.interval_start > now]
    return render(request, "wem/programmes/end.html", {"dispatch": found, "intervals": intervals})


def _to_day(day: date) -> HttpResponse:
    return redirect(f"{reverse('wem-programmes-operate')}?trading_date={day}")


def _page(
    request: HttpRequest, template: str, form_type: type[forms.TermsForm], acts_for: list[str], more: dict[str, Any]
) -> HttpResponse:
    user, now = user_of(request), clock.now()
    open_day = max(first_open_day(now), opening_date() or date.min)
    codes = [code for code, each in selectors.programmes_on(open_day).items() if each.participant in acts_for]
    form = form_type(posted(request), codes, open_day)
    if form.is_valid():
        with refusal_on(form):
            acts.count_act(request)
            facility, from_day = form.cleaned_data["facility"], form.cleaned_data["from_day"]
            services.set_terms(facility, form.change(), from_day, at=now, by=user)
            messages.success(request, f"The terms of {facility} change from {from_day}.")
            return redirect(request.get_full_path())
    context = _day_of(request, day_asked(request), open_day) | {"form": form, "may_set": bool(codes)}
    return render(request, template, context | more)


def _day_of(request: HttpRequest, day: date, open_day: date) -> dict[str, Any]:
    visible = visible_participant_ids(user_of(request))
    standings = rows.standings_on(day, visible)
    known = selectors.programmes_on(day) | selectors.programmes_on(open_day)
    codes = [code for code, each in known.items() if each.participant in visible]
    deliveries = [delivery for standing in standings for delivery in standing.deliveries]
    to_come = selectors.instructions().filter(interval_start_at__gte=wem_time.interval_at(clock.now()))
    return {
        "day": day,
        "year_start": wem_time.capacity_year_start(day),
        "order_due_at": order.due_at(day),
        "standings": standings,
        "changes": selectors.term_changes().filter(facility__in=codes, from_day__gt=day),
        "ranks": rows.ranks_on(day, visible),
        "to_come": to_come.filter(participant__in=visible),
        "page": page_of(request, sorted(deliveries, key=lambda each: each.interval_start, reverse=True)),
    }
