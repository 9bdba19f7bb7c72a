"""The payment day's timetable."""

from datetime import datetime

from apps.core.billing_time import sydney_date
from apps.settlements.payments.models import Receipt, RollCall
from apps.settlements.payments.selectors import balances, years
from apps.settlements.payments.services import paying, receipts, sharing
from apps.settlements.rules.payments import timetable


def run_due(at: datetime) -> bool:
    return _apply_credits(at) or _pay_next_run(at) or _share_a_year(at)


def _apply_credits(at: datetime) -> bool:
    in_credit = Receipt.objects.filter(unapplied__gt=0).values("participant")
    debts = balances.open_statements().filter(total__lt=0, participant__in=in_credit)
    names = sorted(set(debts.values_list("participant", flat=True)))
    for name in names:
        receipts.apply_credit(name, at=at)
    return bool(names)


def _pay_next_run(at: datetime) -> bool:
    """The roll call takes a turn of its own, so prudentials can draw on credit support even if the clock jumped."""
    waiting = balances.final_runs().filter(pay_out=None, payment_date__lte=sydney_date(at))
    for run in waiting.order_by("payment_date", "week_start_date"):
        payment_date = balances.payment_date(run)
        if at > timetable.due_at(payment_date) and not RollCall.objects.filter(run=run).exists():
            paying.call_roll(run, at=at)
            return True
        if at >= timetable.pay_out_at(payment_date):
            paying.pay_out(run, at=at, by=None)
            return True
    return False


def _share_a_year(at: datetime) -> bool:
    return any(sharing.share_if_due(year, at=at) for year in years.years_with_shortfall())
