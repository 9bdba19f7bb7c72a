"""A participant's offers, expected quantities and instructions."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.core import acts, clock
from apps.core.access import allow, user_of
from apps.core.pages import page_of, refusal_as_message
from apps.registration.policies import members_and_operators
from apps.registration.selectors import trading_participant_ids, visible_participant_ids
from apps.wem.balancing import selectors, services
from apps.wem.balancing.api.desk import SubmissionFilters
from apps.wem.facilities import doors
from apps.wem.facilities import selectors as facilities
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.lateness import name_intervals
from apps.wem.rules.balancing.order import total_offered
from apps.wem.rules.standing import Facility


@allow(members_and_operators)
def position(request: HttpRequest) -> HttpResponse:
    day, participants = doors.day_asked(request), visible_participant_ids(user_of(request))
    codes = selectors.codes_of(participants, day)
    code = request.GET["facility"] if request.GET.get("facility") in codes else next(iter(codes), None)
    context: dict[str, Any] = {"day": day, "codes": codes, "code": code}
    if code:
        facility = facilities.balancing_facilities_on(day)[code]
        context |= {
            "rows": _rows(facility, day),
            "gaps": [(c, d, name_intervals(numbers)) for c, d, numbers in selectors.gaps(clock.now()) if c in codes],
            "directed": selectors.out_of_merit(participants).filter(trading_date=day, facility=code),
        }
    return render(request, "wem/balancing/position.html", context)


def _rows(facility: Facility, day: date) -> list[dict[str, Any]]:
    code, owner = facility.code, [facility.participant]
    expected = selectors.forecast_quantities(owner).get(code, {})
    forecasts = {each.interval_start: each.price for each in selectors.latest_forecasts()}
    instructions = {
        each.interval_start: each for each in selectors.instructions_on(owner, day) if each.facility == code
    }
    rows = []
    for number, offer, price in zip(
        wem_time.NUMBERS, selectors.offers_of(code, day), selectors.prices_on(day), strict=True
    ):
        start = wem_time.interval_start(day, number)
        rows.append(
            {
                "number": number,
                "start": start,
                "offer": offer,
                "offered_mw": total_offered(offer) if offer else None,
                "expected_mw": expected.get(start),
                "instruction": instructions.get(start),
                "forecast_price": forecasts.get(start),
                "price": price,
            }
        )
    return rows


@allow(members_and_operators)
def submissions(request: HttpRequest) -> HttpResponse:
    filters = SubmissionFilters(request.GET, selectors.submissions(visible_participant_ids(user_of(request))))
    context = {"page": page_of(request, filters.qs), "filters": filters.form}
    return render(request, "wem/balancing/submissions.html", context)


@allow(members_and_operators)
def submission(request: HttpRequest, pk: int) -> HttpResponse:
    user = user_of(request)
    row = get_object_or_404(selectors.submissions(visible_participant_ids(user)), pk=pk)
    if request.method == "POST":
        acts.count_act(request)
        with refusal_as_message(request):
            services.withdraw(pk, at=clock.now(), by=user)
            messages.success(request, "Withdrawn. It still holds for the intervals that had closed.")
        return redirect("wem-balancing-submission", pk)
    is_standing = row.record.standing_from and not row.withdrawn_at
    context = {"row": row, "may_withdraw": is_standing and row.participant_id in trading_participant_ids(user)}
    return render(request, "wem/balancing/submission.html", context)
