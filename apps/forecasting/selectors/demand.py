"""Each region's demand forecast: what was supplied, and the model's for the rest."""

from datetime import date, timedelta
from functools import cached_property

import numpy as np

from apps.core.errors import Refused
from apps.core.products import UnitKind
from apps.forecasting.models import ForecastKind, Measure
from apps.forecasting.rules import demand
from apps.forecasting.rules.outlook import POE_DEVIATIONS
from apps.forecasting.rules.series import Anchor, Array, Held, filled, half_hours_of, handover, overlay
from apps.forecasting.rules.telemetry import Quantity, Source
from apps.forecasting.selectors import inputs
from apps.forecasting.selectors.forecaster import Forecaster, anchor_of
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration.rules.units import Schedule

HISTORY_USED = timedelta(days=3 * 365)
WEEK_DAYS = 7


class DemandForecaster(Forecaster):
    def for_dispatch(self) -> dict[str, float]:
        found = {}
        for region in network.region_ids():
            mw = overlay(self._supplied[region], self.times)
            if np.isnan(mw[0]) and self.telemetry.fresh(Source.REGION, region) is not None and self._model(region):
                mw, _ = self._modelled(region)
            if not np.isnan(mw[0]):
                found[region] = float(mw[0])
        return found

    def levels_mw(self, region: str) -> tuple[Array, Array, Array]:
        """At 10%, 50% and 90% probability of exceedance. Levels that were supplied never cross the middle one."""
        supplied_mw = overlay(self._supplied[region], self.times)
        modelled_mw, deviation_mw = self._modelled(region, supplied_mw)
        middle_mw = filled(supplied_mw, modelled_mw)
        uncertainty = demand.uncertainty(self.times - self.next_end.timestamp(), np.isfinite(supplied_mw))
        spread_mw = POE_DEVIATIONS * deviation_mw * uncertainty
        high_mw = filled(self._other(ForecastKind.DEMAND_POE10, region), middle_mw + spread_mw)
        low_mw = filled(self._other(ForecastKind.DEMAND_POE90, region), middle_mw - spread_mw)
        return np.maximum(high_mw, middle_mw), middle_mw, np.minimum(low_mw, middle_mw)

    def levels_cross(self, region: str, middle_mw: Array) -> bool:
        too_low = self._other(ForecastKind.DEMAND_POE10, region) < middle_mw
        too_high = self._other(ForecastKind.DEMAND_POE90, region) > middle_mw
        return bool((too_low | too_high).any())

    def non_scheduled_mw(self, region: str) -> Array:
        """As supplied, or else the operator's allowance, or else the present output of such units."""
        allowance_mw = self._assumptions[region].non_scheduled_mw
        if allowance_mw is None:
            duids = [duid for duid, its_region in self._non_scheduled_units.items() if its_region == region]
            allowance_mw = sum(max(self.telemetry.last(Source.UNIT, duid) or 0.0, 0.0) for duid in duids)
        return filled(self._other(ForecastKind.NON_SCHEDULED, region), allowance_mw)

    def _modelled(self, region: str, supplied_mw: Array | None = None) -> tuple[Array, Array]:
        """Until every time of day has been seen, the last known demand is held."""
        anchor = self._anchor(region)
        if model := self._model(region):
            return model.forecast(self.times, anchor)
        held_mw = np.full(len(self.times), np.nan if anchor is None else anchor.mw)
        if supplied_mw is not None:
            held_mw = filled(supplied_mw, held_mw)
        if np.isnan(held_mw).any():
            raise Refused(f"{region} has no demand forecast, and no measured demand or history to forecast from.")
        return held_mw, demand.USUAL_DEVIATION * np.abs(held_mw)

    def _anchor(self, region: str) -> Anchor | None:
        measured = anchor_of(self.telemetry.readings.get((Source.REGION, region, Quantity.MW)))
        return handover(self._supplied[region], self.next_end.timestamp()) or measured

    def _model(self, region: str) -> demand.DemandModel | None:
        history = self._history[region]
        if len(history) <= WEEK_DAYS:
            history = self._with_supplied_week(region, history)
        if not demand.covers_a_day(history):
            return None
        return demand.DemandModel(region, history, self.today, self._assumptions[region].growth_percent_per_year)

    def _with_supplied_week(self, region: str, history: dict[date, Array]) -> dict[date, Array]:
        """In a market's first week, supplied forecasts eke out its history."""
        week = [self.today + timedelta(days=ahead) for ahead in range(WEEK_DAYS + 1)]
        days = dict(history)
        for day, times in zip(week, half_hours_of(week), strict=True):
            to_come = times >= self.next_end.timestamp()
            supplied_mw = np.where(to_come, overlay(self._supplied[region], times), np.nan)
            days[day] = filled(history.get(day, supplied_mw), supplied_mw)
        return days

    def _other(self, kind: ForecastKind, region: str) -> Array:
        return overlay(self._others[kind][region], self.times)

    @cached_property
    def _supplied(self) -> dict[str, list[Held]]:
        return inputs.supplied(ForecastKind.DEMAND, self.since)

    @cached_property
    def _others(self) -> dict[ForecastKind, dict[str, list[Held]]]:
        kinds = (ForecastKind.DEMAND_POE10, ForecastKind.DEMAND_POE90, ForecastKind.NON_SCHEDULED)
        return {kind: inputs.supplied(kind, self.since) for kind in kinds}

    @cached_property
    def _history(self) -> dict[str, dict[date, Array]]:
        return inputs.history(Measure.DEMAND, self.today - HISTORY_USED, self.today)

    @cached_property
    def _assumptions(self) -> dict[str, demand.Assumptions]:
        return inputs.assumptions()

    @cached_property
    def _non_scheduled_units(self) -> dict[str, str]:
        return {
            duid: unit.region
            for duid, unit in registration.units_at(self.at).items()
            if unit.schedule == Schedule.NON_SCHEDULED and unit.kind == UnitKind.GENERATOR
        }
