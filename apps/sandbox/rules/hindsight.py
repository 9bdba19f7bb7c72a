"""Turns what really happened into forecasts, by adding an error that grows with the lead."""

from collections.abc import Sequence
from datetime import datetime

import numpy as np

from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.forecasting.rules.series import Array
from apps.sandbox.rules.forecasts import error_size

SEED = 0


class FarmActuals(Frozen, frozen=True):
    """Farms with the same `weather` share their errors."""

    weather: str
    capacity_mw: float
    mw: tuple[float, ...]


class Actuals(Frozen, frozen=True):
    """Real demand by region and availability by farm, for a run of intervals."""

    first_interval_end: datetime
    last_interval_end: datetime
    demand_mw: dict[str, tuple[float, ...]]
    farms: dict[str, FarmActuals]


class Blur:
    """The errors of forecasts made at one time. The interval about to be dispatched has none."""

    def __init__(self, ends: Sequence[datetime], at: datetime) -> None:
        self.ends, self.exact_at = ends, at + INTERVAL
        self._errors: dict[str, Array] = {}

    def of(self, name: str, real_mw: Sequence[float], day_ahead_error: float, most_mw: float = np.inf) -> Array:
        if name not in self._errors:
            self._errors[name] = np.array([error_size(SEED, name, end, self.exact_at) for end in self.ends])
        errors = day_ahead_error * self._errors[name][: len(real_mw)]
        return np.minimum(np.array(real_mw) * (1 + errors), most_mw)
