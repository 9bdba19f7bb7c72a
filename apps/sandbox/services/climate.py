"""Gives a new demo what its long-range forecasts are made from."""

from collections import Counter
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from apps.core import market_time
from apps.forecasting.models import Measure
from apps.forecasting.rules.demand import Assumptions
from apps.forecasting.rules.series import Series
from apps.forecasting.services import demand as demand_inputs
from apps.forecasting.services.demand import Programme
from apps.forecasting.services.history import record_history
from apps.forecasting.services.plant import set_conversion_model
from apps.registration.rules.units import Fuel
from apps.sandbox.rules import demand, fleet, grid, resource

# Last year is sampled, so that a demo opens quickly. Six does not divide a week, so every weekday is seen.
SAMPLE_EVERY_DAYS = 6
NON_SCHEDULED_SHARE = 0.03
# Who lodges what, its price, and its share of each region's mean demand.
PROGRAMMES = (
    ("PARDALOTE", "Cold stores and pumping", Decimal(950), 0.003),
    ("WHIPBIRD", "Spot-exposed industry", Decimal(7000), 0.006),
    ("GERYGONE", "Emergency curtailment", None, 0.015),
)


def describe(seed: int, at: datetime) -> None:
    """A year's history, the farms' conversion models, and the retailers' demand side participation."""
    _supply_history(seed, at)
    for plant in fleet.plants().values():
        if plant.is_intermittent:
            set_conversion_model(plant.duid, resource.conversion_model(plant), at=at, by=None)
    for region in grid.regions().values():
        allowance = Assumptions(non_scheduled_mw=round(NON_SCHEDULED_SHARE * region.demand_mw))
        demand_inputs.set_assumptions(region.id, allowance, at=at, by=None)
        for participant, name, price, share in PROGRAMMES:
            programme = Programme(region.id, name, round(share * region.demand_mw), price)
            demand_inputs.lodge_return(participant, programme, at=at, by=None)


def _supply_history(seed: int, at: datetime) -> None:
    today = market_time.trading_date_at(at).toordinal()
    days = [date.fromordinal(day) for day in range(today - 365, today) if day % SAMPLE_EVERY_DAYS == 0]
    for measure in (Measure.DEMAND, Measure.WIND, Measure.SOLAR):
        record_history(measure, [series for day in days for series in _day(seed, measure, day)], at=at, by=None)


@lru_cache(maxsize=1024)
def _day(seed: int, measure: Measure, day: date) -> tuple[Series, ...]:
    """Each region's hourly values."""
    ends = [market_time.trading_day_start(day) + timedelta(hours=hour) for hour in range(1, 25)]
    capacity_mw: Counter[tuple[str, str]] = Counter()
    for plant in fleet.plants().values():
        capacity_mw[plant.region, plant.technology.fuel] += plant.capacity_mw
    found = []
    for region in grid.regions().values():
        if measure == Measure.DEMAND:
            values_mw = [demand.demand_mw(seed, region, end) for end in ends]
        else:
            shares = (resource.farm_share(seed, region, region.id, Fuel(measure), end) for end in ends)
            values_mw = [capacity_mw[region.id, measure] * share for share in shares]
        found.append(Series(region.id, ends[0], tuple(values_mw), step_minutes=60))
    return tuple(found)
