"""Load following's pages: the public's, a participant's and the operator's."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core import acts, clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.errors import Refused
from apps.core.forms import posted
from apps.core.pages import refusal_on
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids, visible_participant_ids
from apps.wem.facilities.doors import day_asked
from apps.wem.lfas import forms, rows, selectors, services
from apps.wem.rules import wem_time
from apps.wem.rules.lfas import timing


@allow(anyone)
def prices(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    sides, number = rows.prices_on(day), _number_asked(request, day)
    chosen = [side for side in sides if side.number == number]
    context = {
        "day": day,
        "pairs": _in_pairs(sides),
        "number": number,
        "chosen": chosen,
        "gate": timing.gates_of(day)[number - 1],
        "charts": {side.direction.value: _chart(side) for side in chosen},
    }
    return render(request, "wem/lfas/prices.html", context)


@allow(members_and_operators)
def desk(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    trading = trading_participant_ids(user_of(request))
    own = [code for code, facility in selectors.providers_on(day).items() if facility.participant in trading]
    form = forms.AdviceForm(posted(request), own, _number_now(day))
    if _is_recorded(request, day, form):
        messages.success(request, "System Management has been advised.")
        return redirect(request.get_full_path())
    return render(request, "wem/lfas/desk.html", _provision(request, day) | {"form": form, "may_advise": bool(own)})


@allow(operators)
def operate(request: HttpRequest) -> HttpResponse:
    day = day_asked(request)
    form = forms.RecordForm(posted(request), selectors.providers_on(day), _number_now(day))
    if _is_recorded(request, day, form):
        messages.success(request, "Recorded, and the participant has been told.")
        return redirect(request.get_full_path())
    cover = rows.cover_on(day)
    short = {side.interval_start for side in cover if side.shortfall_mw and side.is_final}
    context = {"form": form, "pairs": _in_pairs(cover), "short": sorted(short)}
    return render(request, "wem/lfas/operate.html", _provision(request, day) | context)


def _provision(request: HttpRequest, day: date) -> dict[str, Any]:
    visible = visible_participant_ids(user_of(request))
    entries = selectors.entries_on(day).filter(participant__in=visible).reverse()
    return {
        "day": day,
        "enablements": rows.enablements_on(day, visible),
        "entries": [(entry, timing.describe(day, entry.first, entry.last)) for entry in entries],
    }


def _is_recorded(request: HttpRequest, day: date, form: forms.AdviceForm) -> bool:
    if form.is_valid():
        with refusal_on(form):
            acts.count_act(request)
            services.record(day, form.entry(), at=clock.now(), by=user_of(request))
            return True
    return False


def _in_pairs(sides: list[Any]) -> list[tuple[Any, Any]]:
    return list(zip(sides[::2], sides[1::2], strict=True))


def _number_now(day: date) -> int:
    now = clock.now()
    return wem_time.number_at(now) if wem_time.trading_date_at(now) == day else 1


def _number_asked(request: HttpRequest, day: date) -> int:
    asked = request.GET.get("interval") or str(_number_now(day))
    if asked not in map(str, wem_time.NUMBERS):
        raise Refused("Choose an interval from 1 to 48.")
    return int(asked)


def _chart(side: rows.LfasPrice) -> dict[str, Any]:
    curve = {"name": "Offers", "rungs": [{"price": band.price, "mw": band.mw} for band in side.merit_order]}
    return {"curves": [curve], "quantity": side.required_mw, "price": side.price, "linear": True}
