"""Makes the runs that are due, and stores them (NER 3.8.20(h), 3.13.4(i))."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from decimal import Decimal
from time import perf_counter

from django.db import IntegrityError, transaction
from django.urls import reverse

from apps.core import alerts, audit, broadcast, clock, locks, market_time, outages
from apps.core.arithmetic import calculate
from apps.core.errors import Conflict, Refused
from apps.core.market_time import INTERVAL
from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.predispatch import news
from apps.dispatch.predispatch.models import (
    ForecastChange,
    PredispatchRecord,
    PredispatchRun,
    Resolution,
    SensitivityRecord,
    Status,
    Trigger,
)
from apps.dispatch.predispatch.selectors import inputs, runs
from apps.dispatch.rules.predispatch import periods, schedule, sensitivities
from apps.dispatch.rules.predispatch.changes import Change
from apps.dispatch.rules.predispatch.inputs import pack_input
from apps.dispatch.selectors import runs as dispatch_runs
from nemweb import __version__

logger = logging.getLogger(__name__)

LOCK = "predispatch"  # so that runs commit in the order of their numbers
RUNS_KEPT_IN_A_SANDBOX = {Resolution.FIVE_MINUTE.value: 288, Resolution.HALF_HOUR.value: 192}


def run_five_minute(at: datetime) -> None:
    """One run after each dispatch."""
    start = _start(at)
    if start and (run := _unless_made(Resolution.FIVE_MINUTE, Trigger.TIMETABLE, start - INTERVAL)):
        make(run, start, periods.five_minute_ends(start), at=at)


def run_half_hourly(at: datetime) -> None:
    """One run each half hour, one more in it after a significant change, and any that an operator asks for."""
    start = _start(at)
    if start and (run := _half_hourly_due(start)):
        make(run, start, periods.half_hour_ends(start), at=at)


def run_sensitivities(at: datetime) -> None:
    """Adds them to the latest 30-minute run."""
    run = runs.latest(Resolution.HALF_HOUR)
    if run is None or SensitivityRecord.objects.filter(run=run).exists():
        return
    record = SensitivityRecord(run=run)
    with _noting_failure(record):
        record.packed = calculate(sensitivities.work_out, runs.packed(run, "packed_input"))
    with suppress(IntegrityError), transaction.atomic():  # another worker was first, or the run was pruned
        record.save(force_insert=True)
        _tell_operator("sensitivities", "The price sensitivities", record.error, at)


def request_run(*, at: datetime, by: User) -> PredispatchRun:
    """Has the timetable make a 30-minute run at its next turn."""
    try:
        with transaction.atomic():
            locks.hold_until_commit(LOCK)
            run = PredispatchRun.objects.create(
                resolution=Resolution.HALF_HOUR,
                trigger=Trigger.OPERATOR,
                due_at=at,
                requested_by=by,
                status=Status.WAITING,
            )
            audit.record("predispatch.requested", run.pk, at=at, by=by)
    except IntegrityError:
        raise Conflict("A run has already been asked for, and has not finished.") from None
    return run


def make(run: PredispatchRun, start: datetime, ends: Sequence[datetime], *, at: datetime) -> None:
    """Gathers, solves and stores. A failure is stored too, and leaves the last published run up."""
    run.ran_at, run.start_at, run.end_at, run.software_version = at, start, ends[-1], __version__
    packed_input = outcome = None
    with _noting_failure(run):
        started = perf_counter()
        packed_input = pack_input(inputs.run_input(run.resolution, start, ends, at=at))
        earlier = runs.packed(runs.latest(run.resolution), "packed_published")
        gathered = perf_counter()
        run.gather_ms = (gathered - started) * 1000
        outcome = calculate(schedule.work_out, packed_input, earlier, runs.criteria_at(at))
        run.solve_ms, run.warnings = (perf_counter() - gathered) * 1000, outcome.warnings
    run.status = Status.PUBLISHED if outcome else Status.FAILED
    with suppress(IntegrityError), transaction.atomic():  # if another worker was first, its run stands
        _store(run, packed_input, outcome)
        _tell_operator(str(run.resolution), f"{run.get_resolution_display()} pre-dispatch", run.error, at)
        _prune(run.resolution)


def _start(at: datetime) -> datetime | None:
    """The end of the last interval dispatched. While dispatch is catching up there is nothing to start from."""
    last = dispatch_runs.last_interval_end()
    return market_time.in_market_time(last) if last and last >= at else None


def _half_hourly_due(start: datetime) -> PredispatchRun | None:
    due_at = periods.half_hour_start(start - INTERVAL)
    if asked := runs.runs().filter(status=Status.WAITING).first():
        return asked
    if regular := _unless_made(Resolution.HALF_HOUR, Trigger.TIMETABLE, due_at):
        return regular
    published, latest = runs.latest(Resolution.HALF_HOUR), runs.latest(Resolution.FIVE_MINUTE)
    if published and latest and latest.pk > published.pk and latest.changes.filter(service=Service.ENERGY).exists():
        return _unless_made(Resolution.HALF_HOUR, Trigger.PRICE_CHANGE, due_at)
    return None


def _unless_made(resolution: Resolution, trigger: Trigger, due_at: datetime) -> PredispatchRun | None:
    key = {"resolution": resolution.value, "trigger": trigger, "due_at": due_at}
    made = PredispatchRun.objects.exclude(trigger=Trigger.OPERATOR).filter(**key)  # so that the index serves
    return None if made.exists() else PredispatchRun(**key)


@contextmanager
def _noting_failure(row: PredispatchRun | SensitivityRecord) -> Iterator[None]:
    try:
        yield
    except Refused as refusal:
        row.error = str(refusal)
    except Exception as error:
        outages.let_through(error)
        logger.exception("Pre-dispatch failed")
        row.error = f"{type(error).__name__}: {error}"


def _store(run: PredispatchRun, packed_input: bytes | None, outcome: schedule.Outcome | None) -> None:
    locks.hold_until_commit(LOCK)
    if not run.pk and PredispatchRun.objects.filter(resolution=run.resolution, status=Status.WAITING).exists():
        raise IntegrityError("a run asked for meanwhile goes first, so that runs are numbered as they are published")
    if run.pk and not PredispatchRun.objects.filter(pk=run.pk, status=Status.WAITING).update(status=run.status):
        raise IntegrityError("the run has already been made")
    run.save()
    if outcome:
        PredispatchRecord.objects.create(
            run=run,
            packed_outline=outcome.packed_outline,
            packed_published=outcome.packed_published,
            packed_units=outcome.packed_units,
            packed_input=packed_input or b"",
        )
        ForecastChange.objects.bulk_create(_change_row(run, change) for change in outcome.changes)
        broadcast.publish(news.TOPIC, news.news_of(run))
    elif packed_input:
        PredispatchRecord.objects.create(run=run, packed_input=packed_input)


def _change_row(run: PredispatchRun, change: Change) -> ForecastChange:
    return ForecastChange(
        run=run,
        region_id=change.region,
        service=change.service,
        first_interval_end_at=change.first_interval_end,
        last_interval_end_at=change.last_interval_end,
        interval_end_at=change.interval_end,
        before=Decimal(f"{change.before:.2f}"),
        after=Decimal(f"{change.after:.2f}"),
        cause=change.cause,
    )


def _tell_operator(kind: str, work: str, error: str, at: datetime) -> None:
    key = f"predispatch-failed:{kind}"
    if error:
        message = f"{work} failed at {market_time.show(at)}. {error} What was last published stays up."
        alerts.raise_alert(key, message, at=at, link=reverse("predispatch-runs"))
    else:
        alerts.withdraw(key, at=at)


def _prune(resolution: int) -> None:
    """A live market keeps every run. A sandbox, which may run months in a day, keeps the newest and what is up."""
    if not clock.state().sandbox:
        return
    finished = runs.runs().filter(resolution=resolution).exclude(status=Status.WAITING)
    if old := list(finished.values_list("pk", flat=True)[RUNS_KEPT_IN_A_SANDBOX[resolution] :]):
        up = runs.latest(resolution)
        finished.filter(pk__in=old).exclude(pk=up.pk if up else 0).delete()
