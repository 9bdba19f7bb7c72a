"""Issues an imported market's real demand, wind and sun as forecasts, with error, and its past as history."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import takewhile

from apps.core import market_time
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.forecasting import services as forecasting
from apps.forecasting.models import ForecastKind, Measure
from apps.forecasting.rules.series import HALF_HOUR, HALF_HOURS_PER_DAY, Array, Series, half_hours_after
from apps.forecasting.selectors.demand import HISTORY_USED
from apps.forecasting.services.forecasts import prune_forecasts
from apps.forecasting.services.history import record_history
from apps.network import selectors as network
from apps.operations.archives import selectors as archives
from apps.operations.archives.rules.records import Topic
from apps.registration import selectors as registration
from apps.registration.rules.units import Schedule
from apps.sandbox.rules.forecasts import DEMAND_ERROR, RESOURCE_ERROR
from apps.sandbox.rules.hindsight import Actuals, Blur, FarmActuals
from apps.sandbox.services.imported.farms import REGIONAL_TOPICS, Farms

BLOCK_INTERVALS = 24
WEEK_HALF_HOURS = 8 * HALF_HOURS_PER_DAY
HALF_HOUR_PERIODS = range(6, PERIODS_PER_DAY + 1, 6)
PAST_TOPICS = {Measure.DEMAND: Topic.DEMAND, Measure.WIND: Topic.WIND, Measure.SOLAR: Topic.SOLAR}


def look_ahead(interval_end: datetime) -> Actuals | None:
    """Forecasts the week, and gives what will happen up to the next even hour, when registrations may change."""
    at = interval_end - INTERVAL
    day, first = market_time.trading_date_of(interval_end), market_time.period_of(interval_end)
    most = min(BLOCK_INTERVALS - (first - 1) % BLOCK_INTERVALS, PERIODS_PER_DAY - first + 1)
    periods = range(first, first + archives.intervals_with_demand(interval_end, most))
    if not periods:
        return None
    units = [unit for unit in registration.units_at(at).values() if unit.schedule == Schedule.SEMI_SCHEDULED]
    farms = Farms(units, day)
    prune_forecasts(at)
    _issue_week(farms, at)
    real_mw = archives.series(Topic.DEMAND, day)
    demand_mw = {
        region: tuple(real_mw.get(region, {}).get(period, 0.0) for period in periods) for region in network.region_ids()
    }
    by_period = [farms.available_mw(period) for period in periods]
    by_farm = {}
    for unit in units:
        mw = tuple(round(available_mw[unit.duid], 3) for available_mw in by_period)
        by_farm[unit.duid] = FarmActuals(f"{unit.fuel}/{unit.region}", unit.capability.generation_mw, mw)
    return Actuals(interval_end, market_time.period_end(day, periods[-1]), demand_mw, by_farm)


def issue(actuals: Actuals, interval_end: datetime) -> None:
    """Five-minute forecasts for the rest of the actuals. Only the first is exact."""
    at = interval_end - INTERVAL
    gone = (interval_end - actuals.first_interval_end) // INTERVAL
    blur = Blur([interval_end + ahead * INTERVAL for ahead in range(BLOCK_INTERVALS)], at)
    demand = [
        _series(region, interval_end, blur.of(region, mw[gone:], DEMAND_ERROR))
        for region, mw in actuals.demand_mw.items()
    ]
    farms = [
        _series(duid, interval_end, blur.of(farm.weather, farm.mw[gone:], RESOURCE_ERROR, farm.capacity_mw))
        for duid, farm in actuals.farms.items()
    ]
    forecasting.record_forecasts(ForecastKind.DEMAND, demand, at=at, by=None)
    forecasting.record_forecasts(ForecastKind.INTERMITTENT, farms, at=at, by=None)


def supply_history(at: datetime) -> None:
    """The archives' half hours up to now, as if the market had been measuring them."""
    regions = network.region_ids()
    for measure, topic in PAST_TOPICS.items():
        record_history(measure, [each for each in _past(topic, at) if each.subject in regions], at=at, by=None)


def _past(topic: Topic, at: datetime) -> Iterator[Series]:
    for day in archives.days_of(topic):
        if at - HISTORY_USED <= market_time.trading_day_start(day) < at:
            for region, values in archives.series(topic, day).items():
                for period in HALF_HOUR_PERIODS:
                    if period in values and (end := market_time.period_end(day, period)) <= at:
                        yield Series(region, end, (values[period],))


def _issue_week(farms: Farms, at: datetime) -> None:
    """Half-hourly forecasts as far as the archives run unbroken. A farm keeps today's share of its region's total."""
    ends = half_hours_after(at + HALF_HOUR - INTERVAL, WEEK_HALF_HOURS)
    blur, real_mw = Blur(ends, at), _ahead(Topic.DEMAND, ends)
    demand = [
        _series(region, ends[0], blur.of(region, real_mw[region], DEMAND_ERROR), 30)
        for region in network.region_ids()
        if real_mw[region]
    ]
    totals_mw = {fuel: _ahead(topic, ends) for fuel, topic in REGIONAL_TOPICS.items()}
    weather = []
    for (region, fuel), group in farms.groups.items():
        if fuel in totals_mw and totals_mw[fuel][region]:
            total_mw = blur.of(f"{fuel}/{region}", totals_mw[fuel][region], RESOURCE_ERROR)
            limits_mw = {
                farm.duid: max(farms.limit_mw(farm, period) for period in HALF_HOUR_PERIODS[::4]) for farm in group
            }
            share = (total_mw / (sum(limits_mw.values()) or 1)).clip(0, 1)
            weather += [_series(duid, ends[0], share * mw, 30) for duid, mw in limits_mw.items()]
    forecasting.record_forecasts(ForecastKind.DEMAND, demand, at=at, by=None)
    forecasting.record_forecasts(ForecastKind.INTERMITTENT, weather, at=at, by=None)


def _ahead(topic: Topic, ends: list[datetime]) -> dict[str, list[float]]:
    """Each region's real values, up to the first that is missing."""
    places = [(market_time.trading_date_of(end), market_time.period_of(end)) for end in ends]
    days = {day: archives.series(topic, day) for day in {day for day, _ in places}}
    found: dict[str, list[float]] = defaultdict(list)
    for region in days[places[0][0]]:
        values = (days[day].get(region, {}).get(period) for day, period in places)
        found[region] = [mw or 0.0 for mw in takewhile(lambda mw: mw is not None, values)]
    return found


def _series(subject: str, first_interval_end: datetime, mw: Array, step_minutes: int = 5) -> Series:
    return Series(subject, first_interval_end, tuple(mw.tolist()), step_minutes)
