"""Runs and publishes the assessments, on the timetable or for an operator."""

import logging
from datetime import datetime, timedelta
from time import monotonic

import msgspec
from django.db.models import Max
from django.db.models.functions import TruncDate
from django.urls import reverse
from msgspec.structs import replace

from apps.core import alerts, arithmetic, audit, market_time, outages, wall_clock
from apps.core.errors import Conflict, Refused
from apps.core.frozen import pack
from apps.core.models import User
from apps.core.transactions import one_at_a_time
from apps.network import selectors as network
from apps.pasa.assessments import declaring, selectors
from apps.pasa.assessments.inputs import medium_term, short_term
from apps.pasa.assessments.models import Assessment, ReviewedTerm, RunState
from apps.pasa.reliability import selectors as reliability
from apps.pasa.rules.adequacy import horizons
from apps.pasa.rules.adequacy.assessing import assess
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.results import Shortfall
from apps.pasa.rules.reliability.findings import Kind

logger = logging.getLogger(__name__)

READERS = {Term.SHORT: short_term.read, Term.MEDIUM: medium_term.read}
RETRY_AFTER = timedelta(minutes=1)  # of wall time, so that a paused sandbox recovers too
EVERY_RUN_KEPT = timedelta(days=14)


def run_short_term(at: datetime) -> None:
    run_due(Term.SHORT, at)


def run_medium_term(at: datetime) -> None:
    run_due(Term.MEDIUM, at)


def run_due(term: Term, at: datetime) -> None:
    """Does the run that an operator has asked for, or else the timetable's, if one is due."""
    run = selectors.runs().filter(term=term, state=RunState.QUEUED).last() or _timetabled(term, at)
    if run:
        perform(run, at)


@one_at_a_time()
def request_run(term: Term, *, at: datetime, by: User) -> Assessment:
    """Queues a run, which then waits for review."""
    if waiting := selectors.runs().filter(term=term, state=RunState.QUEUED, due_at=None).first():
        raise Conflict(f"{waiting} is already queued.")
    run = Assessment.objects.create(term=term, run_at=at, requested_by=by)
    audit.record("pasa.requested", run, at=at, by=by)
    return run


def perform(run: Assessment, at: datetime) -> None:
    """A failure is stored and raises an alert, and the last published run stays up."""
    started, term = monotonic(), Term(run.term)
    try:
        outcome = _assess(term, at)
    except Exception as error:
        outages.let_through(error)
        if not isinstance(error, Refused):
            logger.exception("%s failed", run)
        outcome = {"state": RunState.FAILED, "error": str(error) or type(error).__name__}
    timing = {"run_at": at, "seconds": round(monotonic() - started, 2), "finished_on_wall_at": wall_clock.now()}
    with one_at_a_time():
        unfinished = Assessment.objects.filter(pk=run.pk, state__in=[RunState.QUEUED, RunState.FAILED])
        if unfinished.update(**outcome, **timing):
            _follow_up(selectors.runs().get(pk=run.pk), at)


@one_at_a_time()
def publish(run: Assessment, *, at: datetime, by: User | None) -> None:
    """Makes a run the public one, and issues the notices that follow from it."""
    run = Assessment.objects.select_for_update().defer("packed_case").get(pk=run.pk)
    if run.state != RunState.READY or run.result is None:
        raise Conflict(f"{run} is {run.get_state_display().lower()}. Only a run awaiting review can be published.")
    if selectors.is_superseded(run):
        raise Conflict(f"A later run than {run} is already published.")
    Assessment.objects.filter(pk=run.pk).update(state=RunState.PUBLISHED, published_at=at)
    Assessment.objects.filter(term=run.term, pk__lt=run.pk, packed_case__isnull=False).update(packed_case=None)
    audit.record("pasa.published", run, at=at, by=by)
    alerts.withdraw(f"pasa-review:{run.term}", at=at)
    declaring.declare(run.result, at=at, by=by)


@one_at_a_time()
def set_review(term: Term, is_reviewed: bool, *, at: datetime, by: User) -> None:
    """Says whether the timetable's runs wait for an operator, or publish themselves."""
    ReviewedTerm.objects.filter(term=term).delete()
    if is_reviewed:
        ReviewedTerm.objects.create(term=term)
    audit.record("pasa.review_set", term, at=at, by=by, is_reviewed=is_reviewed)


def _timetabled(term: Term, at: datetime) -> Assessment | None:
    """The run of this hour or week, unless it is done or has only just failed."""
    if not network.region_ids():
        return None
    due_at = horizons.hourly_due_at(at) if term == Term.SHORT else _medium_term_due_at(at)
    run, _ = selectors.runs().get_or_create(term=term, due_at=due_at, defaults={"run_at": at})
    if run.state == RunState.FAILED and run.finished_on_wall_at:
        has_rested = wall_clock.now() - run.finished_on_wall_at >= RETRY_AFTER
        return run if has_rested and not selectors.is_superseded(run) else None
    return run if run.state == RunState.QUEUED else None


def _medium_term_due_at(at: datetime) -> datetime:
    """Weekly, and again when a reliability assessment follows, since the PASA reports its findings."""
    weekly_at = horizons.weekly_due_at(at)
    made = Assessment.objects.filter(term=Term.MEDIUM, due_at=weekly_at, state__in=[RunState.READY, RunState.PUBLISHED])
    made_at = made.values_list("run_at", flat=True).first()
    studied_at = reliability.published(Kind.RELIABILITY).values_list("published_at", flat=True).first()
    if made_at and studied_at and studied_at >= made_at:
        return max(studied_at, weekly_at + timedelta(seconds=1))
    return weekly_at


def _assess(term: Term, at: datetime) -> dict[str, object]:
    case, doubts = READERS[term](at)
    result, left_out = arithmetic.calculate(assess, case)
    if term == Term.MEDIUM:
        shortfalls = msgspec.convert(reliability.latest_shortfalls(), tuple[Shortfall, ...], from_attributes=True)
        result = replace(result, shortfalls=shortfalls)
    return {
        "state": RunState.READY,
        "error": "",
        "warnings": doubts + left_out,
        "worst_level": max(max(columns["level"]) for columns in result.regions.values()),
        "packed_result": pack(result),
        "packed_case": pack(case),
    }


def _follow_up(run: Assessment, at: datetime) -> None:
    link = reverse("pasa-run", args=[run.pk])
    _prune(Term(run.term), at)
    if run.state == RunState.FAILED:
        message = f"{run} failed, and the last published run stays up. {run.error}"
        alerts.raise_alert(f"pasa:{run.term}", message, at=at, link=link)
        return
    alerts.withdraw(f"pasa:{run.term}", at=at)
    if run.due_at is None or selectors.is_superseded(run):
        return
    if selectors.is_reviewed(Term(run.term)):
        alerts.raise_alert(f"pasa-review:{run.term}", f"{run} awaits review.", at=at, link=link)
    else:
        publish(run, at=at, by=None)


def _prune(term: Term, at: datetime) -> None:
    """After two weeks, only the last run published on each day is kept."""
    old = Assessment.objects.filter(term=term, run_at__lt=at - EVERY_RUN_KEPT)
    by_day = old.filter(state=RunState.PUBLISHED).values(day=TruncDate("run_at", tzinfo=market_time.MARKET_TZ))
    old.exclude(pk__in=by_day.annotate(last=Max("id")).values("last")).only("id").delete()
