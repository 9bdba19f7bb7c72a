"""Data for `static/js/amounts.js`."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from apps.core import market_time


def by_interval(values: Iterable[tuple[str, datetime, float | Decimal]]) -> dict[str, dict[str, float]]:
    """Each named series, summed for each interval."""
    series: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for name, interval_end, value in values:
        series[name][market_time.show(interval_end)] += float(value)
    return {name: dict(points) for name, points in series.items()}
