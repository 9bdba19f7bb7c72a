"""Bids and reallocations whose intervals are yet to come, tested at the scheduled prices (NER 3.3.14, 3.3.16)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from apps.bidding.selectors import bids_in_force
from apps.core import market_settings, market_time
from apps.core.billing_time import DAY, day_at
from apps.core.money import ZERO, to_cents
from apps.core.products import Direction, Service
from apps.prudentials.exposure.selectors import market, regions
from apps.prudentials.rules.exposure import accruals
from apps.prudentials.rules.exposure.potential import OpenBid, Tested
from apps.registration.models import CategoryRegistration
from apps.registration.rules.categories import Category
from apps.settlements.reallocations import selectors as reallocations

Prices = dict[str, tuple[Decimal, Decimal]]


def uncompleted(at: datetime, participant_id: str | None = None) -> list[Tested]:
    """Those with a potential value, largest first."""
    prices = regions.scheduled_prices(at)
    rows = [*_bids(at, prices, participant_id), *_reallocations(at, prices)]
    kept = [row for row in rows if row.potential_value and participant_id in (None, row.participant)]
    return sorted(kept, key=lambda row: -row.potential_value)


def totals(rows: Iterable[Tested]) -> accruals.Amounts:
    found = accruals.amounts()
    for row in rows:
        found[row.participant] += row.potential_value
    return found


def _bids(at: datetime, prices: Prices, participant_id: str | None) -> Iterator[Tested]:
    """Energy bids for the rest of this trading day and for the next. An FCAS bid can only be paid."""
    units = {duid: unit for duid, unit in market.spot_units(at).items() if participant_id in (None, unit.participant)}
    today, period = market_time.trading_date_at(at), market_time.period_of(market_time.interval_containing(at))
    for day, first_period in ((today, period), (today + DAY, 1)):
        for bid in bids_in_force(day, duids=list(units)).filter(series__service=Service.ENERGY):
            unit, is_load = units[bid.series.unit_id], bid.series.direction == Direction.LOAD
            factor = unit.loss_factors.load if is_load else unit.loss_factors.generation
            terms = OpenBid(is_load, [price / factor for price in bid.prices], bid.ranges_on(day), factor, first_period)
            name = f"{unit.duid} {'load' if is_load else 'generation'} bid for {day}"
            yield Tested(unit.participant, name, *map(terms.amount_at, prices[unit.region]))


def _reallocations(at: datetime, prices: Prices) -> Iterator[Tested]:
    """As far ahead as the outstandings and reaction periods reach."""
    method, today = market.method_at(at), day_at(at)
    ahead = reallocations.on_days(today, today + DAY * (method.outstandings_days + method.reaction_days))
    now = market.index_in_day(market_time.interval_containing(at))
    traders, widest = _traders(at), (market_settings.price_limits(at).cap, ZERO)
    sums: dict[tuple[str, int], list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
    for day, deals in ahead.items():
        left = range(now if day == today else 0, market_time.PERIODS_PER_DAY)
        for deal in deals:
            for name, sign in ((deal.credited, 1), (deal.debited, -1)):
                for test, price in enumerate(widest if name in traders else prices.get(deal.region, widest)):
                    sums[name, deal.number][test] += sign * accruals.moved_by(deal, dict.fromkeys(left, price))
    for (name, number), amounts in sums.items():
        yield Tested(name, f"Reallocation {number}", *map(to_cents, amounts))


def _traders(at: datetime) -> set[str]:
    """Those who do not trade in the spot market, and so are tested at the cap and at zero (NER 3.3.17(e))."""
    held = CategoryRegistration.objects.at(at).values_list("participant", flat=True)
    return set(held.filter(category=Category.TRADER)) - set(held.exclude(category=Category.TRADER))
