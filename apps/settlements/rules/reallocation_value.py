"""What a reallocation is likely to be worth."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from statistics import mean

from apps.core.billing_time import day_of, day_start
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.money import ZERO, to_cents
from apps.settlements.rules.reallocation import Basis, Terms, interval_values, until

Prices = Mapping[datetime, Decimal]


class Valuation(Frozen, frozen=True):
    """`dollars` is None when energy has no prices to go by."""

    days: int
    energy_mwh: Decimal | None
    dollars: Decimal | None

    @property
    def price(self) -> Decimal | None:
        return to_cents(self.dollars / self.energy_mwh) if self.energy_mwh and self.dollars is not None else None


def typical_prices(recent: Prices) -> list[Decimal]:
    """The mean price at each time of day. A time not yet seen takes the mean of all."""
    if not recent:
        return []
    seen = defaultdict(list)
    for end, price in recent.items():
        seen[(end - day_start(day_of(end))) // INTERVAL - 1].append(price)
    overall = mean(recent.values())
    return [mean(seen[index]) if index in seen else overall for index in range(PERIODS_PER_DAY)]


def likely_value(terms: Terms, known: Prices, recent: Prices, ends_at: datetime | None = None) -> Valuation:
    """Energy is valued at the spot price where that is `known`, and elsewhere at the typical `recent` price."""
    whole_day = interval_values(terms)
    moved = {day: values for day in terms.days() if any(values := until(whole_day, day, ends_at))}
    total = sum((sum(values, ZERO) for values in moved.values()), ZERO)
    if terms.basis == Basis.DOLLARS:
        return Valuation(len(moved), None, total)
    typical = typical_prices(recent or known)
    if not typical:
        return Valuation(len(moved), total, None)
    dollars = ZERO
    for day, values in moved.items():
        first_end = day_start(day) + INTERVAL
        for index, energy_mwh in enumerate(values):
            dollars += energy_mwh * known.get(first_end + index * INTERVAL, typical[index])
    return Valuation(len(moved), total, to_cents(dollars))
