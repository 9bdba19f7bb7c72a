"""Energy conversion models: the share of a farm's capacity that the weather allows (NER 3.7B(c)(5))."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import numpy as np

from apps.core.errors import Problem
from apps.core.frozen import Frozen
from apps.forecasting.rules.series import DAY_SECONDS, Array

MOST_WIND_M_PER_S, MOST_IRRADIANCE_W_PER_M2, RATED_W_PER_M2 = 80, 1500, 1000
MOST_CURVE_POINTS = 100
MOST_TRACKING_GAIN = 2.5
USUAL_CURVE = ((3, 0), (4, 4), (6, 20), (8, 48), (10, 82), (11, 94), (12, 100), (25, 100))
USUAL_LOSSES_PERCENT = 12
# Latitude and longitude of the country in which each region's farms stand, and of a region with another name.
PLACES = {"QLD1": (-25, 149), "NSW1": (-33, 147.5), "VIC1": (-36, 144), "SA1": (-34, 138.5), "TAS1": (-42, 147)}
ELSEWHERE = (-33, 150)
RANGES = {
    "losses_percent": (0, 90),
    "mean_wind_m_per_s": (1, 20),
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "panel_ratio": (0.5, 3),
    "mean_clearness_percent": (5, 100),
}


class ConversionModel(Frozen, frozen=True):
    """A wind farm uses the curve and the mean wind; a solar farm uses the rest. Both have losses.

    `power_curve` pairs m/s at hub height with a percentage of capacity, and outside it the turbines are stopped.
    `panel_ratio` is the panels' rating over the farm's capacity. Clearness is sunshine over that of a clear sky.
    """

    latitude: float
    longitude: float
    losses_percent: float = USUAL_LOSSES_PERCENT
    power_curve: tuple[tuple[float, float], ...] = USUAL_CURVE
    mean_wind_m_per_s: float = 7.5
    panel_ratio: float = 1.25
    tracks_sun: bool = True
    mean_clearness_percent: float = 75

    def wind_share(self, speed_m_per_s: Array) -> Array:
        speeds, percents = zip(*self.power_curve, strict=True)
        return np.interp(speed_m_per_s, speeds, percents, left=0, right=0) / 100 * (1 - self.losses_percent / 100)

    def solar_share(self, irradiance_w_per_m2: Array, height: Array) -> Array:
        """From sunshine on level ground, and the sun's height. Panels that track gain most when it is low."""
        gain = np.minimum(0.25 + 0.75 / np.maximum(height, 0.01), MOST_TRACKING_GAIN) if self.tracks_sun else 1.0
        panels = self.panel_ratio * irradiance_w_per_m2 * gain / RATED_W_PER_M2
        return np.minimum(panels * (1 - self.losses_percent / 100), 1.0)


def default_model(region: str) -> ConversionModel:
    return ConversionModel(*PLACES.get(region, ELSEWHERE))


def problems_of(model: ConversionModel) -> Iterator[Problem]:
    for field, (lowest, highest) in RANGES.items():
        if not lowest <= getattr(model, field) <= highest:
            yield Problem(field, f"Give a value from {lowest:g} to {highest:g}.")
    curve = model.power_curve
    if not 2 <= len(curve) <= MOST_CURVE_POINTS or any(low[0] >= high[0] for low, high in pairwise(curve)):
        yield Problem("power_curve", f"Give 2 to {MOST_CURVE_POINTS} points, in order of rising speed.")
    elif not all(0 <= speed <= MOST_WIND_M_PER_S and 0 <= percent <= 100 for speed, percent in curve):
        yield Problem("power_curve", f"Speeds are 0 to {MOST_WIND_M_PER_S} m/s, and outputs 0 to 100%.")


@lru_cache(maxsize=1024)
def usual_wind_share(model: ConversionModel) -> float:
    """The power curve's mean over a Rayleigh distribution of speeds."""
    speeds = np.linspace(0, MOST_WIND_M_PER_S, 1601)
    likelihood = speeds * np.exp(-np.pi / 4 * (speeds / model.mean_wind_m_per_s) ** 2)
    return float(np.average(model.wind_share(speeds), weights=likelihood))


def sun_height(latitude: float, longitude: float, times: Array) -> Array:
    """The sine of the sun's elevation, or 0 at night."""
    days = times / DAY_SECONDS
    since_equinox = 2 * np.pi * (days - 79.5) / 365.2422
    sun_fast_minutes = 9.87 * np.sin(2 * since_equinox) - 7.53 * np.cos(since_equinox) - 1.5 * np.sin(since_equinox)
    declination = np.radians(23.44) * np.sin(since_equinox)
    hour_angle = 2 * np.pi * (days % 1 - 0.5 + longitude / 360 + sun_fast_minutes / 1440)
    steady = np.sin(np.radians(latitude)) * np.sin(declination)
    turning = np.cos(np.radians(latitude)) * np.cos(declination) * np.cos(hour_angle)
    return np.maximum(steady + turning, 0.0)


def clear_sky_w_per_m2(height: Array) -> Array:
    """Sunshine on level ground under a clear sky, by Haurwitz's formula."""
    return 1098 * height * np.exp(-0.057 / np.maximum(height, 1e-6))
