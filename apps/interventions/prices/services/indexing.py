"""Publishing next financial year's price cap and cumulative price threshold (NER 3.9.4(c), 3.14.1(d))."""

from datetime import date, datetime
from decimal import Decimal

from django.urls import reverse

from apps.core import alerts, audit, market_settings, notices
from apps.core.billing_time import day_at, day_start
from apps.core.errors import Invalid, Problem
from apps.core.market_time import INTERVAL
from apps.core.models import Alert, Setting, User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.interventions.prices.models import Indexation
from apps.interventions.rules.prices import indexation as rules
from apps.registration.acting import check_operator

REMINDER_MONTH = 2
THRESHOLD = "cumulative_price_threshold"


@one_at_a_time()
def publish_indexation(
    index_sum: Decimal,
    base_index_sum: Decimal | None = None,
    base_cap: Decimal | None = None,
    base_threshold: Decimal | None = None,
    *,
    at: datetime,
    by: User | None,
) -> Indexation:
    """Sets both from the coming 1 July, by last calendar year's index. A base that is left out is the rule's."""
    check_operator(by)
    year = day_at(at).year
    if day_at(at) > rules.deadline(year):
        detail = "The calculation is published from 1 January to 28 February. Until then, change the dated settings."
        raise Invalid([Problem("", detail, "3.9.4(c)")])
    made = Indexation(
        year=year,
        index_sum=index_sum,
        base_index_sum=base_index_sum or rules.BASE_INDEX_SUM,
        base_cap=base_cap or rules.BASE_CAP,
        base_threshold=base_threshold or rules.base_threshold(year),
        published_at=at,
    )
    start_at, scale = _first_of_july(year), rules.intervals_per_price(year)
    last, planned = market_settings.values_at(start_at - INTERVAL), market_settings.values_at(start_at)
    sums = made.index_sum, made.base_index_sum
    made.price_cap = rules.indexed(made.base_cap, *sums, last.get("price_cap", ZERO))
    made.threshold = rules.indexed(made.base_threshold, *sums, last.get(THRESHOLD, ZERO) / scale)
    market_settings.change("price_cap", made.price_cap, start_at, at=at, by=by)
    market_settings.change(THRESHOLD, made.threshold * scale, start_at, at=at, by=by)
    made.save()
    audit.record("indexation.published", year, at=at, by=by)
    alerts.withdraw(_alert_key(year), at=at)
    lines = [
        _working("Market price cap", made.base_cap, made.price_cap, planned.get("price_cap", ZERO), made),
        _working("Threshold", made.base_threshold, made.threshold, planned.get(THRESHOLD, ZERO) / scale, made),
        "Each is rounded to $100, and is never less than the year before's (NER 3.9.4, 3.14.1).",
    ]
    title, link = f"Price cap and cumulative price threshold from 1 July {year}", reverse("price-limits")
    notices.issue(notices.NoticeKind.PRICES, title, "\n".join(lines), link=link, at=at, by=by)
    return made


def remind(at: datetime) -> bool:
    """Once, in February, if nothing is set for 1 July."""
    today = day_at(at)
    if today.month != REMINDER_MONTH:
        return False
    is_set = Setting.objects.filter(key="price_cap", valid_from_at=_first_of_july(today.year)).exists()
    if is_set or Alert.objects.filter(key=_alert_key(today.year)).exists():
        return False
    message = f"Publish the price cap and threshold for 1 July by {rules.deadline(today.year)} (NER 3.9.4(c))."
    alerts.raise_alert(_alert_key(today.year), message, at=at, link=reverse("price-act-index"))
    return True


def _working(name: str, base: Decimal, result: Decimal, planned: Decimal, made: Indexation) -> str:
    formula = f"${base:,.0f} \N{MULTIPLICATION SIGN} {made.index_sum} / {made.base_index_sum}"
    return f"{name}: ${result:,.0f}, from {formula}. It would otherwise have been ${planned:,.0f}."


def _first_of_july(year: int) -> datetime:
    return day_start(date(year, 7, 1))


def _alert_key(year: int) -> str:
    return f"indexation-{year}"
