"""The inputs of the medium term PASA (NER 3.7.2(c), (d))."""

from collections import defaultdict
from datetime import date, datetime

import numpy as np

from apps.core import market_time
from apps.core.products import Direction, UnitKind
from apps.forecasting import outlook
from apps.forecasting.rules.outlook import DemandOutlook
from apps.pasa.assessments.inputs import fleet as units
from apps.pasa.offers import selectors as offers
from apps.pasa.rules.adequacy import horizons
from apps.pasa.rules.adequacy.case import Array, Case, Region, Series, Term, series
from apps.pasa.rules.adequacy.horizons import HALF_HOURS_A_DAY, SLICE_HOURS
from apps.registration.rules.units import Schedule

DAYS_READ_AT_ONCE = 183  # bounds the memory that the farms' forecasts take


def read(at: datetime) -> tuple[Case, list[str]]:
    dates = horizons.medium_term_dates(at)
    ends = horizons.half_hour_ends(dates)
    fleet = units.Fleet(at)
    demand = outlook.demand(ends, at=at)
    fleet.check_demand(demand)
    demand_mw = {region: _by_day(forecast.poe10_mw) for region, forecast in demand.items()}
    sliced_mw = _add_intermittent(fleet, ends, demand_mw)
    _add_scheduled(fleet, dates)
    response_mw, regions = units.response_mw(at), []
    for region, forecast in demand.items():
        peaks = _by_day(forecast.poe50_mw).argmax(axis=1) + HALF_HOURS_A_DAY * np.arange(len(dates))
        columns = _published(forecast, peaks.tolist()) | {"pasa_available_mw": _pasa_available_mw(fleet, region, dates)}
        peak_at = tuple(ends[peak] for peak in peaks)
        regions.append(Region(region, series(sliced_mw[region]), response_mw.get(region, 0.0), columns, peak_at))
    return fleet.case(Term.MEDIUM, market_time.trading_day_start(dates[0]), *horizons.day_slices(dates), regions)


def _by_day(mw: Series) -> Array:
    return np.array(mw, dtype=float).reshape(-1, HALF_HOURS_A_DAY)


def _add_intermittent(fleet: units.Fleet, ends: list[datetime], demand_mw: dict[str, Array]) -> dict[str, Array]:
    """Slices each day by demand net of the farms' output. Adds the farms, and gives each region's demand by slice."""
    farms = fleet.units(Schedule.SEMI_SCHEDULED)
    regions = {duid: farm.connection_point.region_id for duid, farm in farms.items()}
    farms_mw: dict[str, Array] = defaultdict(lambda: np.zeros(len(ends), dtype=np.float32))
    step = DAYS_READ_AT_ONCE * HALF_HOURS_A_DAY
    for first in range(0, len(ends), step):
        for duid, mw in outlook.intermittent(ends[first : first + step], at=fleet.at).items():
            farms_mw[duid][first : first + step] = mw
    net_mw = {region: mw.copy() for region, mw in demand_mw.items()}
    for duid, region in regions.items():
        if duid not in farms_mw:
            fleet.doubt("No intermittent generation forecast, so not counted", duid)
        net_mw[region] -= farms_mw[duid].reshape(-1, HALF_HOURS_A_DAY)
    ranks = np.sum(list(net_mw.values()), axis=0).argsort(axis=1, kind="stable")
    tightest = {region: mw.argmax(axis=1) for region, mw in net_mw.items()}
    for duid, farm in farms.items():
        fleet.add(farm, horizons.sliced(farms_mw[duid].reshape(-1, HALF_HOURS_A_DAY), ranks, tightest[regions[duid]]))
    return {region: horizons.sliced(mw, ranks, tightest[region]) for region, mw in demand_mw.items()}


def _add_scheduled(fleet: units.Fleet, dates: list[date]) -> None:
    """A load is taken to stay as firm as in its bid for the first day, within its availability and weekly energy."""
    scheduled, bids = fleet.units(Schedule.SCHEDULED), units.energy_bids(dates[0])
    for duid, offer in offers.offers_for(dates, at=fleet.at).items():
        unit = scheduled[duid]
        if offer.is_assumed:
            fleet.doubt("No medium-term offer, so registered capacity was assumed", duid)
        mw = np.repeat(offer.availability_mw, len(SLICE_HOURS))
        energy_mwh = {(sunday - dates[0]).days // 7: mwh for sunday, mwh in offer.weekly_energy_mwh.items()}
        if offer.kind == UnitKind.LOAD:
            mw = np.minimum(mw, units.firm_load_mw(bids.get((duid, Direction.LOAD)), fleet.at).max())
            by_week = mw.reshape(-1, 7 * len(SLICE_HOURS))
            for week, mwh in energy_mwh.items():
                by_week[week] = np.minimum(by_week[week], mwh / (7 * 24))
        capability = unit.validation_data
        fleet.add(unit, mw, energy_mwh, charge_mw=mw * capability.load_mw / max(capability.generation_mw, 1))


def _pasa_available_mw(fleet: units.Fleet, region: str, dates: list[date]) -> Series:
    """Of the scheduled units that can produce (NER 3.7.2(f)(5))."""
    scheduled = (plant for plant in fleet.plant if plant.region == region and not plant.is_intermittent)
    return series(sum((np.array(plant.available_mw[:: len(SLICE_HOURS)]) for plant in scheduled), np.zeros(len(dates))))


def _published(forecast: DemandOutlook, peaks: list[int]) -> dict[str, Series]:
    def weekly_mwh(mw: Series) -> Series:
        return series(np.repeat(np.reshape(mw, (-1, 7 * HALF_HOURS_A_DAY)).sum(axis=1) / 2, 7))

    return {
        "demand_poe10_mw": series(_by_day(forecast.poe10_mw).max(axis=1)),
        "demand_poe50_mw": series(_by_day(forecast.poe50_mw).max(axis=1)),
        "non_scheduled_mw": series([forecast.non_scheduled_mw[peak] for peak in peaks]),
        "energy_mwh": weekly_mwh(forecast.poe50_mw),
        "non_scheduled_mwh": weekly_mwh(forecast.non_scheduled_mw),
    }
