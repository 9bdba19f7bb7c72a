"""Where plant stands when a demo opens, before it has had any target."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from apps.core import market_time
from apps.core.products import UnitKind
from apps.sandbox.rules import demand, fleet, grid, offers, outages, resource, weather
from apps.sandbox.rules.fleet import Plant
from apps.sandbox.rules.plant import State

OPENING_CHARGE = 0.5


def states(seed: int, at: datetime, regions: Mapping[str, grid.Region] | None = None) -> dict[str, State]:
    """Each region meets its own demand in merit order, so the first dispatch is within reach of the ramps."""
    plants, regions = fleet.plants().values(), regions or grid.regions()
    output_mw = {plant.duid: 0.0 for plant in plants}
    unmet_mw = {region.id: demand.demand_mw(seed, region, at) for region in regions.values()}
    bands = [band for plant in plants for band in _bands(seed, plant, regions[plant.region], at)]
    for _price, duid, band_mw in sorted(bands):
        region = fleet.plants()[duid].region
        used_mw = min(band_mw, max(unmet_mw[region], 0.0))
        output_mw[duid] += used_mw
        unmet_mw[region] -= used_mw
    return {
        plant.duid: State(output_mw[plant.duid], plant.storage_mwh and plant.storage_mwh * OPENING_CHARGE)
        for plant in plants
    }


def _bands(seed: int, plant: Plant, region: grid.Region, at: datetime) -> Iterator[tuple[float, str, float]]:
    """Price, DUID and MW. Fast-start plant opens stopped, and storage and links open idle."""
    ladder = plant.technology.generation
    if ladder is None or plant.kind != UnitKind.GENERATOR or plant.technology.fast_start:
        return
    if plant.is_intermittent:
        available_mw = resource.resource_mw(seed, plant, at, region)
    else:
        available_mw = outages.available_mw(seed, plant, market_time.trading_date_at(at), tripped=False)
    shares = offers.usual_percent(ladder, weather.hour_of_day(at))
    for price, percent in zip(ladder.prices, shares, strict=True):
        yield price, plant.duid, available_mw * percent / 100
