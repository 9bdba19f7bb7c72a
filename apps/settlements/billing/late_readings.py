"""Readings that replace an estimate soon after the final statement bring a revision (NER 3.15.15A(b)(2))."""

from datetime import date, datetime
from functools import lru_cache

from django.db.models import OuterRef, Subquery

from apps.core.arithmetic import calculate
from apps.settlements.amounts.models import CurrentDay, StoredInput
from apps.settlements.billing import selectors
from apps.settlements.billing.models import BillingRun, RunDay
from apps.settlements.rules.billing import estimates
from apps.settlements.rules.billing.calendar import RunKind

REASON = "Readings have replaced estimated energy since the week was billed (NER 3.15.15A(b)(2))."


def week_to_revise(at: datetime) -> date | None:
    """A week that already has a draft is passed over, since the draft takes the readings in."""
    finals = BillingRun.objects.filter(kind=RunKind.FINAL, issued_at__gte=at - estimates.TIME_FOR_READINGS)
    changed_days = (
        RunDay.objects.filter(run__week_start_date__in=finals.values("week_start_date"), settled_day__current=None)
        .exclude(run__week_start_date__in=selectors.drafts().values("week_start_date"))
        .exclude(run__in=BillingRun.objects.filter(previous__isnull=False).values("previous"))
        .order_by("settled_day__day")
    )
    digest_now = Subquery(CurrentDay.objects.filter(day=OuterRef("settled_day__day")).values("settled_day__digest"))
    for week_start, billed, now in changed_days.values_list("run__week_start_date", "settled_day__digest", digest_now):
        if _is_replaced(billed, now):
            return week_start
    return None


@lru_cache(maxsize=256)
def _is_replaced(billed_digest: str, current_digest: str) -> bool:
    """A digest always names the same input, so the answer keeps."""
    packed = dict(
        StoredInput.objects.filter(digest__in=[billed_digest, current_digest]).values_list("digest", "packed")
    )
    return calculate(estimates.is_replaced, bytes(packed[billed_digest]), bytes(packed[current_digest]))
