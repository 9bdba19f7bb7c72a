"""Making and publishing suspension pricing schedules (NER 3.14.5(e))."""

from collections import defaultdict
from datetime import date, datetime, timedelta

import msgspec

from apps.core import audit, market_settings, market_time, notices
from apps.core.billing_time import day_at, day_start, week_start
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.core.products import Service
from apps.core.transactions import one_at_a_time
from apps.dispatch.models import Price
from apps.dispatch.pricing import selectors
from apps.dispatch.pricing.models import PeriodKind, PricingSchedule
from apps.dispatch.rules.pricing.schedule import Sample, typical_prices

HISTORY = timedelta(weeks=4)
NOTICE = timedelta(days=15)  # fourteen clear days after the day of publication


def publish_weekly(at: datetime) -> bool:
    """Publishes this week's schedule, from the four billing weeks before it, if that is still to do."""
    week = week_start(day_at(at))
    if PricingSchedule.objects.filter(week_date=week).exists():
        return False
    draft = _draft(day_start(week), day_at(at) + NOTICE, at)
    if draft is None:
        return False
    draft.week_date = week
    _publish(draft)
    return True


def ensure_in_force(region: str, at: datetime) -> None:
    """A market too young for a weekly schedule to have taken effect gets an interim one, from the history so far."""
    found = selectors.schedule_on(day_at(at), region)
    if found and (found.week_date or selectors.periods().at(at).filter(kind=PeriodKind.SCHEDULE).exists()):
        return
    draft = _draft(market_time.interval_containing(at), day_at(at), at)
    if draft is None or region not in draft.tables:
        raise Invalid([Problem("region", f"{region} has no past prices to make a schedule from.", "3.14.5(e)")])
    _publish(draft)


def _draft(end_at: datetime, effective_date: date, at: datetime) -> PricingSchedule | None:
    prices = Price.objects.filter(is_current=True, interval_end_at__gt=end_at - HISTORY, interval_end_at__lte=end_at)
    history: dict[str, list[tuple[datetime, Sample]]] = defaultdict(list)
    for region, interval_end, *sample in prices.values_list("region", "interval_end_at", *map(str.lower, Service)):
        history[region].append((interval_end, sample))
    if not history or not (cap := market_settings.values_at(day_start(effective_date)).get("administered_price_cap")):
        return None
    ends = [interval_end for samples in history.values() for interval_end, _ in samples]
    return PricingSchedule(
        published_at=at,
        effective_date=effective_date,
        history_start_at=min(ends) - INTERVAL,
        history_end_at=max(ends),
        tables=msgspec.to_builtins({region: typical_prices(samples, cap) for region, samples in history.items()}),
    )


@one_at_a_time()
def _publish(schedule: PricingSchedule) -> None:
    schedule.save()
    at, name = schedule.published_at, "Suspension" if schedule.week_date else "Interim suspension"
    audit.record("pricing_schedule.published", schedule.effective_date, at=at, by=None)
    history = f"{market_time.show(schedule.history_start_at)} to {market_time.show(schedule.history_end_at)}"
    body = f"It is made from the prices of {history}, and applies only in a suspended region (NER 3.14.5(e))."
    title = f"{name} pricing schedule from {schedule.effective_date}"
    notices.issue(notices.NoticeKind.PRICES, title, body, link=schedule.get_absolute_url(), at=at, by=None)
