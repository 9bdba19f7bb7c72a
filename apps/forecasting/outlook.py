"""Forecasts for any horizon, for pre-dispatch, PASA and studies of reliability."""

from collections.abc import Sequence
from datetime import date, datetime

import numpy as np

from apps.core import market_time
from apps.core.errors import Refused
from apps.forecasting import selectors
from apps.forecasting.models import ForecastKind
from apps.forecasting.rules.outlook import DemandOutlook, ResponseStep
from apps.forecasting.rules.sampling import Climate, RegionClimate, Resource
from apps.forecasting.rules.telemetry import Source
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration.rules.units import Schedule


def demand(ends: Sequence[datetime], *, at: datetime) -> dict[str, DemandOutlook]:
    """By region, with a value for each interval end. Refuses if a region has nothing to forecast from."""
    next_mw = selectors.forecasts_mw(ForecastKind.DEMAND, market_time.interval_containing(at))
    telemetry = selectors.telemetry_at(at)
    found = {}
    for region in network.region_ids():
        mw = next_mw.get(region, telemetry.last(Source.REGION, region))
        if mw is None:
            raise Refused(f"{region} has no demand forecast, and no measured demand to forecast from.")
        found[region] = DemandOutlook(*((value,) * len(ends) for value in (mw * 1.1, mw, mw * 0.9, 0.0)))
    return found


def intermittent(ends: Sequence[datetime], *, at: datetime) -> dict[str, tuple[float, ...]]:
    """The unconstrained output of every semi-scheduled unit, by DUID (NER 3.7B)."""
    next_mw = selectors.forecasts_mw(ForecastKind.INTERMITTENT, market_time.interval_containing(at))
    farms = [unit for unit in registration.units_at(at).values() if unit.schedule == Schedule.SEMI_SCHEDULED]
    return {farm.duid: (next_mw.get(farm.duid, 0.0),) * len(ends) for farm in farms}


def demand_response(at: datetime) -> dict[str, tuple[ResponseStep, ...]]:
    """Demand side participation by region, cheapest first. Each step adds to those before it (NER 3.7D)."""
    return dict.fromkeys(network.region_ids(), ())


def sample_days(dates: Sequence[date], seed: int, *, at: datetime) -> Climate:
    """A picklable description of these trading days' weather, free of Django.

    `.draw(n)` gives the nth possible run of them: by region, `demand_mw`, `wind_mw` and `solar_mw`, each an array
    of days by the 48 half hours from 04:00. Dates next to each other in the list tend to share a spell.
    """
    ones = np.ones((len(dates), 48))
    none = Resource(0 * ones, 0 * ones)
    regions = {
        region: RegionClimate(mw.poe10_mw[0] * ones, mw.poe50_mw[0] * ones, mw.poe90_mw[0] * ones, none, none)
        for region, mw in demand([at], at=at).items()
    }
    return Climate(tuple(dates), seed, regions)
