"""Determines a day's non-balancing merit order (6.12.1)."""

from datetime import date, datetime

from django.urls import reverse

from apps.core import alerts
from apps.core.frozen import pack
from apps.wem.facilities import selectors as facilities
from apps.wem.programmes import selectors
from apps.wem.programmes.models import DemandMeritOrder
from apps.wem.rules import wem_time
from apps.wem.rules.programmes import order
from apps.wem.rules.standing import ZERO

UNRANKED_ALERT = "wem-programmes-unranked"


def determine(day: date, at: datetime) -> None:
    """Counts dispatch up to 17:00 on the scheduling day, however late it runs."""
    programmes, terms = selectors.programmes_on(day), selectors.terms_on(day)
    year_start, due_at = wem_time.capacity_year_start(day), order.due_at(day)
    last_year_start = wem_time.capacity_year_start(year_start - wem_time.DAY)
    past = [each for each in selectors.deliveries_in(last_year_start, day) if each.interval_start < due_at]
    candidates = []
    for code, facility in programmes.items():
        if terms[code].can_be_ranked:
            own = [each for each in past if each.facility == code]
            used = sum((each.deemed_mwh for each in own if each.interval_start >= wem_time.day_start(year_start)), ZERO)
            reduced = [each.interval_start for each in own if each.deemed_mwh or each.metered_mwh is None]
            rank = facilities.daily_rank(day, code)
            candidates.append(order.Candidate(facility, terms[code], used, max(reduced, default=None), rank))
    ranked = order.DayOrder(order.rank(candidates, 1), order.rank(candidates, wem_time.INTERVALS_PER_DAY))
    DemandMeritOrder.objects.create(trading_date=day, packed=pack(ranked), made_at=at)
    _watch_unranked(day, [code for code in programmes if not terms[code].can_be_ranked], at)


def _watch_unranked(day: date, codes: list[str], at: datetime) -> None:
    if not codes:
        alerts.withdraw(UNRANKED_ALERT, at=at)
        return
    message = f"The non-balancing merit order for {day} leaves out {', '.join(codes)}: no prices or relevant demand."
    alerts.raise_alert(UNRANKED_ALERT, message, at=at, link=reverse("wem-programmes-operate"))
