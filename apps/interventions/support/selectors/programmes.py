from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from django.db.models import Avg, F, Q, QuerySet

from apps.core.access import Visitor, operators
from apps.core.market_time import INTERVAL, show
from apps.dispatch.models import Flow
from apps.dispatch.selectors import runs
from apps.interventions.support.models import Programme, Stage, Submission
from apps.registration.selectors import participants_of

INTERVALS_AT_ONCE = 12


class StageResult(NamedTuple):
    """The mean flow dispatched so far, and the mean and range of the flow measured."""

    start_at: datetime
    end_at: datetime
    planned_mw: float
    dispatched_mw: float | None
    actual_mw: float | None
    lowest_mw: float | None
    highest_mw: float | None

    @property
    def in_words(self) -> str:
        actual = "none measured" if self.actual_mw is None else f"{self.actual_mw:z,.1f} MW measured on average"
        return f"From {show(self.start_at)}: {self.planned_mw:,.1f} MW planned, {actual}."


def visible_to(visitor: Visitor) -> QuerySet[Programme]:
    """Until its draft is published, a programme is for its proponent and the operator alone."""
    if operators(visitor):
        return Programme.objects.all()
    return Programme.objects.filter(Q(submissions_close_at__isnull=False) | Q(proponent__in=participants_of(visitor)))


def submissions_for(visitor: Visitor, programme: Programme) -> QuerySet[Submission]:
    made = programme.submissions.all()
    return made if operators(visitor) else made.filter(participant__in=participants_of(visitor))


def stages_of(programme: Programme) -> QuerySet[Stage]:
    return programme.stages.exclude(end_at=F("start_at"))


def results(programme: Programme) -> list[StageResult]:
    return [_result(programme, stage) for stage in stages_of(programme)]


def unmeasured() -> QuerySet[Stage]:
    return Stage.objects.filter(measured_to_at__lt=F("end_at"))


def flows_since(stage: Stage) -> tuple[datetime, list[float]] | None:
    """How far the flow can now be read, and the readings. An interval's is the one that the next run began with."""
    last_at, from_at = runs.last_interval_end(), stage.measured_to_at
    if last_at is None or from_at is None:
        return None
    to_at = min(stage.end_at, last_at - INTERVAL, from_at + INTERVALS_AT_ONCE * INTERVAL)
    if to_at <= from_at:
        return None
    following = runs.runs().filter(interval_end_at__range=(from_at + 2 * INTERVAL, to_at + INTERVAL))
    cases = filter(None, map(runs.input_of, following.order_by("interval_end_at")))
    lines = (line for case in cases for line in case.interconnectors)
    return to_at, [line.initial_mw for line in lines if line.id == stage.programme.interconnector_id]


def _result(programme: Programme, stage: Stage) -> StageResult:
    period = (stage.start_at + INTERVAL, stage.end_at)
    flows = Flow.objects.filter(interconnector=programme.interconnector_id, interval_end_at__range=period)
    dispatched_mw = flows.aggregate(mean=Avg("flow_mw"))["mean"] if stage.invocation_id else None
    read = stage.measured_mw
    actual = (fmean(read), min(read), max(read)) if read else (None, None, None)
    return StageResult(stage.start_at, stage.end_at, stage.flow_mw, dispatched_mw, *actual)
