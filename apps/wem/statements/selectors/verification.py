"""Proves that issued statements are as they were issued, balance, and agree with their days and the ledger."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from apps.core.money import CENT, ZERO
from apps.core.transactions import snapshot
from apps.settlements.ledger import selectors as ledger
from apps.settlements.ledger.services import Leg
from apps.wem.rules.statements.kinds import POOLS, Kind
from apps.wem.rules.statements.lines import Line, digest_of, total_of
from apps.wem.statements import postings
from apps.wem.statements.models import Run, Statement
from apps.wem.statements.selectors.issued import lines_of, statements


def faults() -> Iterator[str]:
    with snapshot():
        found = list(_faults())
    yield from (f"WEM: {fault}" for fault in found)


def _faults() -> Iterator[str]:
    due: dict[str, list[Leg]] = {}
    latest: dict[object, dict[str, list[Line]]] = {}
    for run in Run.objects.order_by("id"):
        before, after = latest.get(run.period, {}), lines_of(run)
        yield from (f"{run}: {fault}" for fault in _faults_of_run(run, before, after))
        due[run.posting_key], latest[run.period] = postings.run_legs(before, after), after
    for statement in statements().filter(payment__isnull=False):
        due[postings.payment_key(statement)] = postings.payment_legs(statement)
    posted = {posting.key: posting.entries.all() for posting in ledger.postings(postings.MARKET)}
    for key in sorted(due.keys() | posted.keys()):
        entries = {(entry.account, entry.amount, entry.participant_id) for entry in posted.get(key, ())}
        if entries != {tuple(leg) for leg in due.get(key, ()) if leg.amount}:
            yield f"the ledger's posting {key} does not agree with the statements."


def _faults_of_run(run: Run, before: dict[str, list[Line]], after: dict[str, list[Line]]) -> Iterator[str]:
    if run.digest != digest_of(run.period, run.version, after):
        yield "it has changed since it was issued."
    every = [line for own in after.values() for line in own]
    for paid, recovering in POOLS:
        if excess := sum(line.amount for line in every if line.kind in paid + recovering):
            yield f'"{recovering[0].label}" differs by ${excess:,.2f} from what it recovers.'
    for statement in run.statements.order_by("participant_id"):
        name, total = statement.participant_id, total_of(statement.lines)
        if (statement.total, statement.payable) != (total, total - total_of(before.get(name, []))):
            yield f"{name}'s total is not the sum of its lines."
        if _furthest_from_days(statement) > CENT * len(every):
            yield f"{name}'s lines are not the sums of its days."


def _furthest_from_days(statement: Statement) -> Decimal:
    """A line may have taken a spare cent from each of the run's other lines."""
    gaps: dict[Kind, Decimal] = defaultdict(Decimal, {line.kind: line.amount for line in statement.lines})
    for day in statement.days.defer("packed"):
        for kind, dollars in day.amounts.items():
            gaps[kind] -= dollars
    return max((abs(gap) for gap in gaps.values() if abs(gap) > CENT), default=ZERO)
