"""Forecasts a region's demand from past days of the same type and season."""

from datetime import date, timedelta
from enum import IntEnum
from functools import cache

import holidays
import numpy as np

from apps.core.business_days import JURISDICTIONS, is_business_day
from apps.core.frozen import Frozen
from apps.core.market_time import trading_day_start
from apps.forecasting.rules.series import (
    HALF_HOUR_SECONDS,
    HALF_HOURS_PER_DAY,
    HOUR_SECONDS,
    Anchor,
    Array,
)

YEAR_DAYS, SAME_WEEKDAY_NEXT_YEAR = 365.25, timedelta(weeks=52)
SEASON_WIDTH_DAYS, MEMORY_YEARS = 25, 2
# How much a past day of one type tells of a day of another, in the order of `DayType`.
LIKENESS = np.array([[1, 0.002, 0.002], [0.002, 1, 0.2], [0.002, 0.2, 1]])
# With little history the standard deviation leans on this share of mean demand, which counts as so many days.
USUAL_DEVIATION, USUAL_DEVIATION_DAYS = 0.06, 2
LEAST_DAYS_FOR_GROWTH, MOST_GROWTH = 30, 0.05
ANCHOR_FADE_HOURS, SUPPLIED_SKILL_HOURS = 8, 144
EPOCH = date(1970, 1, 1)


class DayType(IntEnum):
    WORKING = 0
    SATURDAY = 1
    SUNDAY_OR_HOLIDAY = 2


class Assumptions(Frozen, frozen=True):
    """The operator's figures for a region. One that is left out is taken from measurements."""

    growth_percent_per_year: float | None = None
    non_scheduled_mw: float | None = None


@cache
def _holidays(state: str, year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("AU", subdiv=state, years=year))


def day_type(region: str, day: date) -> DayType:
    """A region named for a state keeps that state's holidays. Any other keeps those common to the NEM."""
    state = region.rstrip("0123456789")
    if day.weekday() == 6 or (state in JURISDICTIONS and day in _holidays(state, day.year)):
        return DayType.SUNDAY_OR_HOLIDAY
    if day.weekday() == 5:
        return DayType.SATURDAY
    return DayType.WORKING if state in JURISDICTIONS or is_business_day(day) else DayType.SUNDAY_OR_HOLIDAY


def covers_a_day(history: dict[date, Array]) -> bool:
    """Whether every time of day has been seen."""
    return bool(history) and bool(np.isfinite(list(history.values())).any(axis=0).all())


def growth_in(history: dict[date, Array]) -> float:
    """The median yearly growth between whole days 52 weeks apart, or none if there are too few."""
    means = {day: float(values.mean()) for day, values in history.items()}
    pairs = [(mean, means.get(day + SAME_WEEKDAY_NEXT_YEAR, np.nan)) for day, mean in means.items()]
    ratios = [later / earlier for earlier, later in pairs if earlier > 0 and later > 0]
    if len(ratios) < LEAST_DAYS_FOR_GROWTH:
        return 0.0
    return float(np.clip(np.median(ratios) - 1, -MOST_GROWTH, MOST_GROWTH))


class DemandModel:
    """`history` has 48 half-hourly values a trading day, NaN where unknown, and must cover every time of day."""

    def __init__(self, region: str, history: dict[date, Array], today: date, growth_percent: float | None) -> None:
        self.region = region
        self.today = (today - EPOCH).days
        self.growth = growth_in(history) if growth_percent is None else growth_percent / 100
        self.days = np.array([(day - EPOCH).days for day in history])
        self.types = np.array([day_type(region, day) for day in history])
        today_mw = np.array(list(history.values())) / self._grown(self.days)[:, np.newaxis]
        self.known = np.isfinite(today_mw).astype(float)
        self.mw = np.nan_to_num(today_mw)
        self.usual_deviation_mw = USUAL_DEVIATION * np.abs(self.mw).sum() / self.known.sum()

    def forecast(self, times: Array, anchor: Anchor | None) -> tuple[Array, Array]:
        """Expected demand, and the standard deviation of such days about it."""
        if anchor is None:
            return self._usual(times)
        mean_mw, deviation_mw = self._usual(np.append(times, anchor.time))
        miss_mw = anchor.mw - mean_mw[-1]
        return mean_mw[:-1] + miss_mw * anchor.pull(times, ANCHOR_FADE_HOURS), deviation_mw[:-1]

    def _usual(self, times: Array) -> tuple[Array, Array]:
        """Straight lines between the half hours on either side of each time."""
        position = (times - trading_day_start(EPOCH).timestamp()) / HALF_HOUR_SECONDS - 1
        before = np.floor(position).astype(int)
        days, columns = np.divmod(np.concatenate([before, before + 1]), HALF_HOURS_PER_DAY)
        distinct, rows = np.unique(days, return_inverse=True)
        sides = self._profiles(distinct)[:, rows, columns].reshape(2, 2, len(times))
        mean_mw, deviation_mw = sides[:, 0] + (position - before) * (sides[:, 1] - sides[:, 0])
        return mean_mw, deviation_mw

    def _profiles(self, days: Array) -> Array:
        """Means and standard deviations, each by day and half hour."""
        weights = self._weights(days)
        total = weights @ self.known
        mean_mw = weights @ self.mw / total
        variance = np.maximum(weights @ self.mw**2 / total - mean_mw**2, 0.0)
        count = total**2 / (weights**2 @ self.known)
        pooled = count * variance + USUAL_DEVIATION_DAYS * self.usual_deviation_mw**2
        deviation_mw = np.sqrt(pooled / (count - 1 + USUAL_DEVIATION_DAYS))
        return np.array([mean_mw, deviation_mw]) * self._grown(days)[:, np.newaxis]

    def _weights(self, days: Array) -> Array:
        """How much each past day counts for each day to be forecast."""
        gaps = np.abs(days[:, np.newaxis] - self.days)
        every_gap = np.arange(gaps.max(initial=0) + 1)
        days_out_of_season = (every_gap + YEAR_DAYS / 2) % YEAR_DAYS - YEAR_DAYS / 2
        season = (1 + (days_out_of_season / SEASON_WIDTH_DAYS) ** 2) ** -3.0
        recency = np.exp((self.days - self.today) / YEAR_DAYS / MEMORY_YEARS)
        types = np.array([day_type(self.region, EPOCH + timedelta(days=day)) for day in days.tolist()], dtype=int)
        return season[gaps] * (LIKENESS[:, self.types] * recency)[types]

    def _grown(self, days: Array) -> Array:
        return (1 + self.growth) ** ((days - self.today) / YEAR_DAYS)


def uncertainty(lead_seconds: Array, is_supplied: Array) -> Array:
    """The share of the usual deviation that a forecast leaves open. One that is supplied knows the weather."""
    hours = np.where(is_supplied, SUPPLIED_SKILL_HOURS, ANCHOR_FADE_HOURS)
    return np.sqrt(1 - np.exp(-2 * np.maximum(lead_seconds, 0.0) / HOUR_SECONDS / hours))
