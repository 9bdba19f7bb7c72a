"""The numbers of the method, and a region's price and volatility from its history (NER 3.3.8(d))."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from math import ceil

import numpy as np

from apps.core.frozen import Frozen

LEAST_PRICE = 1.0
DAYS_TO_TRUST = 28
YEAR = timedelta(days=365)
SEASON = timedelta(days=91)


class Method(Frozen, frozen=True):
    """The dated settings of the same names."""

    payment_days: int
    reaction_days: int
    credit_load_days: int
    credit_price_days: int
    credit_review_days: int
    credit_starting_price: Decimal
    least_limit_volatility: Decimal
    least_margin_volatility: Decimal
    prudential_standard_percent: Decimal
    gst_percent: Decimal

    @property
    def outstandings_days(self) -> int:
        """A billing week, and the wait for its payment at five business days to seven."""
        return 7 + ceil(self.payment_days * 7 / 5)

    @property
    def with_gst(self) -> Decimal:
        return 1 + self.gst_percent / 100


class MarketDay(Frozen, frozen=True):
    """A region's demand on a day, and what it cost at the spot price."""

    day: date
    energy_mwh: float
    dollars: float

    @property
    def price(self) -> float:
        return self.dollars / self.energy_mwh


class Factors(Frozen, frozen=True):
    """A region's usual price, $/MWh, and how many times that a dear outstandings or reaction period costs."""

    price: Decimal
    limit_volatility: Decimal
    margin_volatility: Decimal


def factors_from(history: Sequence[MarketDay], today: date, method: Method) -> Factors:
    """From the days before `today` alone, which are in order."""
    since = today - timedelta(days=method.credit_price_days)
    sample = [day for day in history if since <= day.day < today]
    price = _usual_price(sample, today, float(method.credit_starting_price))
    prices = [day.price for day in sample]
    percentile = float(100 - method.prudential_standard_percent)
    limit = _dear_period(prices, method.outstandings_days, percentile) / price
    margin = _dear_period(prices, method.reaction_days, percentile) / price
    return Factors(
        price=_two_places(price),
        limit_volatility=max(_two_places(limit), method.least_limit_volatility),
        margin_volatility=max(_two_places(margin), method.least_margin_volatility),
    )


def _usual_price(sample: Sequence[MarketDay], today: date, starting_price: float) -> float:
    """The mean of the past year or, if that was dearer, of the coming season a year ago."""
    year = [day for day in sample if day.day >= today - YEAR]
    season = [day.price for day in year if day.day < today - YEAR + SEASON]
    padded = [day.price for day in year] + [starting_price] * (DAYS_TO_TRUST - len(year))
    seasonal = float(np.mean(season)) if len(season) >= DAYS_TO_TRUST else LEAST_PRICE
    return max(float(np.mean(padded)), seasonal, LEAST_PRICE)


def _dear_period(prices: Sequence[float], days: int, percentile: float) -> float:
    """A percentile of the mean price over every run of so many days, or zero if there is no such run."""
    if len(prices) < days:
        return 0.0
    return float(np.percentile(np.convolve(prices, np.ones(days) / days, "valid"), percentile))


def _two_places(value: float) -> Decimal:
    return Decimal(f"{value:.2f}")
