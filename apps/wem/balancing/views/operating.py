"""The operator's Balancing pages."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from msgspec.structs import asdict

from apps.core import acts, clock
from apps.core.access import allow, operators, user_of
from apps.core.forms import posted
from apps.core.pages import refusal_on
from apps.registration.selectors import visible_participant_ids
from apps.wem.balancing import selectors, services
from apps.wem.balancing.addresses import start_asked
from apps.wem.balancing.models import LONGEST_REASON
from apps.wem.balancing.views.public import stepped
from apps.wem.facilities import doors
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.lateness import name_intervals

RECENT = 10
INTERVALS = [(n, f"{n} ({wem_time.interval_start(date.min, n):%H:%M})") for n in wem_time.NUMBERS]


class InstructionForm(forms.Form):
    facility = forms.ChoiceField()
    trading_date = doors.DayFormField()
    first = forms.TypedChoiceField(label="First interval", choices=INTERVALS, coerce=int)
    last = forms.TypedChoiceField(label="Last interval", choices=INTERVALS, coerce=int)
    target_mw = forms.DecimalField(
        label="Target (MW)", required=False, max_digits=9, decimal_places=3, help_text="Empty returns it to merit"
    )
    reason = forms.CharField(max_length=LONGEST_REASON)

    def __init__(self, data: Any, codes: list[str], **options: Any) -> None:
        super().__init__(data, **options)
        self.fields["facility"] = forms.ChoiceField(choices=[(code, code) for code in codes])


class FinaliseForm(forms.Form):
    trading_date = doors.DayFormField()
    last_resort = forms.DecimalField(
        label="Price of last resort ($/MWh)",
        required=False,
        max_digits=9,
        decimal_places=2,
        help_text="Only for intervals that no rule can price",
    )


@allow(operators)
def operate(request: HttpRequest) -> HttpResponse:
    now, start, user = clock.now(), start_asked(request), user_of(request)
    today, number = wem_time.trading_date_at(now), wem_time.number_at(now)
    codes = sorted(facilities.balancing_facilities_on(today) | facilities.balancing_facilities_on(today + wem_time.DAY))
    form = InstructionForm(posted(request), codes, initial={"trading_date": today, "first": number, "last": number})
    if form.is_valid():
        acts.count_act(request)
        with refusal_on(form):
            row = services.instruct(**form.cleaned_data, at=now, by=user)
            messages.success(request, f"Instruction {row.pk} is issued, and {row.participant_id} has been told.")
            return redirect(request.get_full_path())
    rungs, dispatch = [asdict(rung) for rung in selectors.merit_order(start)], selectors.dispatch_at(start)
    load_mw, everyone = dispatch.instructed.load_mw if dispatch else None, visible_participant_ids(user)
    context = {
        "form": form,
        "start": start,
        "dispatch": dispatch,
        "steps": stepped(rungs, load_mw),
        "chart": {"curves": [{"name": "BMO" if dispatch else "Forecast BMO", "rungs": rungs}], "quantity": load_mw},
        "gaps": [(code, day, name_intervals(numbers)) for code, day, numbers in selectors.gaps(now)],
        "late": selectors.submissions(everyone).filter(is_late=True)[:RECENT],
        "directed": selectors.out_of_merit(everyone)[:RECENT],
    }
    return render(request, "wem/balancing/operate.html", context)


@allow(operators)
def finalise(request: HttpRequest) -> HttpResponse:
    now = clock.now()
    oldest = selectors.prices().filter(is_final=False).last()
    usual_day = oldest.trading_date if oldest else wem_time.trading_date_at(now) - wem_time.DAY
    form = FinaliseForm(posted(request), initial={"trading_date": doors.day_asked(request, usual_day)})
    effect = None
    if form.is_valid():
        acts.count_act(request)
        day, is_confirmed = form.cleaned_data["trading_date"], "confirm" in request.POST
        before = selectors.prices_on(day)
        with refusal_on(form), acts.rehearsal(when=not is_confirmed):
            unpriced = services.finalise_day(
                day, at=now, by=user_of(request), last_resort=form.cleaned_data["last_resort"]
            )
            starts = [wem_time.interval_start(day, number) for number in wem_time.NUMBERS]
            effect = list(zip(starts, before, selectors.prices_on(day), strict=True))
        if effect and is_confirmed:
            if unpriced:
                messages.warning(request, f"There is still no price for {name_intervals(unpriced)} of {day}.")
            else:
                messages.success(request, f"The Balancing Prices of {day} are final.")
            return redirect("wem-balancing-operate")
    return render(request, "wem/balancing/finalise.html", {"form": form, "effect": effect})
