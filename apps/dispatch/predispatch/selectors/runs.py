"""Runs, and what they published."""

from datetime import datetime
from functools import lru_cache
from typing import TypeVar

from django.db.models import QuerySet

from apps.core import market_settings, market_time
from apps.core.errors import Refused
from apps.core.frozen import Frozen, unpack
from apps.core.models import User
from apps.dispatch.predispatch.models import (
    ForecastChange,
    PredispatchRecord,
    PredispatchRun,
    Resolution,
    SensitivityRecord,
    Status,
)
from apps.dispatch.rules.predispatch import periods
from apps.dispatch.rules.predispatch.changes import Criteria
from apps.dispatch.rules.predispatch.outputs import Outline, PriceRow, Published, UnitRow, UnitSchedules
from apps.dispatch.rules.predispatch.sensitivities import Sensitivities, SensitivityRow
from apps.dispatch.selectors import runs as dispatch_runs
from apps.registration import selectors as registration

RecordT = TypeVar("RecordT", bound=Frozen)
MOST_RUNS_COMPARED = 200
CRITERIA = ("forecast_change_dollars", "forecast_change_percent", "forecast_change_fcas_mw")


class PastForecast(Frozen, frozen=True):
    """What one run said of a period."""

    run: int
    ran_at: datetime | None
    resolution: int
    interval_end: datetime
    region: str
    price: float
    demand_mw: float
    available_mw: float


def runs() -> QuerySet[PredispatchRun]:
    """Newest first."""
    return PredispatchRun.objects.order_by("-id")


def published_runs() -> QuerySet[PredispatchRun]:
    return runs().filter(status=Status.PUBLISHED)


def latest(resolution: int) -> PredispatchRun | None:
    return published_runs().filter(resolution=resolution).first()


def latest_with_sensitivities() -> PredispatchRun | None:
    return published_runs().filter(resolution=Resolution.HALF_HOUR, sensitivity__error="").first()


def packed(run: PredispatchRun | None, part: str) -> bytes | None:
    """One field of a run's record, leaving the others unread."""
    found = PredispatchRecord.objects.filter(run=run).values_list(part, flat=True).first() if run else None
    return bytes(found) if found else None


def published_by(run: PredispatchRun | None) -> Published:
    return _opened(packed(run, "packed_published"), Published([], [], [], [], [], []))


def sensitivities_of(run: PredispatchRun | None) -> list[SensitivityRow]:
    found = SensitivityRecord.objects.filter(run=run).values_list("packed", flat=True).first() if run else None
    return _opened(found, Sensitivities([])).rows


def schedule_visible_to(user: User, run: PredispatchRun | None) -> list[UnitRow]:
    """The rows of the user's own units (NER 3.8.20(j))."""
    visible = set(registration.visible_participant_ids(user))
    return [row for row in _unit_rows(packed(run, "packed_units")) if row.participant in visible]


@lru_cache(maxsize=2)
def _unit_rows(found: bytes | None) -> list[UnitRow]:
    """Every trader reads the same two runs, which hold 40,000 rows at the NEM's size."""
    return _opened(found, UnitSchedules([])).rows


def prices_ahead() -> list[PriceRow]:
    """The best forecast of each period not yet dispatched: by five minutes as far as that goes, then by 30."""
    covered_to = dispatch_runs.last_interval_end()
    rows: list[PriceRow] = []
    for resolution in (Resolution.FIVE_MINUTE, Resolution.HALF_HOUR):
        outline = _opened(packed(latest(resolution), "packed_outline"), Outline([]))
        rows += [row for row in outline.prices if covered_to is None or row.interval_end > covered_to]
        covered_to = rows[-1].interval_end if rows else covered_to
    return rows


def history(region: str, interval_end: datetime) -> list[PastForecast]:
    """Each run's forecast for an interval, or for the half hour that holds it, oldest first."""
    ends = {Resolution.FIVE_MINUTE: interval_end, Resolution.HALF_HOUR: periods.half_hour_holding(interval_end)}
    found = []
    for resolution, end in ends.items():
        covering = published_runs().filter(resolution=resolution, start_at__lt=end, end_at__gte=end)
        for run, ran_at, outline in covering.values_list("id", "ran_at", "record__packed_outline")[:MOST_RUNS_COMPARED]:
            found += [
                PastForecast(run, ran_at, resolution, end, region, row.price, row.demand_mw, row.available_mw)
                for row in _opened(outline, Outline([])).prices
                if row.region == region and row.interval_end == end
            ]
    return sorted(found, key=lambda forecast: forecast.run)


def changes() -> QuerySet[ForecastChange]:
    """Those of the newest run first."""
    return ForecastChange.objects.select_related("run").order_by("-run_id", "id")


def criteria_at(at: datetime) -> Criteria:
    values = market_settings.values_at(at)
    for key in CRITERIA:
        if key not in values:
            raise Refused(f'"{market_settings.DEFINITIONS[key].label}" is not set for {market_time.show(at)}.')
    return Criteria(*(float(values[key]) for key in CRITERIA))


def _opened(found: bytes | memoryview | None, empty: RecordT) -> RecordT:
    return unpack(found, type(empty)) if found else empty
