"""Proves that issued runs are as they were issued, sum to zero, and agree with the ledger."""

import hashlib
from collections.abc import Iterator

import msgspec
from django.db.models import Sum

from apps.core.money import ZERO
from apps.core.transactions import snapshot
from apps.settlements.billing import postings, selectors
from apps.settlements.billing.models import BillingRun, Carried
from apps.settlements.ledger import selectors as ledger
from apps.settlements.rules.billing import adjustments, statements
from apps.settlements.rules.lines import Account

SEALED_OF_RUN = ("week_start_date", "kind", "number", "previous_id", "reason", "payment_date", "market_amounts")
SEALED_OF_STATEMENT = ("id", "participant", "participant_name", "total", "carried_total", "estimates")


def seal_of(run: BillingRun) -> str:
    """A digest of a run as stored. It covers the last version's seal, and the digests of its days."""
    content = [
        [getattr(run, field) for field in SEALED_OF_RUN],
        run.issued_at and run.issued_at.timestamp(),
        run.previous and run.previous.seal,
        list(run.days.order_by("day").values_list("day", "digest")),
        list(run.statements.order_by("id").values_list(*SEALED_OF_STATEMENT)),
        [msgspec.structs.astuple(line) for line in selectors.lines_of(run)],
    ]
    return hashlib.sha256(msgspec.json.encode(content, order="deterministic")).hexdigest()


@snapshot()
def faults() -> tuple[int, list[str]]:
    """How many runs were checked, and what is wrong with them or with the ledger."""
    runs = list(selectors.runs().filter(issued_at__isnull=False).select_related("previous"))
    found = [f"{run}: {fault}" for run in runs for fault in _faults_of(run)]
    found += ledger.faults()
    held = ledger.balances(Account.CARRIED).get(None, ZERO)
    waiting = sum(selectors.carried_pending().values(), ZERO)
    if held != waiting:
        found.append(f"The carried account holds ${held:,.2f}, but ${waiting:,.2f} waits for a statement.")
    return len(runs), found


def _faults_of(run: BillingRun) -> Iterator[str]:
    if run.seal != seal_of(run):
        yield "it has changed since it was issued."
    lines = selectors.lines_of(run)
    if excess := statements.total_of(statements.own_lines(lines)) + sum(postings.market_amounts(run).values()):
        yield f"it sums to ${excess:,.2f}, not to zero."
    lines_by_participant = statements.by_participant(lines)
    for participant, total in run.statements.values_list("participant", "total"):
        if total != statements.total_of(lines_by_participant.get(participant, [])):
            yield f"{participant}'s total is not the sum of its lines."
    posted = ledger.entries().filter(posting__key=postings.key_of(run)).order_by()
    sums = posted.values_list("account", "participant").annotate(Sum("amount"))
    if set(sums) != {(leg.account, leg.participant, leg.amount) for leg in postings.legs_of(run) if leg.amount}:
        yield "the ledger does not agree with its statements."
    if run.stage.is_revision:
        due = adjustments.adjustments(selectors.lines_of(run.previous), lines)
        carried = Carried.objects.filter(revision__run=run).values_list("participant", "amount", "gst")
        if set(carried) != {(line.participant, line.amount, line.gst) for line in due}:
            yield "its adjustments are not its differences from the last version."
