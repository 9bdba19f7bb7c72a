"""The intervals that a file covers."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from django.db.models import Exists, OuterRef, QuerySet

from apps.core import market_time
from apps.core.frozen import Frozen, unpack
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.intervention.models import WhatIfRun
from apps.dispatch.models import DispatchRun, RunRecord

RecordT = TypeVar("RecordT", bound=Frozen)


class _TwoRuns(Frozen, frozen=True):
    pricing_run: DispatchResult | None = None


class Span(NamedTuple):
    """Those that end after `start` and by `end`, with prices as they stood after the revision of that number."""

    start: datetime
    end: datetime
    revision: int = 0

    def of(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.filter(interval_end_at__gt=self.start, interval_end_at__lte=self.end)

    def runs(self) -> list[DispatchRun]:
        priced_apart = WhatIfRun.objects.filter(run=OuterRef("pk"), has_intervention_pricing=True)
        return list(self.of(DispatchRun.objects.annotate(two_runs=Exists(priced_apart)).order_by("interval_end_at")))


def stored(run: DispatchRun, part: str, record_type: type[RecordT]) -> RecordT:
    """Some of a run's `packed_input` or `packed_result`. It is empty if the run did not get that far."""
    packed = RunRecord.objects.filter(run=run).values_list(part, flat=True).first()
    return unpack(packed, record_type) if packed else record_type()


def intervention_of(run: DispatchRun) -> int:
    """1 if another run than the physical one set the prices (NER 3.9.3). `run` is one of `Span.runs`."""
    return int(getattr(run, "two_runs", False))


def pricing_runs(runs: Iterable[DispatchRun]) -> Iterator[tuple[dict[str, object], DispatchResult]]:
    """The stamp and the result of each run that set prices in place of a physical one."""
    for run in filter(intervention_of, runs):
        if result := stored(run, "packed_result", _TwoRuns).pricing_run:
            yield stamp_of(run) | {"INTERVENTION": 0}, result


def stamp_of(run: DispatchRun) -> dict[str, object]:
    """The cells that place a row in a physical run."""
    end = run.interval_end_at
    number = f"{market_time.trading_date_of(end):%Y%m%d}{market_time.period_of(end):03}"
    cells = {"SETTLEMENTDATE": end, "RUNNO": 1, "DISPATCHINTERVAL": number, "LASTCHANGED": run.ran_at}
    return {**cells, "INTERVENTION": intervention_of(run)}


def by_run(span: Span, rows: QuerySet[Any], subject: str) -> Iterator[tuple[DispatchRun, Any]]:
    """Rows in order of time and then subject, each with its run."""
    runs = {run.pk: run for run in span.runs()}
    for row in span.of(rows).order_by("interval_end_at", subject):
        yield runs[row.run_id], row
