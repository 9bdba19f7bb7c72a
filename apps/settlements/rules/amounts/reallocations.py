"""Reallocation transactions: one party is credited what the other is debited (NER 3.15.11)."""

from collections.abc import Iterator

import numpy as np

from apps.settlements.rules.amounts.day import Day
from apps.settlements.rules.amounts.series import Floats, Key, Series, Step, written, zeros
from apps.settlements.rules.lines import Kind
from apps.settlements.rules.reallocation import DayOfReallocation


def amounts(day: Day) -> Iterator[Series]:
    for deal in day.terms.reallocations:
        energy_mwh, fixed = _quantities(day, deal)
        dollars = fixed + energy_mwh * day.spot_prices[deal.region]
        for participant, sign in ((deal.credited, 1), (deal.debited, -1)):
            key = Key(participant, Kind.REALLOCATION, deal.region, str(deal.number))
            yield Series(key, sign * dollars, sign * energy_mwh if deal.energy_mwh else None)


def explain(day: Day, key: Key, column: int) -> Iterator[Step]:
    deal = next(deal for deal in day.terms.reallocations if str(deal.number) == key.detail)
    energy_mwh, fixed = (float(values[column]) for values in _quantities(day, deal))
    price = float(day.spot_prices[deal.region][column])
    sign, shape = (1, "{}") if key.participant == deal.credited else (-1, "-({})")
    formula = written("TA = " + shape.format("dollars + MWh * RRP"))
    working = written(shape.format("{} + {} * {}"), fixed, energy_mwh, price)
    subject = f"Credited to {deal.credited}, debited to {deal.debited}"
    yield Step(subject, "3.15.11", formula, working, sign * (fixed + energy_mwh * price))


def _quantities(day: Day, deal: DayOfReallocation) -> tuple[Floats, Floats]:
    """Its MWh and its dollars, in the intervals that are settled."""
    is_settled = day.is_priced[deal.region] if deal.region else np.any(list(day.is_priced.values()), axis=0)
    energy_mwh = np.array(deal.energy_mwh, dtype=np.float64) if deal.energy_mwh else zeros()
    fixed = np.array(deal.dollars, dtype=np.float64) if deal.dollars else zeros()
    return energy_mwh * is_settled, fixed * is_settled
