"""How far back the market's history is kept."""

from datetime import date, datetime, timedelta
from typing import Any

from django.conf import settings
from django.db.models import Max, QuerySet

from apps.core import clock, market_time
from apps.core.billing_time import DAY, day_at, day_start, week_start
from apps.core.frozen import Frozen
from apps.dispatch.models import DispatchRun
from apps.dispatch.selectors import runs
from apps.operations.archives import selectors as archives
from apps.settlements.amounts.models import CLOSED, CurrentDay
from apps.settlements.billing.models import BillingRun
from apps.settlements.disputes.models import Dispute, DisputeStatus
from apps.settlements.rules.billing.calendar import REVISION_30

MARGIN = 2 * DAY  # a day's settlement reads the last run of the day before
DAYS_IN_ANY_YEAR = 366


class Retention(Frozen, frozen=True, omit_defaults=False):
    """History before `horizon` is removed. With none, all is kept. `held_by` says what stops the horizon moving."""

    rule: str
    oldest_interval_end: datetime | None
    horizon: datetime | None = None
    held_by: str = ""


def retention() -> Retention:
    state, last = clock.state(), runs.last_interval_end()
    oldest = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True).first()
    oldest = oldest and market_time.in_market_time(oldest)
    if archives.market():
        return Retention("All history is kept, because the market was built from archives.", oldest)
    if state.sandbox:
        rule, days = f"A sandbox keeps {settings.SANDBOX_DAYS:,} market days.", settings.SANDBOX_DAYS
    else:
        years = max(settings.KEEP_YEARS, settings.LEAST_YEARS)
        rule, days = f"A live market keeps {years} years (NER 3.13.8(d) requires 6).", years * DAYS_IN_ANY_YEAR
    if last is None or oldest is None:
        return Retention(rule, oldest)
    first_kept = day_at(min(state.now, last)) - timedelta(days=days)
    weeks = _unfinished_weeks()
    if state.sandbox:  # where nobody may ever come to finish them
        weeks = [(week, reason) for week, reason in weeks if week > first_kept - timedelta(days=days)]
    needed, reason = min([_first_unsettled(day_at(oldest)), *weeks])
    if needed - MARGIN < first_kept:
        return Retention(rule, oldest, day_start(needed - MARGIN), reason)
    return Retention(rule, oldest, day_start(first_kept))


def has_reached_horizon() -> bool:
    return CurrentDay.objects.filter(signature=CLOSED).exists()


def _first_unsettled(first_day: date) -> tuple[date, str]:
    last_settled = CurrentDay.objects.aggregate(day=Max("day"))["day"]
    day = last_settled + DAY if last_settled else first_day
    return day, f"{day} is not settled."


def _unfinished_weeks() -> list[tuple[date, str]]:
    open_days = CurrentDay.objects.exclude(signature=CLOSED).values_list("day", flat=True)
    last_runs = BillingRun.objects.filter(kind=REVISION_30.kind, number=REVISION_30.number).exclude(issued_at=None)
    weeks = {
        "has not had its 30-week revision": set(map(week_start, open_days)) - _weeks_of(last_runs),
        "has a draft run": _weeks_of(BillingRun.objects.filter(issued_at=None)),
        "has an open dispute": _weeks_of(Dispute.objects.filter(status=DisputeStatus.OPEN)),
    }
    return [(week, f"The billing week of {week} {reason}.") for reason, held in weeks.items() for week in held]


def _weeks_of(rows: QuerySet[Any]) -> set[date]:
    return set(rows.values_list("week_start_date", flat=True))
