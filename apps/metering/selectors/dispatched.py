"""What dispatch knows of a day: which intervals have prices, the shape of demand, and units' output."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

import numpy as np
from django.db.models import QuerySet

from apps.core.billing_time import first_and_last_interval
from apps.core.market_time import INTERVAL, PERIODS_PER_DAY
from apps.core.products import UnitKind
from apps.dispatch.models import DispatchRun, Flow, Price, RegionDispatch, UnitDispatch
from apps.metering.rules import estimating
from apps.metering.rules.assembly import Mask, Telemetry
from apps.metering.rules.profiling import Series, demand_shape
from apps.registration.models import Unit

MOST_NAMED = 500  # beyond this many keys, a query reads all and no database's limit on variables is met


def runs_for(day: date) -> QuerySet[DispatchRun]:
    """The day's runs and the next, whose telemetry closes the day's last interval."""
    first, last = first_and_last_interval(day)
    return DispatchRun.objects.filter(interval_end_at__range=(first, last + INTERVAL))


class DispatchedDay:
    def __init__(self, day: date) -> None:
        first, _ = first_and_last_interval(day)
        self._runs = runs_for(day)
        self._index = {run: (end - first) // INTERVAL for run, end in self._runs.values_list("id", "interval_end_at")}

    def priced(self) -> dict[str, Mask]:
        """By region."""
        versions = self._series(Price.objects.filter(is_current=True), "region", "version")
        return {region: ~np.isnan(series[0, :-1]) for region, series in versions.items()}

    def shapes(self) -> dict[str, Series]:
        """By region."""
        demand = self._series(RegionDispatch.objects.all(), "region", "demand_mw")
        return {region: demand_shape(series[0, :-1]) for region, series in demand.items()}

    def telemetry(self, regions: dict[str, str]) -> dict[str, Telemetry]:
        """For the units whose `regions` are given, by DUID."""
        if not regions:
            return {}
        logs = among(UnitDispatch.objects.all(), "unit", regions)
        logged = self._series(logs, "unit", "initial_mw", "is_measured", "target_mw")
        flows = self._series(Flow.objects.all(), "interconnector", "flow_mw", "losses_mw")
        units = among(Unit.objects.all(), "duid", regions)
        found = {}
        for duid, kind, line, to_region in units.values_list(
            "duid", "kind", "interconnector", "interconnector__to_region"
        ):
            if kind == UnitKind.LINK and line in flows:
                flow_mw, losses_mw = flows[line][:, :-1]
                inward_mw = flow_mw if regions.get(duid) == to_region else -flow_mw
                found[duid] = Telemetry(estimating.link_output_mw(inward_mw, losses_mw), estimating.FROM_FLOW)
            elif duid in logged:
                initial_mw, is_measured, target_mw = logged[duid]
                mw = estimating.unit_output_mw(initial_mw, is_measured == 1, target_mw)
                found[duid] = Telemetry(-mw if kind == UnitKind.LOAD else mw, estimating.FROM_TELEMETRY)
        return found

    def _series(self, rows: QuerySet[Any], key: str, *columns: str) -> dict[str, Series]:
        """For each key, a row for each column over the day and one interval more. What is absent is NaN."""
        grouped = defaultdict(list)
        for name, *values in rows.filter(run__in=list(self._index)).values_list(key, "run", *columns):
            grouped[name].append(values)
        series = {}
        for name, logged in grouped.items():
            series[name] = np.full((len(columns), PERIODS_PER_DAY + 1), np.nan)
            series[name][:, [self._index[values[0]] for values in logged]] = np.array(logged, np.float64).T[1:]
        return series


def among(rows: QuerySet[Any], field: str, keys: Collection[str]) -> QuerySet[Any]:
    """At least the rows with these keys."""
    return rows.filter(**{f"{field}__in": list(keys)}) if len(keys) <= MOST_NAMED else rows
