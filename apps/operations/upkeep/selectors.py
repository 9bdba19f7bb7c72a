"""How far back the market's history is kept."""

from datetime import date, datetime, timedelta

from django.conf import settings
from django.db.models import Max, Min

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
    needed, reason = min(_days_still_needed(day_at(oldest)))
    if needed - MARGIN < first_kept:
        return Retention(rule, oldest, day_start(needed - MARGIN), reason)
    return Retention(rule, oldest, day_start(first_kept))


def has_reached_horizon() -> bool:
    return CurrentDay.objects.filter(signature=CLOSED).exists()


def _days_still_needed(first_day: date) -> list[tuple[date, str]]:
    last_settled = CurrentDay.objects.aggregate(day=Max("day"))["day"]
    unsettled = last_settled + DAY if last_settled else first_day
    drafts = BillingRun.objects.filter(issued_at=None).aggregate(week=Min("week_start_date"))
    disputes = Dispute.objects.filter(status=DisputeStatus.OPEN).aggregate(week=Min("week_start_date"))
    weeks = {
        "has not had its 30-week revision": _first_week_not_revised(),
        "has a draft run": drafts["week"],
        "has an open dispute": disputes["week"],
    }
    needed = [(week, f"The billing week of {week} {reason}.") for reason, week in weeks.items() if week]
    return [(unsettled, f"{unsettled} is not settled."), *needed]


def _first_week_not_revised() -> date | None:
    revised = BillingRun.objects.filter(kind=REVISION_30.kind, number=REVISION_30.number, issued_at__isnull=False)
    done = set(revised.values_list("week_start_date", flat=True))
    days = CurrentDay.objects.exclude(signature=CLOSED).values_list("day", flat=True)
    return min({week_start(day) for day in days} - done, default=None)
