"""What participants usually trade: from settled days, or from the operator's estimate for a newcomer."""

from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from apps.core import market_settings
from apps.core.billing_time import DAY, day_at, day_start
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.money import ZERO
from apps.prudentials.exposure.models import Estimate
from apps.prudentials.exposure.selectors import market
from apps.prudentials.rules.exposure import accruals
from apps.prudentials.rules.exposure.accruals import DayTotals, Habits, Place, Usage
from apps.prudentials.rules.exposure.limits import Trade
from apps.prudentials.rules.exposure.method import Method
from apps.settlements.amounts import selectors as settled
from apps.settlements.amounts.models import SettledDay

NEWCOMER_DAYS = 7
DAYS_REMEMBERED = 128


def totals_of(day: SettledDay) -> DayTotals:
    gst_percent = market_settings.values_at(day_start(day.day)).get("gst_percent", ZERO)
    return _totals(day.pk, day.digest, 1 + gst_percent / 100)


@lru_cache(DAYS_REMEMBERED)
def _totals(pk: int, digest: str, with_gst: Decimal) -> DayTotals:
    """A settled day never changes, so its digest may key a cache."""
    return accruals.day_totals(settled.lines_of(SettledDay.objects.get(pk=pk)), with_gst)


@lru_cache(DAYS_REMEMBERED)
def _intervals(day: date, digest: str) -> int:
    return market.intervals_between(day_start(day), day_start(day + DAY))


@lru_cache(2)
def _shares(day: SettledDay, digest: str) -> dict[Place, float]:
    end = day_start(day.day + DAY)
    demand_mwh = market.region_totals(day.day, end).energy_mwh
    return accruals.demand_shares(totals_of(day), market.dispatched_mwh(day.day, end), demand_mwh)


def _latest_settled(at: datetime, count: int) -> list[SettledDay]:
    """Oldest first. They may be long past, in a market that has stood still."""
    return list(settled.current_days().filter(day__lt=day_at(at))[:count])[::-1]


def _means(days: list[SettledDay]) -> dict[str, Usage]:
    return accruals.mean_days([(totals_of(day), _intervals(day.day, day.digest)) for day in days])


def estimates() -> dict[Place, Estimate]:
    return {(row.participant_id, row.region_id): row for row in Estimate.objects.order_by("id")}


def usages(at: datetime, method: Method) -> dict[str, Usage]:
    """By participant. An estimate stands in for a region until the participant has a week of settled days."""
    found = _means(_latest_settled(at, method.credit_load_days))
    newcomer_days = min(NEWCOMER_DAYS, method.credit_load_days)
    for (name, region), row in estimates().items():
        usage = found.get(name, Usage())
        if usage.days_sampled < newcomer_days:
            trades = usage.trades | {region: Trade(row.consumed_mwh, row.sent_out_mwh)}
            found[name] = Usage(trades, usage.other_daily, usage.days_sampled)
    return found


def habits(at: datetime, method: Method) -> Habits:
    """Shares of demand are those of the last settled day. Where that has none, the operator's estimate gives one."""
    days = _latest_settled(at, NEWCOMER_DAYS)
    shares = dict(_shares(days[-1], days[-1].digest)) if days else {}
    means = _means(days)
    is_new = {place: means.get(place[0], Usage()).days_sampled < NEWCOMER_DAYS for place in estimates()}
    newcomers = {place: row for place, row in estimates().items() if is_new[place] and place not in shares}
    if newcomers:
        shares |= _estimated_shares(newcomers, at)
    return Habits(shares, {name: usage.other_daily for name, usage in means.items()}, method.with_gst)


def _estimated_shares(newcomers: dict[Place, Estimate], at: datetime) -> dict[Place, float]:
    """Consumption alone, and only where the participant has no dispatched load, which its targets already count."""
    day = next(market.dispatched_days(at - DAY, at), None)
    if day is None:
        return {}
    totals = market.region_totals(day, at)
    units = market.spot_units(at).values()
    loads = {(unit.participant, unit.region) for unit in units if unit.capability.load_mw}
    part_of_day = totals.intervals / PERIODS_PER_DAY
    return {
        place: float(row.consumed_mwh) * part_of_day / totals.energy_mwh[place[1]]
        for place, row in newcomers.items()
        if place not in loads and totals.energy_mwh[place[1]] > 0
    }
