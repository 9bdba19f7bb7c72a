"""Dispatching one interval (NER 3.8.21)."""

import logging
import math
from dataclasses import dataclass, field
from datetime import datetime
from time import perf_counter

from django.db import IntegrityError, transaction
from django.urls import reverse

from apps.bidding import services as bidding
from apps.core import alerts, market_time, outages
from apps.core.arithmetic import calculate, within
from apps.core.errors import Refused
from apps.core.frozen import pack
from apps.dispatch.engine.inputs import DispatchInput
from apps.dispatch.engine.results import DispatchResult
from apps.dispatch.engine.solve import DispatchFailed, dispatch
from apps.dispatch.intervention.services import keep_what_if
from apps.dispatch.models import DispatchRun, RunRecord, RunStatus
from apps.dispatch.rules.assembly import MarketState, assemble, without_intervention
from apps.dispatch.rules.intervention.what_if import WhatIf, pricing_run_of
from apps.dispatch.selectors import runs
from apps.dispatch.selectors.market_state import market_state
from apps.dispatch.services import outcomes, residues
from nemweb import __version__

logger = logging.getLogger(__name__)


@dataclass
class Attempt:
    """How far a run got."""

    interval_end: datetime
    state: MarketState | None = None
    case: DispatchInput | None = None
    result: DispatchResult | None = None
    what_if: WhatIf | None = None
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    gather_ms: float = 0.0
    solve_ms: float = 0.0


def dispatch_interval(interval_end: datetime, *, at: datetime, solving_seconds: float = math.inf) -> DispatchRun:
    """Gathers, solves and stores exactly one run, whatever goes wrong. Only a lost database leaves the interval due."""
    if existing := DispatchRun.objects.filter(interval_end_at=interval_end).first():
        return existing
    attempt = Attempt(interval_end)
    try:
        with within(solving_seconds):
            _solve(attempt)
        return _store(attempt, at)
    except Refused as refusal:
        attempt.error = str(refusal)
    except Exception as error:
        outages.let_through(error)
        logger.exception("Dispatch of %s failed", market_time.show(interval_end))
        attempt.error = f"{type(error).__name__}: {error}"
    attempt.result = None
    return _store(attempt, at)


def record_missed(interval_end: datetime, *, at: datetime) -> DispatchRun:
    """Gives the last values to an interval that ended while the market was not running."""
    return _store(Attempt(interval_end, error="The market was not running during this interval."), at)


def _solve(attempt: Attempt) -> None:
    started = perf_counter()
    bidding.close_interval(attempt.interval_end)
    attempt.state = market_state(attempt.interval_end)
    attempt.case, attempt.warnings = assemble(attempt.state)
    gathered = perf_counter()
    attempt.gather_ms = (gathered - started) * 1000
    attempt.result = calculate(dispatch, attempt.case)
    if attempt.state.measures:
        try:
            attempt.what_if = _what_if(attempt.state, attempt.case, attempt.result)
        except (DispatchFailed, Refused) as failure:
            attempt.warnings.append(f"The run without the intervention, kept for compensation, failed: {failure}")
    attempt.solve_ms = (perf_counter() - gathered) * 1000
    if not attempt.result.proven_optimal:
        attempt.warnings.append("The search was cut short: this dispatch is physical, but may not be the cheapest.")


def _what_if(state: MarketState, case: DispatchInput, result: DispatchResult) -> WhatIf | None:
    """It needs a solve of its own only if some measure stays in the run that sets prices."""
    if not state.measures.left_in_prices():
        return pricing_run_of(case, result)
    without = without_intervention(state, case)
    return WhatIf(without, calculate(dispatch, without))


def _store(attempt: Attempt, at: datetime) -> DispatchRun:
    """One transaction. If another worker stored the interval first, its run stands."""
    try:
        with transaction.atomic():
            run = _create_run(attempt, at)
            if attempt.state and attempt.case and attempt.result:
                outcomes.store(run, attempt.state, attempt.case, attempt.result)
                residues.record(run, attempt.state.residue_tallies, attempt.case, attempt.result, at)
                if attempt.what_if:
                    keep_what_if(run, attempt.case, attempt.result, attempt.what_if)
            else:
                _carry_forward(run, at)
            return run
    except IntegrityError:
        if existing := DispatchRun.objects.filter(interval_end_at=attempt.interval_end).first():
            return existing
        raise


def _create_run(attempt: Attempt, at: datetime) -> DispatchRun:
    run = DispatchRun.objects.create(
        interval_end_at=attempt.interval_end,
        status=RunStatus.SOLVED if attempt.result else RunStatus.FAILED,
        error=attempt.error,
        warnings=attempt.warnings,
        carried_from=None if attempt.result else runs.last_solved_before(attempt.interval_end),
        ran_at=at,
        gather_ms=attempt.gather_ms,
        solve_ms=attempt.solve_ms,
        software_version=__version__,
    )
    RunRecord.objects.create(
        run=run,
        packed_input=pack(attempt.case) if attempt.case else None,
        packed_result=pack(attempt.result) if attempt.result else None,
    )
    return run


def _carry_forward(run: DispatchRun, at: datetime) -> None:
    if run.carried_from:
        outcomes.copy(run.carried_from, run)
        remedy = f"The values of {market_time.show(run.carried_from.interval_end_at)} were carried forward."
    else:
        remedy = "No run has solved yet, so the interval has no prices."
    message = f"Dispatch of {market_time.show(run.interval_end_at)} failed. {run.error} {remedy}"
    alerts.raise_alert("dispatch-failed", message, at=at, link=reverse("run", args=[run.interval_end_at]))
