"""What participants run up: on a settled day, and by estimate where a day is not yet settled (NER 3.3.9)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.money import ZERO
from apps.prudentials.rules.exposure.limits import Trade
from apps.settlements.rules.lines import BEARS_NO_GST, Kind, Line
from apps.settlements.rules.reallocation import DayOfReallocation

Place = tuple[str, str]  # a participant and a region
Amounts = dict[str, Decimal]  # by participant, positive if it owes


def amounts() -> Amounts:
    return defaultdict(lambda: ZERO)


class DayTotals(Frozen, frozen=True):
    """A settled day. `other` is all but energy and reallocations. Dollars are with GST."""

    owed: Amounts
    other: Amounts
    consumed_mwh: dict[Place, Decimal]
    sent_out_mwh: dict[Place, Decimal]


def day_totals(lines: Iterable[Line], with_gst: Decimal) -> DayTotals:
    owed, other = amounts(), amounts()
    energy: dict[Kind, dict[Place, Decimal]] = {Kind.ENERGY_PURCHASES: {}, Kind.ENERGY_SALES: {}}
    for line in lines:
        if line.participant is None:
            continue
        dollars = line.amount if line.kind in BEARS_NO_GST else line.amount * with_gst
        owed[line.participant] -= dollars
        if line.kind in energy:
            place = (line.participant, line.region)
            energy[line.kind][place] = energy[line.kind].get(place, ZERO) + abs(line.energy_mwh or ZERO)
        elif line.kind != Kind.REALLOCATION:
            other[line.participant] -= dollars
    return DayTotals(dict(owed), dict(other), energy[Kind.ENERGY_PURCHASES], energy[Kind.ENERGY_SALES])


class Usage(Frozen, frozen=True):
    """A participant's mean day."""

    trades: dict[str, Trade] = {}
    other_daily: Decimal = ZERO
    days_sampled: int = 0


def mean_days(days: Sequence[tuple[DayTotals, int]]) -> dict[str, Usage]:
    """From settled days with their counts of priced intervals. A participant's mean is over the days that it traded."""
    found = {}
    for name in {name for totals, _ in days for name in totals.owed}:
        own = [(totals, intervals) for totals, intervals in days if name in totals.owed and intervals]
        if own:
            found[name] = _mean_day(name, [totals for totals, _ in own], sum(intervals for _, intervals in own))
    return found


def _mean_day(name: str, days: Sequence[DayTotals], intervals: int) -> Usage:
    def mean(values: Iterable[Decimal]) -> Decimal:
        return round(sum(values, ZERO) * PERIODS_PER_DAY / intervals, 3)

    places = {place for day in days for place in (*day.consumed_mwh, *day.sent_out_mwh) if place[0] == name}
    trades = {
        place[1]: Trade(
            mean(day.consumed_mwh.get(place, ZERO) for day in days),
            mean(day.sent_out_mwh.get(place, ZERO) for day in days),
        )
        for place in places
    }
    return Usage(trades, mean(day.other.get(name, ZERO) for day in days), len(days))


class Habits(Frozen, frozen=True):
    """What dispatch does not show: each participant's share of a region's demand, and its other amounts a day."""

    demand_shares: dict[Place, float]
    other_daily: Amounts
    with_gst: Decimal


def demand_shares(
    totals: DayTotals, dispatched_mwh: Mapping[Place, float], demand_mwh: Mapping[str, float]
) -> dict[Place, float]:
    """Settled net consumption that no dispatch target accounts for, over the region's demand on the same day."""
    net_mwh: dict[Place, float] = defaultdict(float)
    for place in {*totals.consumed_mwh, *totals.sent_out_mwh}:
        metered = totals.consumed_mwh.get(place, ZERO) - totals.sent_out_mwh.get(place, ZERO)
        net_mwh[place] = float(metered) + dispatched_mwh.get(place, 0.0)
    return {place: mwh / demand_mwh[place[1]] for place, mwh in net_mwh.items() if demand_mwh.get(place[1], 0) > 0}


class Stretch(Frozen, frozen=True):
    """Some intervals: what each region's demand cost, and what each participant's dispatched units earned."""

    intervals: int
    demand_cost: Mapping[str, float]
    earned: Mapping[str, float]


def estimate(stretch: Stretch, habits: Habits) -> Amounts:
    """With GST, and without reallocations."""
    owed = amounts()
    for name, earned in stretch.earned.items():
        owed[name] -= Decimal(earned) * habits.with_gst
    for (name, region), share in habits.demand_shares.items():
        owed[name] += Decimal(share * stretch.demand_cost.get(region, 0.0)) * habits.with_gst
    for name, daily in habits.other_daily.items():
        owed[name] += daily * stretch.intervals / PERIODS_PER_DAY
    return owed


def moved_by(deal: DayOfReallocation, prices: Mapping[int, Decimal]) -> Decimal:
    """What the debited party pays over the intervals that have a price. The day's first interval is 0."""
    energy = sum((deal.energy_mwh[index] * price for index, price in prices.items()), ZERO) if deal.energy_mwh else ZERO
    return energy + (sum((deal.dollars[index] for index in prices), ZERO) if deal.dollars else ZERO)


def reallocated(deals: Iterable[DayOfReallocation], prices: Mapping[str, Mapping[int, Decimal]]) -> Amounts:
    """One in dollars has no region, and runs in the intervals that any region has."""
    owed = amounts()
    any_prices = {index: price for own in prices.values() for index, price in own.items()}
    for deal in deals:
        dollars = moved_by(deal, prices.get(deal.region, any_prices))
        owed[deal.debited] += dollars
        owed[deal.credited] -= dollars
    return owed


class ForecastPoint(Frozen, frozen=True):
    """Outstandings at an instant to come. `payment` is what falls due in the period, positive if it pays."""

    at: datetime
    accrued: Decimal
    payment: Decimal
    outstandings: Decimal
    trading_limit: Decimal

    @property
    def headroom(self) -> Decimal:
        return self.trading_limit - self.outstandings
