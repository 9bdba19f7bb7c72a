"""A region's customers, as a few bulk meters in one local area."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from apps.core.frozen import Frozen

Values = NDArray[np.float64]

TRANSMISSION_LOSS_SHARE = 0.025
UNACCOUNTED_SHARE = 0.006
TRANSMISSION_FACTOR, DISTRIBUTION_FACTOR = 1.005, 1.05
HOMES_SHARE = 0.4
WH_PER_MW_INTERVAL = 1e6 / 12
INTERVALS_PER_HALF_HOUR = 6


class Customers(Frozen, frozen=True):
    """A retailer's homes, which are read by the half hour, or its businesses. `share` is of the area's energy."""

    nmi: str
    name: str
    retailer: str
    share: float
    half_hourly: bool


def area_of(region: str) -> str:
    return "".join(filter(str.isalnum, region.upper()))[:12] + "AREA"


def boundary_of(region: str) -> str:
    return area_of(region).removesuffix("AREA") + "BOUND"


def customers_of(region: str, retailers: Sequence[str]) -> Iterator[Customers]:
    """The first retailer is the largest."""
    stem, parts = area_of(region).removesuffix("AREA"), len(retailers) * (len(retailers) + 3) / 2
    for number, retailer in enumerate(retailers, start=1):
        share = (len(retailers) + 2 - number) / parts
        yield Customers(f"{stem}HOME{number}", f"Homes in {region}", retailer, share * HOMES_SHARE, True)
        yield Customers(f"{stem}FIRM{number}", f"Businesses in {region}", retailer, share * (1 - HOMES_SHARE), False)


def energy_wh(start_mw: Values, end_mw: Values) -> Values:
    """Power moves in a straight line across each interval."""
    return (start_mw + end_mw) / 2 * WH_PER_MW_INTERVAL


def boundary_wh(demand_wh: Values) -> Values:
    return demand_wh * (1 - TRANSMISSION_LOSS_SHARE)


def customers_wh(customers: Customers, demand_wh: Values) -> Values:
    wh = boundary_wh(demand_wh) * (1 - UNACCOUNTED_SHARE) / DISTRIBUTION_FACTOR * customers.share
    return wh.reshape(-1, INTERVALS_PER_HALF_HOUR).sum(axis=1) if customers.half_hourly else wh


def levelled(wh: Values) -> Values:
    """A rough estimate: the same energy, spread evenly over the intervals that had any."""
    return np.where(wh != 0, wh.sum() / max(np.count_nonzero(wh), 1), 0.0)
