"""A meter's day."""

from collections import Counter
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.core.access import allow, user_of
from apps.core.billing_time import DAY
from apps.metering.rules import changes
from apps.metering.selectors import access, days
from apps.metering.selectors.days import MeterDay
from apps.metering.views.deliveries import upload_form
from apps.registration.policies import members_and_operators

WARNINGS_SHOWN = 5


@allow(members_and_operators)
def meter_day(request: HttpRequest, nmi: str, day: date) -> HttpResponse:
    user, version = user_of(request), request.GET.get("version", "")
    reach = access.seen_by(user)
    shown = days.meter_day(nmi, day, reach, int(version[:18]) if version.isdecimal() else None)
    form, received = upload_form(request)
    if received:
        for warning in received.warnings[:WARNINGS_SHOWN]:
            messages.warning(request, warning)
        return redirect("meter-day", nmi, day)
    context = {
        "shown": shown,
        "form": form if shown.meter and access.delivered_by(user).has_day(nmi, day) else None,
        "parts": [
            (
                point,
                changes.times_of([(point.first_period - 1, point.last_period)], 5),
                reach.name_for(point.participant),
            )
            for point in shown.points
        ],
        "versions": list(shown.versions())[::-1],
        "earlier": day - DAY if reach.has_day(nmi, day - DAY) else None,
        "later": day + DAY if reach.has_day(nmi, day + DAY) else None,
    }
    return render(request, "metering/day.html", context | _figures(shown))


def _figures(shown: MeterDay) -> dict[str, Any]:
    now, before = shown.intervals, shown.before.intervals if shown.before else None
    return {
        "consumed_kwh": sum(each.consumed_kwh for each in now),
        "sent_out_kwh": sum(each.sent_out_kwh for each in now),
        "qualities": Counter(each.quality for each in now).most_common(),
        "rows": list(zip(now, before or now, strict=True)),
        "chart": {"now": [each._asdict() for each in now], "before": [each._asdict() for each in before or ()]},
    }
