"""Works out what each unit was told and what it reported, from a day's instructions and its runs' inputs."""

from collections import defaultdict
from datetime import date
from enum import IntEnum

import numpy as np

from apps.bulletin.rules.bids.records import Owned, PlantDay
from apps.bulletin.rules.bids.stacks import Grid
from apps.core import market_time
from apps.core.frozen import Frozen, unpack
from apps.dispatch.engine.inputs import Agc
from apps.dispatch.models import DispatchRun, RunRecord, UnitDispatch
from apps.registration.models import UnitRegistration


class Column(IntEnum):
    """The last axis of the grid, whose others are unit and period. NaN is no value."""

    INITIAL = 0
    TARGET = 1
    AVAILABLE = 2
    CAP = 3
    FORECAST = 4
    RAMP_UP = 5
    RAMP_DOWN = 6


class _Reported(Frozen, frozen=True):
    duid: str
    agc: Agc = Agc()
    forecast_mw: float | None = None


class _Reports(Frozen, frozen=True):
    """The part of a `DispatchInput` that is needed. Leaving its offers unread is several times quicker."""

    units: tuple[_Reported, ...] = ()


def plant_day(day: date) -> tuple[PlantDay, Grid]:
    ends = market_time.first_and_last_interval(day)
    runs = DispatchRun.objects.filter(interval_end_at__range=ends)
    rows = {pk: market_time.period_of(end) - 1 for pk, end in runs.values_list("pk", "interval_end_at")}
    shape = (market_time.PERIODS_PER_DAY, len(Column))
    grids: dict[tuple[str, str], Grid] = defaultdict(lambda: np.full(shape, np.nan, np.float32))
    reported = _reports(list(rows))
    instructions = UnitDispatch.objects.filter(run__in=list(rows)).values_list(
        "run", "unit", "participant", "initial_mw", "target_mw", "available_mw", "semi_dispatch_cap"
    )
    for run, duid, participant, *values in instructions.iterator():
        grids[duid, participant][rows[run]] = (*values, *reported.get((run, duid), (None, None, None)))
    registrations = UnitRegistration.objects.filter(valid_from_at__lt=ends[1]).order_by("valid_from_at")
    places = {row[0]: row[1:] for row in registrations.values_list("unit", "connection_point__region", "unit__fuel")}
    held = sorted(grids)
    units = [Owned(duid, participant, *places[duid]) for duid, participant in held]
    return PlantDay(units), np.array([grids[key] for key in held], np.float32).reshape(-1, *shape)


def _reports(run_ids: list[int]) -> dict[tuple[int, str], tuple[float | None, ...]]:
    records = RunRecord.objects.filter(run__in=run_ids).values_list("run", "packed_input")
    return {
        (run, unit.duid): (unit.forecast_mw, unit.agc.ramp_up_mw_per_min, unit.agc.ramp_down_mw_per_min)
        for run, packed in records.iterator(chunk_size=24)
        if packed
        for unit in unpack(packed, _Reports).units
    }
