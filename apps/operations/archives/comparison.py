"""This market's prices beside the real ones."""

from datetime import date

from apps.core import clock, market_time
from apps.core.frozen import Frozen
from apps.dispatch.selectors import runs
from apps.operations.archives import selectors
from apps.operations.archives.rules.accuracy import Accuracy, PricePair, accuracy_by_region
from apps.operations.archives.rules.records import Topic


class Comparison(Frozen, frozen=True):
    trading_date: date
    accuracy: list[Accuracy]
    pairs: list[PricePair]


def compare(trading_date: date | None = None) -> Comparison:
    """By default, the clock's trading day or the nearest that has real prices."""
    if trading_date is None:
        today = market_time.trading_date_at(clock.now())
        trading_date = min(selectors.days_of(Topic.PRICE), key=lambda day: abs(day - today), default=today)
    dispatched = runs.prices_on(trading_date).values_list("region", "interval_end_at", "energy")
    ours = {(region, market_time.period_of(end)): float(price) for region, end, price in dispatched}
    pairs = [
        PricePair(market_time.period_end(trading_date, period), region, real_price, ours.get((region, period)))
        for region, prices in sorted(selectors.series(Topic.PRICE, trading_date).items())
        for period, real_price in sorted(prices.items())
    ]
    return Comparison(trading_date, list(accuracy_by_region(pairs)), pairs)
