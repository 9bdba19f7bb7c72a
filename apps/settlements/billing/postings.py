"""What an issued run moves in the ledger. A preliminary run moves nothing."""

from collections import defaultdict
from decimal import Decimal

from apps.core.money import ZERO
from apps.settlements.billing import selectors
from apps.settlements.billing.models import BillingRun
from apps.settlements.ledger.services import Leg
from apps.settlements.rules.billing.calendar import RunKind
from apps.settlements.rules.billing.statements import own_lines, total_of
from apps.settlements.rules.lines import Account, Kind


def key_of(run: BillingRun) -> str:
    return f"billing-run:{run.pk}"


def market_amounts(run: BillingRun) -> dict[Account, Decimal]:
    return {account: Decimal(run.market_amounts[account]) for account in Account if account in run.market_amounts}


def legs_of(run: BillingRun) -> list[Leg]:
    if run.kind == RunKind.FINAL:
        return _final_legs(run)
    return _revision_legs(run, run.previous) if run.previous else []


def _final_legs(run: BillingRun) -> list[Leg]:
    """Each total goes to its participant. What was carried leaves the carried account."""
    market = defaultdict(lambda: ZERO, market_amounts(run))
    for line in selectors.lines_of(run):
        if line.carried_id:
            market[Account.INTEREST if line.kind == Kind.ADJUSTMENT_INTEREST else Account.CARRIED] -= line.total
    legs = [Leg(Account.SETTLEMENT, statement.total, statement.participant_id) for statement in run.statements.all()]
    return legs + [Leg(account, amount) for account, amount in market.items()]


def _revision_legs(run: BillingRun, previous: BillingRun) -> list[Leg]:
    """The market's accounts change at once. The participants' change waits in the carried account."""
    before, after = market_amounts(previous), market_amounts(run)
    carried = total_of(own_lines(selectors.lines_of(run))) - total_of(own_lines(selectors.lines_of(previous)))
    legs = [Leg(account, after.get(account, ZERO) - before.get(account, ZERO)) for account in sorted(before | after)]
    return [*legs, Leg(Account.CARRIED, carried)]
