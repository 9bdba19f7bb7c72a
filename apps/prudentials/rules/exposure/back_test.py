"""How often the method's limits would have failed a retailer of a region's whole demand (NER 3.3.4A, 3.3.8(f))."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import lru_cache
from statistics import fmean

from apps.core.billing_time import DAY, WEEK, week_start
from apps.core.business_days import business_days_after
from apps.core.frozen import Frozen
from apps.core.money import ZERO
from apps.prudentials.rules.exposure.limits import Limits, Trade, determine
from apps.prudentials.rules.exposure.method import MarketDay, Method, factors_from

YOUNG_REVIEW_DAYS = 7


class TestedDay(Frozen, frozen=True):
    """Dollars at the end of a day, and after a reaction period in which nothing is paid."""

    day: date
    outstandings: float
    after_reaction: float
    outstandings_limit: float
    credit_limit: float

    @property
    def is_breach(self) -> bool:
        return self.outstandings > self.outstandings_limit

    @property
    def is_exceedance(self) -> bool:
        return self.is_breach and self.after_reaction > self.credit_limit


class BackTest(Frozen, frozen=True):
    """`full_days` are those tested with a whole outstandings period behind them. Earlier ones flatter the method."""

    region: str
    days: tuple[TestedDay, ...]
    full_days: int

    @property
    def days_tested(self) -> int:
        return len(self.days)

    @property
    def breaches(self) -> int:
        return sum(day.is_breach for day in self.days)

    @property
    def exceedances(self) -> int:
        return sum(day.is_exceedance for day in self.days)

    @property
    def exceedance_percent(self) -> float | None:
        return 100 * self.exceedances / len(self.days) if self.days else None


def review_gap(days_sampled: int, method: Method) -> timedelta:
    """A limit that rests on less than a whole sample of load is reviewed weekly."""
    is_young = days_sampled < method.credit_load_days
    return DAY * (min(YOUNG_REVIEW_DAYS, method.credit_review_days) if is_young else method.credit_review_days)


@lru_cache(4096)
def oldest_unpaid_week(today: date, payment_days: int) -> date:
    """The start of the first billing week whose payment date is after today."""
    start = week_start(today)
    while business_days_after(start - DAY, payment_days) > today:
        start -= WEEK
    return start


def back_test(region: str, history: Sequence[MarketDay], method: Method) -> BackTest:
    """Limits are set on the timetable, each from earlier days alone. Statements are paid on their dates."""
    cost = {day.day: day.dollars * float(method.with_gst) for day in history}
    tested, review_date = [], date.min
    for index, today in enumerate((day.day for day in history[1:]), start=1):
        if today >= review_date:
            limits = _limits(region, history[:index], today, method)
            review_date = today + review_gap(index, method)
        ahead = [today + DAY * offset for offset in range(1, method.reaction_days + 1)]
        if not all(day in cost for day in ahead):
            continue
        unpaid_days = (today - oldest_unpaid_week(today, method.payment_days)).days + 1
        owed = sum(cost.get(today - DAY * offset, 0.0) for offset in range(unpaid_days))
        limit, margin = float(limits.outstandings_limit), float(limits.prudential_margin)
        tested.append(TestedDay(today, owed, owed + sum(cost[day] for day in ahead), limit, limit + margin))
    full_days = sum((day.day - history[0].day).days >= method.outstandings_days for day in tested)
    return BackTest(region, tuple(tested), full_days)


def _limits(region: str, past: Sequence[MarketDay], today: date, method: Method) -> Limits:
    daily_mwh = Decimal(fmean(day.energy_mwh for day in past[-method.credit_load_days :]))
    return determine({region: Trade(daily_mwh)}, ZERO, {region: factors_from(past, today, method)}, method)
