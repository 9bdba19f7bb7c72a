"""The timetable's work besides dispatch. Each queue has a worker of its own, so none delays another's.

Each process keeps its own rests. They only save effort: with more workers, a job looks for work sooner.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from time import monotonic

from apps.auctions import jobs as auctions
from apps.bulletin.bids import jobs as bids
from apps.bulletin.congestion import jobs as congestion
from apps.bulletin.history import jobs as history
from apps.bulletin.inbox import jobs as inbox
from apps.bulletin.monitoring import jobs as monitoring
from apps.bulletin.reports import jobs as reports
from apps.core import alerts, clock, market_time, outages
from apps.core.approvals import services as approvals
from apps.core.models import AuditEntry
from apps.core.trail import jobs as trail
from apps.dispatch.predispatch import services as predispatch
from apps.dispatch.selectors import runs
from apps.forecasting.services import issuing
from apps.interventions.compensation import jobs as compensation
from apps.interventions.directions import jobs as directions
from apps.interventions.prices import jobs as prices
from apps.interventions.reserves import jobs as reserves
from apps.interventions.restrictions import jobs as restrictions
from apps.interventions.support import jobs as support
from apps.network.losses import services as losses
from apps.operations.upkeep import jobs as upkeep
from apps.pasa.assessments import services as pasa
from apps.pasa.reliability import services as reliability
from apps.prudentials.credit import jobs as credit
from apps.prudentials.defaults import jobs as defaults
from apps.prudentials.exposure import jobs as exposure
from apps.registration.aggregation import services as aggregation
from apps.settlements.amounts import jobs as amounts
from apps.settlements.billing import jobs as billing
from apps.settlements.contributions import jobs as contributions
from apps.settlements.payments import jobs as payments
from apps.wem import timetable as wem
from apps.wem.statements import jobs as wem_statements

logger = logging.getLogger(__name__)

REST_AFTER_FAULT_SECONDS = 30
REST_IN_A_SKIP = 8  # times as long as the queue's turn took
QUIET_QUEUES, QUIET_SECONDS = ("publishing", "billing", "wem"), 3  # their many jobs each say whether they did anything
_last_looks: dict[str, tuple[object, float]] = {}


@dataclass
class Job:
    """`run(at)` does whatever the database says is due at that market time, and nothing if nothing is."""

    name: str
    run: Callable[[datetime], object]
    rest_seconds: float = 0.0
    keeps_pace: bool = False  # even in a skip
    rested_by: float = 0.0
    rested_in_a_skip_by: float = 0.0


QUEUES: dict[str, list[Job]] = {
    "forecasts": [
        Job("Five-minute pre-dispatch", predispatch.run_five_minute),
        Job("30-minute pre-dispatch", predispatch.run_half_hourly),
        Job("The record of demand, wind and solar forecasts", issuing.issue_due, rest_seconds=1),
    ],
    "assessments": [
        Job("The short term PASA", pasa.run_short_term),
        Job("The medium term PASA", pasa.run_medium_term),
        Job("The watch on loss factors", losses.watch_year, rest_seconds=300),
        Job("The watch on aggregations", aggregation.watch, rest_seconds=60),
    ],
    "studies": [
        Job("The price sensitivities", predispatch.run_sensitivities, rest_seconds=30),
        Job("The reliability studies", reliability.run_due, rest_seconds=2),
        Job("The regulator's draft reports", monitoring.run_due, rest_seconds=2),
    ],
    "publishing": [
        Job("The summaries of history", history.run_due),
        Job("The summary of past bids", bids.run_due),
        Job("The congestion resource", congestion.run_due),
        Job("The published files", reports.run_due),
        Job("Retention", upkeep.run_due, rest_seconds=10),
    ],
    "billing": [
        Job("The contribution factors", contributions.run_due, rest_seconds=1),
        Job("The day's trading amounts", amounts.run_due),
        Job("The watch on prices", prices.run_due),
        Job("The watch on directions", directions.run_due),
        Job("The reserve contracts", reserves.run_due),
        Job("The mandatory restrictions", restrictions.run_due),
        Job("The support services", support.run_due),
        Job("Compensation", compensation.run_due),
        Job("The residue auctions", auctions.run_due),
        Job("The billing runs", billing.run_due),
        Job("The credit limits and outstandings", exposure.run_due),
        Job("The watch on credit support", credit.run_due),
        Job("The watch on defaults", defaults.run_due),
        Job("The payments", payments.run_due),
        Job("The WEM's statements", wem_statements.run_due),
    ],
    "wem": [Job(name, run_due) for name, run_due in wem.MARKET_JOBS.items()],
    "messages": [
        Job("Users' alerts", inbox.run_due),
        Job("The seals on the audit trail", trail.run_due, rest_seconds=5),
        Job("The lapsing of requests for approval", approvals.lapse_due, rest_seconds=2),
    ],
}


def run_due(queue: str) -> None:
    """While a sandbox skips ahead, jobs rest longer, to leave most of the machine to dispatch."""
    if _has_just_looked(queue):
        return
    state, started = clock.state(), monotonic()
    is_racing = state.skip_to is not None and not state.paused
    rested = [
        job for job in QUEUES[queue] if started >= max(job.rested_by, job.rested_in_a_skip_by if is_racing else 0)
    ]
    for job in rested:
        if _attempt(job, clock.now()):
            _last_looks.pop(queue, None)
    finished = monotonic()
    for job in rested:
        if not job.keeps_pace:
            job.rested_in_a_skip_by = finished + REST_IN_A_SKIP * (finished - started)


def _has_just_looked(queue: str) -> bool:
    """Whether the queue's jobs found nothing to do a moment ago, and nothing has happened in the market since."""
    if queue not in QUIET_QUEUES:
        return False
    last_act = AuditEntry.objects.values_list("id", flat=True).last()
    news = (market_time.interval_containing(clock.now()), runs.last_interval_end(), last_act)
    last_news, looked_at = _last_looks.get(queue, (None, 0.0))
    if news == last_news and monotonic() < looked_at + QUIET_SECONDS:
        return True
    _last_looks[queue] = (news, monotonic())
    return False


def put_first(queue: str, job: Job) -> None:
    """Lets a sandbox supply what the world would, before the queue's own jobs look for it."""
    QUEUES[queue] = [job, *(other for other in QUEUES[queue] if other.name != job.name)]


def stand_in(queue: str, usual: Callable[[datetime], object], run: Callable[[datetime], object]) -> None:
    """Lets a sandbox do a job its own way, in the job's place."""
    QUEUES[queue] = [replace(job, run=run) if job.run is usual else job for job in QUEUES[queue]]


def clear_backlog(queue: str) -> None:
    """For a market that is advanced with no workers running. Each job must say whether it did anything."""
    now = clock.now()
    while sum(_turns_until_idle(job, now) for job in QUEUES[queue]):
        pass


def _turns_until_idle(job: Job, at: datetime) -> int:
    turns = 0
    while job.run(at):
        turns += 1
    return turns


def _attempt(job: Job, at: datetime) -> bool:
    """Says whether the job reported any work."""
    rest_seconds, worked = job.rest_seconds, False
    try:
        worked = bool(job.run(at))
    except Exception as error:
        outages.let_through(error)
        logger.exception("%s failed", job.name)
        alerts.raise_alert(f"job:{job.name}", f"{job.name} failed: {error}", at=at)
        rest_seconds = REST_AFTER_FAULT_SECONDS
    job.rested_by = monotonic() + rest_seconds
    return worked
