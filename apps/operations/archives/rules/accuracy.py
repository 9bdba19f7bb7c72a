"""How far this market's prices are from the real ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from statistics import fmean, median

from apps.core.frozen import Frozen


class PricePair(Frozen, frozen=True):
    """A region's spot price for an interval, $/MWh. `price` is None until the interval has been dispatched."""

    interval_end: datetime
    region: str
    real_price: float
    price: float | None


class Accuracy(Frozen, frozen=True):
    """Over the intervals that have both prices, in $/MWh. `bias` is positive where ours are higher."""

    region: str
    intervals: int
    mean_real_price: float
    mean_price: float
    bias: float
    mean_absolute_error: float
    median_absolute_error: float
    largest_error: float


def accuracy_by_region(pairs: Iterable[PricePair]) -> Iterator[Accuracy]:
    by_region = defaultdict(list)
    for pair in pairs:
        if pair.price is not None:
            by_region[pair.region].append((pair.real_price, pair.price))
    for region, prices in sorted(by_region.items()):
        mean_real, mean_ours = (fmean(side) for side in zip(*prices, strict=True))
        errors = [abs(ours - real) for real, ours in prices]
        figures = (mean_real, mean_ours, mean_ours - mean_real, fmean(errors), median(errors), max(errors))
        yield Accuracy(region, len(prices), *(round(figure, 2) for figure in figures))
