"""Spreads longer readings over five-minute intervals, with every total preserved."""

import numpy as np
from numpy.typing import NDArray

from apps.core.market_time import PERIODS_PER_DAY
from apps.metering.rules.readings import Counts

Series = NDArray[np.float64]
EVEN = np.ones(PERIODS_PER_DAY)
LEAST_SHARE_OF_PEAK = 0.05


def share_out(totals: Counts, weights: Series) -> Counts:
    """Divides each total over its own run of the weights. Rounding the running sum leaves no remainder."""
    running = weights.reshape(len(totals), -1).cumsum(axis=1)
    reached = np.rint(totals[:, None] * (running / running[:, -1:])).astype(np.int64)
    reached[:, 1:] -= reached[:, :-1].copy()
    return reached.ravel()


def demand_shape(demand_mw: Series) -> Series:
    """Weights from a region's demand, which is NaN where there was no dispatch. There the day's mean stands in.

    Rooftop solar can take demand below zero, so no weight is less than a twentieth of the peak.
    """
    if not (demand_mw > 0).any():
        return EVEN
    filled = np.where(np.isnan(demand_mw), np.nanmean(demand_mw), demand_mw)
    return np.maximum(filled, LEAST_SHARE_OF_PEAK * filled.max())
