"""Bid stacks. Quantities are arrays of MW by bid, period and band."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from apps.bidding.rules.bids import PeriodRange
from apps.bulletin.rules.bids.records import FinalBid
from apps.core.frozen import Frozen
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.products import BANDS, Direction, Service

Grid = NDArray[np.float32]
ENERGY_STEPS = (-100, 0, 50, 100, 150, 300, 500, 1000, 5000)
FCAS_STEPS = (1, 2, 5, 10, 20, 50, 100, 300, 5000)
MOST_LAYERS = 12
OTHERS = "All others"


class StackLayer(Frozen, frozen=True):
    """MW in each of the day's periods. A layer of prices has a `band`, from 1, the cheapest, to 10."""

    name: str
    band: int | None
    mw: list[float]


class OfferStep(Frozen, frozen=True):
    """One band on an interval's offer curve, at its referred price."""

    interval_end: datetime
    unit: str
    region: str
    fuel: str
    band: int
    price: float
    mw: float
    cumulative_mw: float


def buys(service: str, side: str) -> bool:
    """A load's energy bid is used from its dearest band down."""
    return service == Service.ENERGY and side == Direction.LOAD


def available_mw(ranges: Sequence[PeriodRange], capacity_mw: float, *, dearest_first: bool) -> Grid:
    """By period and band, what was really on offer: bands are filled in merit order up to the availability."""
    band_mw = np.zeros((PERIODS_PER_DAY, BANDS), np.float32)
    limit_mw = np.zeros(PERIODS_PER_DAY, np.float32)
    for part in ranges:
        band_mw[part.first - 1 : part.last] = part.band_mw
        limit_mw[part.first - 1 : part.last] = min(part.max_avail_mw, capacity_mw)
    return held_to(band_mw[:, ::-1], limit_mw)[:, ::-1] if dearest_first else held_to(band_mw, limit_mw)


def held_to(band_mw: Grid, limit_mw: Grid) -> Grid:
    """Trims the last bands so that each period's total is within its limit. NaN is no limit."""
    filled_mw = np.fmin(band_mw.cumsum(axis=-1), limit_mw[..., np.newaxis])
    return np.diff(filled_mw, axis=-1, prepend=np.float32(0))


def by_price(bids: Sequence[FinalBid], mw: Grid) -> list[StackLayer]:
    """One bid keeps its own ten bands. Several are sorted into ten ranges of referred price."""
    if len(bids) == 1:
        names = [_dollars(price, 2) for price in bids[0].referred_prices]
        totals = mw[0].T
    else:
        steps = ENERGY_STEPS if bids[0].service == Service.ENERGY else FCAS_STEPS
        names = _range_names(steps)
        ranges = np.searchsorted(steps, [bid.referred_prices for bid in bids], side="right")
        by_band = mw.transpose(0, 2, 1)
        totals = np.array([by_band[ranges == index].sum(axis=0) for index in range(BANDS)])
    return [StackLayer(names[index], index + 1, rounded(total)) for index, total in enumerate(totals) if total.any()]


def by_name(names: Sequence[str], mw: Grid) -> list[StackLayer]:
    """A layer for each name, the largest first. The smallest are joined if there are too many to read."""
    totals: dict[str, Grid] = {}
    for name, bid_mw in zip(names, mw.sum(axis=2), strict=True):
        totals[name] = totals.get(name, 0) + bid_mw
    ranked = sorted((item for item in totals.items() if item[1].any()), key=lambda item: -item[1].sum())
    if len(ranked) > MOST_LAYERS:
        rest = np.sum([total for _, total in ranked[MOST_LAYERS - 1 :]], axis=0)
        ranked = [*ranked[: MOST_LAYERS - 1], (OTHERS, rest)]
    return [StackLayer(name, None, rounded(total)) for name, total in ranked]


def offer_curve(bids: Sequence[FinalBid], period_mw: Grid, interval_end: datetime) -> list[OfferStep]:
    """The bands of one period in merit order. `period_mw` is by bid and band."""
    bands = [
        (bid.referred_prices[band], band, bid, mw)
        for bid, band_mw in zip(bids, period_mw.astype(float).round(3).tolist(), strict=True)
        for band, mw in enumerate(band_mw)
        if mw > 0
    ]
    bands.sort(key=lambda entry: -entry[0] if buys(entry[2].service, entry[2].side) else entry[0])
    steps, total_mw = [], 0.0
    for price, band, bid, mw in bands:
        total_mw = round(total_mw + mw, 3)
        steps.append(OfferStep(interval_end, bid.unit, bid.region, bid.fuel, band + 1, price, mw, total_mw))
    return steps


def rounded(mw: Grid) -> list[float]:
    return mw.astype(float).round(1).tolist()


def _range_names(steps: Sequence[int]) -> list[str]:
    edges = [_dollars(step, 0) for step in steps]
    between = [f"{low} to {high}" for low, high in pairwise(edges)]
    return [f"Below {edges[0]}", *between, f"{edges[-1]} and above"]


def _dollars(price: float, places: int) -> str:
    sign = "\N{MINUS SIGN}" if price < 0 else ""
    return f"{sign}${abs(price):,.{places}f}"
