"""Ways to read a figure from a tally. Each is None where it has no meaning."""

from collections.abc import Callable
from decimal import Decimal

from apps.bulletin.rules.history.tallies import INTERVALS_PER_HOUR, Tally, dollars

Figure = Callable[[Tally], float | Decimal | None]
PLACES = 5


def intervals(tally: Tally) -> int:
    return tally.count


def total(measure: str) -> Figure:
    return lambda tally: tally.sums.get(measure, 0)


def mean(measure: str) -> Figure:
    return lambda tally: round(tally.mean(measure), PLACES)


def mean_where(measure: str, known: str) -> Figure:
    """The mean over the intervals that `known` counts."""
    return lambda tally: round(tally.sums[measure] / tally.sums[known], PLACES) if known in tally.sums else None


def demand_with_non_scheduled(tally: Tally) -> float | None:
    """Mean demand, plus the mean of such readings of non-scheduled generation as there are."""
    actual_mw = mean_where("actual_mw", "measured")(tally)
    return None if actual_mw is None else round(tally.mean("demand_mw") + float(actual_mw), PLACES)


def lowest(measure: str) -> Figure:
    return lambda tally: round(tally.lows[measure], PLACES)


def highest(measure: str) -> Figure:
    return lambda tally: round(tally.highs[measure], PLACES)


def energy(measure: str) -> Figure:
    return lambda tally: round(tally.mwh(measure), PLACES)


def hours(measure: str) -> Figure:
    return lambda tally: round(tally.sums.get(measure, 0) / INTERVALS_PER_HOUR, PLACES)


def mean_price(measure: str) -> Figure:
    """Weighted by time."""
    return lambda tally: dollars(tally.sums[measure], tally.count) if measure in tally.sums else None


def weighted_price(product: str, weight: str) -> Figure:
    return lambda tally: dollars(tally.sums[product], tally.sums[weight]) if tally.sums.get(weight, 0) > 0 else None


def lowest_price(measure: str) -> Figure:
    return lambda tally: dollars(tally.lows[measure]) if measure in tally.lows else None


def highest_price(measure: str) -> Figure:
    return lambda tally: dollars(tally.highs[measure]) if measure in tally.highs else None


def cost(measure: str) -> Figure:
    """Dollars and cents, from a sum of hourly rates."""
    return lambda tally: round(dollars(tally.sums.get(measure, 0), INTERVALS_PER_HOUR), 2)
