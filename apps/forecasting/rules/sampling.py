"""Draws possible weather for future days, around the forecasts."""

from datetime import date
from statistics import NormalDist

import numpy as np

from apps.core.frozen import Frozen
from apps.forecasting.rules.outlook import POE_DEVIATIONS
from apps.forecasting.rules.series import Array

DAY_TO_DAY_CORRELATION = 0.6
REGION_TO_REGION_CORRELATION = 0.4
MEMORY_DAYS = 14
DEVIATIONS = np.linspace(-6, 6, 1201)
PROBABILITIES = np.array([NormalDist().cdf(value) for value in DEVIATIONS])


class Resource(Frozen, frozen=True):
    """What a region's wind or solar farms are expected to give, and the most that they could."""

    expected_mw: Array
    most_mw: Array

    def at_deviations(self, deviations: Array) -> Array:
        """From nothing to the most. A uniform number to the power k has the mean 1 / (k + 1), so the mean is kept."""
        power = (self.most_mw - self.expected_mw) / np.maximum(self.expected_mw, 1e-9)
        uniform = np.interp(deviations, DEVIATIONS, PROBABILITIES)
        return self.most_mw * uniform ** np.maximum(power, 0.0)


class RegionClimate(Frozen, frozen=True):
    """Each grid has a row for each day, and a column for each half hour from 04:00."""

    poe10_mw: Array
    poe50_mw: Array
    poe90_mw: Array
    wind: Resource
    solar: Resource


class DrawnDays(Frozen, frozen=True):
    """Grids of days by half hours. `wind_mw` includes any semi-scheduled plant that is neither wind nor solar."""

    demand_mw: Array
    wind_mw: Array
    solar_mw: Array


class Climate(Frozen, frozen=True):
    dates: tuple[date, ...]
    seed: int
    regions: dict[str, RegionClimate]

    def draw(self, sample: int) -> dict[str, DrawnDays]:
        """One possible run of the days, by region. The same seed and `sample` give the same one."""
        random = np.random.default_rng([self.seed % 2**63, sample])
        demand, wind, sun = (self._spells(random) for _ in range(3))
        drawn = {}
        for index, (name, region) in enumerate(sorted(self.regions.items())):
            spread_mw = np.where(
                demand[index] > 0, region.poe10_mw - region.poe50_mw, region.poe50_mw - region.poe90_mw
            )
            drawn[name] = DrawnDays(
                demand_mw=region.poe50_mw + demand[index] / POE_DEVIATIONS * spread_mw,
                wind_mw=region.wind.at_deviations(wind[index]),
                solar_mw=region.solar.at_deviations(sun[index]),
            )
        return drawn

    def _spells(self, random: np.random.Generator) -> Array:
        """Standard normal numbers by region and day, which neighbouring rows and all regions partly share."""
        shocks = random.standard_normal((len(self.regions) + 1, len(self.dates) + MEMORY_DAYS - 1))
        mixed = REGION_TO_REGION_CORRELATION**0.5 * shocks[0] + (1 - REGION_TO_REGION_CORRELATION) ** 0.5 * shocks[1:]
        fading = DAY_TO_DAY_CORRELATION ** np.arange(MEMORY_DAYS)
        fading /= np.linalg.norm(fading)
        return np.array([np.convolve(row, fading, mode="valid") for row in mixed])[..., np.newaxis]
