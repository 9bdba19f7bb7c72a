"""Reads a trading day's targets and measurements."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime
from functools import cached_property
from math import isfinite

import msgspec

from apps.core import market_time
from apps.core.bulk import as_text
from apps.core.market_time import INTERVAL
from apps.core.products import Service, UnitKind
from apps.dispatch.models import DispatchRun, RegionDispatch, RunStatus, UnitDispatch
from apps.forecasting.models import Measure
from apps.forecasting.selectors.inputs import history
from apps.registration import selectors as registration
from apps.registration.rules.units import RegisteredUnit, Schedule
from apps.settlements.rules.contributions.deviations import INTERVAL_HOURS, Sample, Subject

INTERVALS_PER_HALF_HOUR = 6
# A unit's participant, initial MW, whether that was measured, target MW, and FCAS targets as JSON.
Instruction = tuple[str, float, bool, float, str]


class DayOfSamples:
    def __init__(self, trading_date: date) -> None:
        self.trading_date = trading_date
        self.first_end, self.last_end = market_time.first_and_last_interval(trading_date)

    def intervals(self) -> Iterator[list[Sample]]:
        """Each solved interval whose successor, which holds the measurements of its end, solved too."""
        solved = DispatchRun.objects.filter(
            status=RunStatus.SOLVED, interval_end_at__range=(self.first_end, self.last_end + INTERVAL)
        )
        before: dict[str, Instruction] = {}
        before_end = None
        for run, end in list(solved.order_by("interval_end_at").values_list("pk", "interval_end_at")):
            after = _instructions(run)
            if before_end == end - INTERVAL:
                yield [*self._unit_samples(before, after), *self._demand_samples(end - INTERVAL)]
            before, before_end = after, end

    def demand_mwh(self, region: str) -> float:
        return sum(by_region.get(region, 0.0) for by_region in self._forecasts_mw.values()) * INTERVAL_HOURS

    def _unit_samples(self, before: dict[str, Instruction], after: dict[str, Instruction]) -> Iterator[Sample]:
        for duid, (participant, _, _, target_mw, fcas) in before.items():
            if duid not in self._units or duid not in after:
                continue
            unit, (_, measured_mw, is_measured, _, _) = self._units[duid], after[duid]
            if is_measured:
                sign, enabled = (-1 if unit.kind == UnitKind.LOAD else 1), msgspec.json.decode(fcas)
                yield Sample(
                    Subject(unit.region, duid, participant if unit.is_market else None),
                    expected_mw=sign * target_mw,
                    measured_mw=sign * measured_mw,
                    raise_mw=enabled.get(Service.RAISEREG, 0.0),
                    lower_mw=enabled.get(Service.LOWERREG, 0.0),
                )

    def _demand_samples(self, end: datetime) -> Iterator[Sample]:
        """Measured demand is kept only for each half hour's end, which stands for all its six intervals."""
        half_hour = (market_time.period_of(end) - 1) // INTERVALS_PER_HALF_HOUR
        half_hour_end = market_time.period_end(self.trading_date, (half_hour + 1) * INTERVALS_PER_HALF_HOUR)
        for region, forecast_mw in self._forecasts_mw.get(half_hour_end, {}).items():
            measured = self._measured_demand_mw.get(region)
            if measured and isfinite(measured[half_hour]):
                yield Sample(Subject(region), expected_mw=-forecast_mw, measured_mw=-measured[half_hour])

    @cached_property
    def _units(self) -> dict[str, RegisteredUnit]:
        """Those that have an energy target to follow. A link takes from one region what it gives to another."""
        units = registration.units_at(self.first_end - INTERVAL) | registration.units_at(self.last_end - INTERVAL)
        return {
            duid: unit
            for duid, unit in units.items()
            if unit.kind != UnitKind.LINK and unit.schedule != Schedule.NON_SCHEDULED
        }

    @cached_property
    def _forecasts_mw(self) -> dict[datetime, dict[str, float]]:
        rows = RegionDispatch.objects.filter(
            run__status=RunStatus.SOLVED, interval_end_at__range=(self.first_end, self.last_end)
        )
        found: dict[datetime, dict[str, float]] = defaultdict(dict)
        for end, region, mw in rows.values_list("interval_end_at", "region", "demand_mw"):
            found[end][region] = mw
        return found

    @cached_property
    def _measured_demand_mw(self) -> dict[str, list[float]]:
        days = history(Measure.DEMAND, self.trading_date, self.trading_date)
        return {region: by_day[self.trading_date].tolist() for region, by_day in days.items()}


def _instructions(run: int) -> dict[str, Instruction]:
    columns = ("unit", "participant", "initial_mw", "is_measured", "target_mw", as_text("fcas_mw"))
    return {row[0]: row[1:] for row in UnitDispatch.objects.filter(run=run).values_list(*columns)}
