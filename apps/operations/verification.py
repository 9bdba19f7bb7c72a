"""Checks that what is stored can be trusted: runs solve to the same prices, none is missing, and the books balance."""

import random
from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

from django.db.models import Count, Q

from apps.core import market_time
from apps.core.arithmetic import calculate
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.models import AuditEntry
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.models import DispatchRun, RunStatus
from apps.dispatch.selectors import runs
from apps.settlements.billing import verification as billing

DEFAULT_SAMPLE = 50
PRICE_TOLERANCE = 0.0001


class Verdict(Frozen, frozen=True, omit_defaults=False):
    ok: bool
    runs_checked: int
    billing_runs_checked: int
    problems: list[str]


def verify(sample_size: int = DEFAULT_SAMPLE, seed: int | None = None) -> Verdict:
    """Solves the latest run and a random sample of the others again. Continuity is checked over all of them."""
    solved = list(runs.runs().filter(status=RunStatus.SOLVED).values_list("pk", flat=True))
    others = random.Random(seed).sample(solved[1:], min(sample_size - 1, len(solved[1:])))
    sample = runs.runs().filter(pk__in=solved[:1] + others)
    problems = [*_gaps(), *_runs_without_prices()]
    for run in sample:
        problems += (f"{market_time.show(run.interval_end_at)}: {fault}" for fault in _faults_on_solving(run))
    billing_runs, faults = billing.faults()
    problems += faults
    return Verdict(ok=not problems, runs_checked=len(sample), billing_runs_checked=billing_runs, problems=problems)


def _faults_on_solving(run: DispatchRun) -> Iterator[str]:
    try:
        given = runs.input_of(run)
        if given is None:
            yield "its input is missing."
            return
        result = calculate(dispatch, given)
    except Exception as error:
        yield f"its input cannot be solved again: {error}"
        return
    stored = {price.region_id: price.by_service for price in run.prices.filter(version=1)}
    for name, region in result.regions.items():
        if name not in stored:
            yield f"{name} has no stored price."
            continue
        for service, price in region.prices.items():
            if abs(price - float(stored[name][service])) > PRICE_TOLERANCE:
                yield (
                    f"{name} {service} was stored as {stored[name][service]} by version {run.software_version}, "
                    f"and now solves to {price:.5f}."
                )


def _gaps() -> Iterator[str]:
    """A gap is sound only where an operator set a sandbox's clock across it."""
    jumps = AuditEntry.objects.filter(action="clock.set").values_list("details", flat=True)
    landings = {market_time.interval_containing(datetime.fromisoformat(jump["to"])) for jump in jumps}
    ends = DispatchRun.objects.order_by("interval_end_at").values_list("interval_end_at", flat=True)
    for earlier, later in pairwise(ends.iterator()):
        if later - earlier != INTERVAL and later not in landings:
            yield f"There is no run between {market_time.show(earlier)} and {market_time.show(later)}."


def _runs_without_prices() -> Iterator[str]:
    should_have_prices = runs.runs().filter(Q(status=RunStatus.SOLVED) | Q(carried_from__isnull=False))
    counted = should_have_prices.annotate(current=Count("prices", filter=Q(prices__is_current=True)))
    for interval_end in counted.filter(current=0).values_list("interval_end_at", flat=True):
        yield f"{market_time.show(interval_end)}: it has no prices."
