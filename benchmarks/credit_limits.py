"""Back-tests the method of credit limits on AEMO's price and demand files, and on seeded spiky years.

python -m benchmarks.credit_limits [PRICE_AND_DEMAND.csv ...]
"""

import csv
import sys
from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import numpy as np

from apps.prudentials.rules.exposure.back_test import BackTest, back_test
from apps.prudentials.rules.exposure.method import MarketDay, Method

SEEDS = range(20)
YEARS = 5
PAYMENT_DAYS = (20, 9)
# Spiky days a year, and how far the price level drifts in a year, as the standard deviation of its logarithm.
CLIMATES = {"calm": (3, 0.1), "spiky": (12, 0.1), "spiky and drifting": (12, 0.4)}


def starting_method(payment_days: int) -> Method:
    return Method(payment_days, 7, 28, 1095, 91, Decimal(100), Decimal("1.5"), Decimal(2), Decimal(2), Decimal(10))


def real_days(path: Path) -> list[MarketDay]:
    days: dict[date, list[tuple[float, float]]] = defaultdict(list)
    with path.open(newline="") as stream:
        for row in csv.DictReader(stream):
            end = datetime.fromisoformat(row["SETTLEMENTDATE"].replace("/", "-"))
            days[(end - timedelta(minutes=1)).date()].append((float(row["TOTALDEMAND"]), float(row["RRP"])))
    return [
        MarketDay(
            day, 24 * sum(mw for mw, _ in rows) / len(rows), 24 * sum(mw * price for mw, price in rows) / len(rows)
        )
        for day, rows in sorted(days.items())
    ]


def synthetic_days(seed: int, spikes_a_year: int, drift: float) -> list[MarketDay]:
    """Prices near $90 with seasons. Spikes come in runs, in the peak seasons, and lift a day's mean by up to $2,500."""
    random, days = np.random.default_rng(seed), []
    level, was_spike = 0.0, False
    for number in range(YEARS * 365):
        season = np.cos(4 * np.pi * number / 365)
        level = 0.998 * level + random.normal(0, drift / np.sqrt(365))
        was_spike = random.random() < (0.35 if was_spike else 0.65 * spikes_a_year / 365 * (1 + season))
        spike = min(150 * (1 + random.pareto(1.3)), 2500) if was_spike else 0
        price = 90 * np.exp(level + 0.15 * season + random.normal(0, 0.25)) + spike
        mwh = 180_000 * (1 + 0.08 * season + random.normal(0, 0.04) + 0.12 * was_spike)
        days.append(MarketDay(date(2021, 1, 15) + timedelta(days=number), mwh, mwh * price))
    return days


def report(name: str, payment_days: int, tests: list[BackTest]) -> None:
    days, exceeded = sum(test.days_tested for test in tests), sum(test.exceedances for test in tests)
    percents = [test.exceedance_percent or 0 for test in tests]
    print(
        f"{name}, paid in {payment_days}: {exceeded} of {days} days ({100 * exceeded / max(days, 1):.2f}%), "
        f"{sum(test.full_days for test in tests)} with a whole period behind them; "
        f"{sum(percent > 2 for percent in percents)} of {len(tests)} runs above 2%, the worst {max(percents):.1f}%"
    )


def main() -> None:
    for payment_days in PAYMENT_DAYS:
        method = starting_method(payment_days)
        for path in map(Path, sys.argv[1:]):
            report(path.name, payment_days, [back_test("", real_days(path), method)])
        for name, climate in CLIMATES.items():
            report(name, payment_days, [back_test("", synthetic_days(seed, *climate), method) for seed in SEEDS])


if __name__ == "__main__":
    main()
