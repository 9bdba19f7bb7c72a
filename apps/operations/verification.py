"""Checks that what is stored can be trusted: runs solve to the same prices, none is missing, and the books balance.

The audit trail is checked against its seals too.
"""

import random
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from django.db.models import Count, Q

from apps.core import market_time
from apps.core.arithmetic import calculate
from apps.core.frozen import Frozen
from apps.core.market_time import INTERVAL
from apps.core.models import AuditEntry
from apps.core.products import Service
from apps.core.trail import checking
from apps.dispatch.engine.solve import dispatch
from apps.dispatch.models import DispatchRun, Price, RunStatus
from apps.dispatch.pricing import selectors as pricing
from apps.dispatch.rules.pricing import pipeline
from apps.dispatch.rules.pricing.solved import trails_of
from apps.dispatch.rules.pricing.trails import Trail
from apps.dispatch.selectors import runs
from apps.settlements.billing import verification as billing
from apps.wem.statements import selectors as wem

DEFAULT_SAMPLE = 50
PRICE_TOLERANCE = Decimal("0.0001")


class Verdict(Frozen, frozen=True, omit_defaults=False):
    ok: bool
    runs_checked: int
    billing_runs_checked: int
    problems: list[str]
    audit_entries_checked: int = 0
    audit_head: str = ""


def verify(sample_size: int = DEFAULT_SAMPLE, seed: int | None = None, noted_head: str = "") -> Verdict:
    """Solves the latest run and a random sample of the others again. Continuity is checked over all of them."""
    audited = checking.check(noted_head)
    solved = list(runs.runs().filter(status=RunStatus.SOLVED).values_list("pk", flat=True))
    others = random.Random(seed).sample(solved[1:], min(sample_size - 1, len(solved[1:])))
    sample = runs.runs().filter(pk__in=solved[:1] + others)
    problems = [*_gaps(), *_runs_without_prices()]
    for run in sample:
        problems += (f"{market_time.show(run.interval_end_at)}: {fault}" for fault in _faults_on_solving(run))
    billing_runs, faults = billing.faults()
    problems += faults
    problems += wem.faults()
    problems += (f"Audit trail: {problem}" for problem in audited.problems)
    return Verdict(not problems, len(sample), billing_runs, problems, audited.entries_checked, audited.head)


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
    dispatched = trails_of(given, result)
    first = pipeline.publish(dispatched, pricing.first_circumstances(run))
    latest = pipeline.publish(dispatched, pricing.latest_circumstances(run))
    versions = list(run.prices.order_by("version"))
    for name in dispatched:
        stored = [price for price in versions if price.region_id == name]
        if not stored:
            yield f"{name} has no stored price."
            continue
        yield from _differences(stored[0], first[name], run)
        if len(stored) > 1 and stored[-1].week_sums:  # without them, it was revised before the basis was kept
            yield from _differences(stored[-1], latest[name], run)


def _differences(stored: Price, proved: Trail, run: DispatchRun) -> Iterator[str]:
    """The pipeline, given the fresh solution and the stored circumstances, must arrive at the stored price."""
    wrong = [each for each in Service if abs(proved.prices[each] - stored.by_service[each]) > PRICE_TOLERANCE]
    for service in wrong:
        yield (
            f"{stored.region_id} {service} was stored as {stored.by_service[service]} "
            f"by version {run.software_version}, and now solves to {proved.prices[service]:.5f}."
        )
    if not wrong and not stored.trail.is_unbroken:
        yield f"{stored.region_id}'s steps do not lead from its raw prices to its published ones."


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
