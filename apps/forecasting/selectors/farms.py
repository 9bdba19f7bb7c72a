"""Each semi-scheduled unit's forecast: what was supplied, and the model's for the rest (NER 3.7B)."""

from datetime import timedelta
from functools import cached_property

import numpy as np

from apps.forecasting.models import ForecastKind, Measure
from apps.forecasting.rules import intermittent
from apps.forecasting.rules.intermittent import Climatology, Farm
from apps.forecasting.rules.series import Anchor, Array, Held, filled, handover, overlay
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.forecasting.selectors import inputs
from apps.forecasting.selectors.forecaster import Forecaster, anchor_of
from apps.registration.rules.units import Fuel

HISTORY_USED = timedelta(days=365)
WEATHER = {Fuel.WIND: ForecastKind.WIND_SPEED, Fuel.SOLAR: ForecastKind.IRRADIANCE}


class FarmForecaster(Forecaster):
    @cached_property
    def farms(self) -> dict[str, Farm]:
        return inputs.farms_at(self.at)

    @cached_property
    def climatology(self) -> Climatology:
        return Climatology(self.times)

    def for_dispatch(self) -> dict[str, float]:
        found = {}
        for duid, farm in self.farms.items():
            mw = intermittent.supplied_mw(farm, self._supplied[duid], self.times)
            if np.isnan(mw[0]) and self._has_current_input(farm):
                mw = self.forecast_mw(farm)
            if not np.isnan(mw[0]):
                found[duid] = float(mw[0])
        return found

    def from_feeds(self) -> dict[str, float]:
        """What automatic feeds supplied for the first instant, whatever people have forecast."""
        found = {}
        for duid, farm in self.farms.items():
            layers = [layer for layer in self._supplied[duid] if layer.is_automatic]
            found[duid] = float(filled(intermittent.supplied_mw(farm, layers, self.times), 0.0)[0])
        return found

    def forecast_mw(self, farm: Farm) -> Array:
        mw = intermittent.supplied_mw(farm, self._supplied[farm.duid], self.times)
        if not np.isnan(mw).any():
            return mw
        scale = self._scales[farm.fuel, farm.region]
        weather = self._weather_at(farm)
        return filled(mw, intermittent.modelled_mw(farm, weather, self.climatology, scale, self._anchor(farm)))

    def totals_mw(self, fuel: Fuel, region: str) -> Array:
        return sum(map(self.forecast_mw, self.farms_of(fuel, region)), np.zeros(len(self.times)))

    def farms_of(self, fuel: Fuel, region: str) -> list[Farm]:
        return [farm for farm in self.farms.values() if (farm.fuel, farm.region) == (fuel, region)]

    def _has_current_input(self, farm: Farm) -> bool:
        is_measured = self.telemetry.fresh(Source.UNIT, farm.duid) is not None
        return is_measured or not np.isnan(overlay(self._weather_at(farm), self.times)[0])

    def _anchor(self, farm: Farm) -> Anchor | None:
        layers = self._supplied[farm.duid]
        if end := handover(layers, self.next_end.timestamp()):
            return Anchor(end.time, float(intermittent.supplied_mw(farm, layers, np.array([end.time]))[0]))
        is_known = self.telemetry.fresh(Source.UNIT, farm.duid, Quantity.POSSIBLE_MW) is not None
        quantity = Quantity.POSSIBLE_MW if is_known else Quantity.MW
        return anchor_of(self.telemetry.readings.get((Source.UNIT, farm.duid, quantity)))

    def _weather_at(self, farm: Farm) -> list[Held]:
        """A unit's own weather overrides its region's."""
        weather = self._weather[farm.fuel]
        return [*weather[farm.region], *weather[farm.duid]]

    @cached_property
    def _supplied(self) -> dict[str, list[Held]]:
        return inputs.supplied(ForecastKind.INTERMITTENT, self.since)

    @cached_property
    def _weather(self) -> dict[Fuel, dict[str, list[Held]]]:
        since = self.since - timedelta(hours=1)  # to reach back to the last measurement
        return {fuel: inputs.supplied(kind, since) for fuel, kind in WEATHER.items()}

    @cached_property
    def _scales(self) -> dict[tuple[Fuel, str], float]:
        totals_mw = {fuel: inputs.history(Measure(fuel), self.today - HISTORY_USED, self.today) for fuel in WEATHER}
        return {
            (fuel, region): intermittent.calibration(farms, totals_mw[fuel][region])
            for (fuel, region), farms in intermittent.grouped(self.farms.values()).items()
        }
