"""Forecasts as the rows that pages and the API show."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from apps.core import market_time
from apps.core.frozen import Labelled
from apps.core.market_time import INTERVAL
from apps.forecasting.rules.intermittent import Farm
from apps.forecasting.rules.series import HALF_HOURS_PER_DAY, Array, half_hours_after
from apps.forecasting.selectors.demand import DemandForecaster
from apps.forecasting.selectors.farms import FarmForecaster
from apps.registration.rules.units import Fuel

Rows = list[dict[str, Any]]
DAYS_IN_TWO_YEARS = 730


class Horizon(Labelled):
    """By half hour, by five minutes, and by day."""

    WEEK = "week"
    HOUR = "hour"
    TWO_YEARS = "two_years"


def region_rows(region: str, horizon: Horizon, at: datetime) -> Rows:
    """Demand, wind and solar. Over two years there is a row for each day's peak of demand."""
    ends = _ends(horizon, at)
    if horizon == Horizon.TWO_YEARS:
        _, middle_mw, _ = DemandForecaster(ends, at).levels_mw(region)
        peaks = middle_mw.reshape(-1, HALF_HOURS_PER_DAY).argmax(axis=1)
        ends = [ends[day * HALF_HOURS_PER_DAY + peak] for day, peak in enumerate(peaks)]
    loads, farms = DemandForecaster(ends, at), FarmForecaster(ends, at)
    high_mw, middle_mw, low_mw = loads.levels_mw(region)
    return _rows(
        ends,
        poe10_mw=high_mw,
        poe50_mw=middle_mw,
        poe90_mw=low_mw,
        non_scheduled_mw=loads.non_scheduled_mw(region),
        wind_mw=farms.totals_mw(Fuel.WIND, region),
        solar_mw=farms.totals_mw(Fuel.SOLAR, region),
    )


def unit_rows(farm: Farm, horizon: Horizon, at: datetime) -> Rows:
    """Over two years there is a row for each trading day's mean, at the day's end."""
    ends = _ends(horizon, at)
    forecaster = FarmForecaster(ends, at)
    columns = np.array([forecaster.forecast_mw(farm), farm.capacity_mw * farm.available_share(forecaster.times)])
    if horizon == Horizon.TWO_YEARS:
        ends = ends[HALF_HOURS_PER_DAY - 1 :: HALF_HOURS_PER_DAY]
        columns = columns.reshape(2, -1, HALF_HOURS_PER_DAY).mean(axis=2)
    return _rows(ends, forecast_mw=columns[0], available_mw=columns[1])


def summaries(farms: list[Farm], at: datetime) -> Rows:
    """Each farm now, and its energy over the next day and week."""
    forecaster = FarmForecaster([market_time.interval_containing(at), *_ends(Horizon.WEEK, at)], at)
    rows = []
    for farm in farms:
        now_mw, *week_mw = forecaster.forecast_mw(farm).tolist()
        rows.append(
            {
                "duid": farm.duid,
                "region": farm.region,
                "fuel": farm.fuel,
                "capacity_mw": farm.capacity_mw,
                "available_mw": round(farm.capacity_mw * float(farm.available_share(forecaster.times)[0]), 2),
                "forecast_mw": round(now_mw, 2),
                "day_mwh": round(sum(week_mw[:HALF_HOURS_PER_DAY]) / 2, 2),
                "week_mwh": round(sum(week_mw) / 2, 2),
            }
        )
    return rows


def _ends(horizon: Horizon, at: datetime) -> list[datetime]:
    if horizon == Horizon.HOUR:
        return [market_time.interval_containing(at) + ahead * INTERVAL for ahead in range(12)]
    if horizon == Horizon.WEEK:
        return half_hours_after(at, 7 * HALF_HOURS_PER_DAY)
    tomorrow = market_time.trading_day_start(market_time.trading_date_at(at) + timedelta(days=1))
    return half_hours_after(tomorrow, DAYS_IN_TWO_YEARS * HALF_HOURS_PER_DAY)


def _rows(ends: list[datetime], **columns: Array) -> Rows:
    return [
        {"interval_end": end} | {name: round(float(mw[index]), 2) for name, mw in columns.items()}
        for index, end in enumerate(ends)
    ]
