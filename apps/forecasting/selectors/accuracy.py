"""Past forecasts beside what happened."""

from collections import defaultdict
from datetime import datetime, timedelta
from math import isnan

from apps.core import market_time
from apps.core.frozen import unpack
from apps.forecasting.models import Issue, Measure
from apps.forecasting.rules.accuracy import LEAD_HOURS, Outcome, Snapshot
from apps.forecasting.rules.series import half_hours_of, instant_of
from apps.forecasting.selectors import inputs

SCORED = timedelta(days=7)


def actuals_mw(measure: Measure, subject: str, since: datetime, at: datetime) -> dict[datetime, float]:
    days = inputs.history(measure, market_time.trading_date_of(since), market_time.trading_date_at(at), [subject])
    found: dict[datetime, float] = {}
    for times, values in zip(half_hours_of(days[subject]).tolist(), days[subject].values(), strict=True):
        found |= {instant_of(time): mw for time, mw in zip(times, values.tolist(), strict=True) if not isnan(mw)}
    return {end: mw for end, mw in found.items() if since <= end <= at}


def outcomes(measure: Measure, subject: str, at: datetime) -> list[Outcome]:
    """The last week's half hours, earliest first."""
    issues = Issue.objects.filter(due_at__gte=at - SCORED - timedelta(hours=max(LEAD_HOURS)))
    forecasts_mw: dict[datetime, dict[int, float]] = defaultdict(dict)
    for due_at, packed in issues.values_list("due_at", "packed"):
        values = unpack(packed, Snapshot).mw.get(measure, {}).get(subject, ()) if packed else ()
        for lead, mw in zip(LEAD_HOURS, values, strict=False):
            forecasts_mw[due_at + timedelta(hours=lead)][lead] = mw
    return [Outcome(end, mw, forecasts_mw[end]) for end, mw in actuals_mw(measure, subject, at - SCORED, at).items()]
