"""The unconstrained intermittent generation forecast of one farm (NER 3.7B(c))."""

from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from apps.core.frozen import Frozen
from apps.forecasting.rules import conversion
from apps.forecasting.rules.conversion import ConversionModel
from apps.forecasting.rules.series import (
    HALF_HOURS_PER_DAY,
    INTERVAL_SECONDS,
    Anchor,
    Array,
    Held,
    filled,
    half_hours_of,
    overlay,
)
from apps.registration.rules.units import Fuel

ANCHOR_FADE_HOURS = 3
MODEL_COUNTS_AS_DAYS = 10


class Limit(Frozen, frozen=True):
    """Plant availability for the intervals that end after `start` and by `end`, in Unix seconds (NER 3.7B(b))."""

    start: float
    end: float
    mw: float


class Farm(Frozen, frozen=True):
    """Semi-scheduled plant that is not solar is modelled as wind."""

    duid: str
    region: str
    is_solar: bool
    capacity_mw: float
    model: ConversionModel
    limits: tuple[Limit, ...] = ()

    @property
    def fuel(self) -> Fuel:
        return Fuel.SOLAR if self.is_solar else Fuel.WIND

    def available_share(self, times: Array) -> Array:
        """The share of its capacity that is in service. Where limits overlap, the last holds."""
        share = np.ones(len(times))
        for limit in self.limits:
            share[(times > limit.start) & (times <= limit.end)] = min(limit.mw / max(self.capacity_mw, 1), 1.0)
        return share


class Climatology:
    """Farms' usual and greatest shares of capacity at some times. Farms with the same model share the work."""

    def __init__(self, times: Array) -> None:
        self.times = times
        self._known: dict[tuple[bool, ConversionModel], tuple[Array, Array]] = {}

    def shares(self, farm: Farm) -> tuple[Array, Array]:
        key = (farm.is_solar, farm.model)
        if key not in self._known:
            self._known[key] = self._solar(farm.model) if farm.is_solar else self._wind(farm.model)
        return self._known[key]

    def _wind(self, model: ConversionModel) -> tuple[Array, Array]:
        ones = np.ones(len(self.times))
        return conversion.usual_wind_share(model) * ones, ones

    def _solar(self, model: ConversionModel) -> tuple[Array, Array]:
        height = conversion.sun_height(model.latitude, model.longitude, self.times)
        clear = conversion.clear_sky_w_per_m2(height)
        usual = model.solar_share(clear * model.mean_clearness_percent / 100, height)
        return usual, model.solar_share(clear, height)


def calibration(farms: Sequence[Farm], totals_mw: dict[date, Array]) -> float:
    """What a region's farms of one fuel have given, over what their models expect. It is near 1 with little history."""
    if not totals_mw:
        return 1.0
    actual_mw = np.concatenate(list(totals_mw.values()))
    known = np.isfinite(actual_mw)
    climatology = Climatology(half_hours_of(totals_mw).ravel()[known])
    expected_mw = sum(farm.capacity_mw * climatology.shares(farm)[0].sum() for farm in farms)
    if not expected_mw:
        return 1.0
    days = known.sum() / HALF_HOURS_PER_DAY
    return float(1 + (actual_mw[known].sum() / expected_mw - 1) * days / (days + MODEL_COUNTS_AS_DAYS))


def supplied_mw(farm: Farm, layers: Sequence[Held], times: Array) -> Array:
    """A person's forecast, capped at the plant's availability; else a feed's, scaled to it; else NaN."""
    if not farm.limits:
        return overlay(layers, times)
    share = farm.available_share(times)
    own_mw = overlay((layer for layer in layers if not layer.is_automatic), times)
    return filled(np.minimum(own_mw, share * farm.capacity_mw), overlay(layers, times) * share)


def modelled_mw(
    farm: Farm, weather: Sequence[Held], climatology: Climatology, scale: float, anchor: Anchor | None
) -> Array:
    """From the weather as far as it reaches and from climatology beyond, setting out from the anchor."""
    times = climatology.times
    share = _share(farm, weather, climatology, scale)
    if anchor is not None:
        then = Climatology(np.array([anchor.time]))
        in_service_mw = farm.capacity_mw * farm.available_share(then.times)[0]
        if in_service_mw > 0:
            miss = anchor.mw / in_service_mw - _share(farm, weather, then, scale)[0]
            has_resource = climatology.shares(farm)[1] > 0
            is_close = np.abs(times - anchor.time) <= 2 * INTERVAL_SECONDS
            share = share + miss * anchor.pull(times, ANCHOR_FADE_HOURS) * (has_resource | is_close)
    return farm.capacity_mw * farm.available_share(times) * np.clip(share, 0.0, 1.0)


def _share(farm: Farm, weather: Sequence[Held], climatology: Climatology, scale: float) -> Array:
    usual, most = climatology.shares(farm)
    share = np.minimum(usual * scale, most)
    if weather:
        values = overlay(weather, climatology.times)
        known = np.isfinite(values)
        share[known] = _converted(farm, values[known], climatology.times[known])
    return share


def _converted(farm: Farm, weather: Array, times: Array) -> Array:
    model = farm.model
    if not farm.is_solar:
        return model.wind_share(weather)
    return model.solar_share(weather, conversion.sun_height(model.latitude, model.longitude, times))


def grouped(farms: Iterable[Farm]) -> dict[tuple[Fuel, str], list[Farm]]:
    """By fuel and region."""
    groups: dict[tuple[Fuel, str], list[Farm]] = {}
    for farm in farms:
        groups.setdefault((farm.fuel, farm.region), []).append(farm)
    return groups
