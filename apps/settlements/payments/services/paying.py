"""Paying creditors (NER 3.15.17, 3.15.22), and withholding from the suspended (3.15.21(i)(2))."""

from datetime import date, datetime
from decimal import Decimal

from apps.core import alerts, audit
from apps.core.billing_time import sydney_date
from apps.core.errors import Conflict, Invalid, Problem, Refused
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.transactions import one_at_a_time
from apps.registration import acting, suspensions
from apps.settlements.billing.models import BillingRun, Statement
from apps.settlements.ledger.services import Leg, post
from apps.settlements.payments.models import MovementKind, PayOut, RollCall, Share, Withholding
from apps.settlements.payments.selectors import balances, days
from apps.settlements.payments.services import moving, receipts
from apps.settlements.rules.lines import Account
from apps.settlements.rules.payments.shortfall import financial_year
from apps.settlements.rules.payments.timetable import show_sydney


@one_at_a_time()
def call_roll(run: BillingRun, *, at: datetime) -> None:
    """Tells the operator, and each debtor concerned, of payments that missed the deadline."""
    RollCall.objects.create(run=run, at=at)
    day, week = days.payment_day(run), run.week_start_date
    late = {debtor.statement.participant_id: debtor.unpaid for debtor in day.debtors if debtor.unpaid}
    for name, unpaid in late.items():
        body = f"It was due by {show_sydney(day.due_at)} (NER 3.15.16), and bears interest from the next day."
        moving.tell(name, f"${unpaid:,.2f} is overdue for the week of {week}", body, f"overdue:{run.pk}", at)
    if late:
        message = f"${day.unpaid:,.2f} for the week of {week} was not paid on time, by {', '.join(late)}."
        alerts.raise_alert(f"unpaid:{run.pk}", message, at=at, link=f"{moving.DAYS_PAGE}{run.pk}/")


@one_at_a_time()
def pay_out(run: BillingRun, *, expected_unpaid: Decimal | None = None, at: datetime, by: User | None) -> PayOut:
    """Pays a run's creditors, once, less their shares of what is unpaid. `expected_unpaid` guards a preview."""
    if not (final := balances.final_runs().select_for_update().filter(pk=run.pk).first()):
        raise Refused("Only an issued final run is paid (NER 3.15.17).")
    if done := PayOut.objects.filter(run=final).first():
        return done
    for name in balances.credits_held():
        receipts.apply_credit(name, at=at)
    day = days.payment_day(final)
    _check_ready(day, expected_unpaid, at)
    paid = PayOut.objects.create(
        run=final,
        financial_year=financial_year(final.week_start_date),
        unpaid=day.unpaid,
        reduced=day.reduced,
        overdraft_reason=day.overdraft_reason,
        at=at,
    )
    for creditor in day.creditors:
        Share.objects.create(
            pay_out=paid, statement=creditor.statement, spot=creditor.spot, reduction=creditor.reduction
        )
        if creditor.reduction:
            _reduce(creditor, day, at)
        if creditor.payment and not creditor.is_withheld:
            _pay(creditor.statement, creditor.payment, sydney_date(at), at)
    audit.record("run.paid_out", final.pk, at=at, by=by, paid=day.payments, reduced=day.reduced)
    _alert(day, paid)
    return paid


def _check_ready(day: days.PaymentDay, expected_unpaid: Decimal | None, at: datetime) -> None:
    if expected_unpaid is not None and expected_unpaid != day.unpaid:
        raise Conflict(f"The amount unpaid is now ${day.unpaid:,.2f}. Look at the payments again before paying out.")
    if day.unpaid and at <= day.due_at:
        raise Refused(f"Debtors have until {show_sydney(day.due_at)} to pay ${day.unpaid:,.2f} more (NER 3.15.16).")


def _alert(day: days.PaymentDay, paid: PayOut) -> None:
    alerts.withdraw(f"unpaid:{day.run.pk}", at=paid.at)
    if day.unpaid:
        message = (
            f"The week of {day.run.week_start_date} was paid out with ${day.unpaid:,.2f} unpaid. "
            f"Creditors bore ${day.reduced:,.2f} (NER 3.15.22)."
        )
        alerts.raise_alert(f"shortfall:{day.run.pk}", message, at=paid.at, link=f"{moving.DAYS_PAGE}{day.run.pk}/")
    moving.alert_if_overdrawn(paid.overdraft_reason, paid.at)


def _reduce(creditor: days.Creditor, day: days.PaymentDay, at: datetime) -> None:
    """The reduction was never payable, so it dates from the payment date and bears no interest."""
    statement, amount = creditor.statement, creditor.reduction
    name, key = statement.participant_id, f"reduction:{statement.pk}"
    subject = f"Payment to {name} for the week of {day.run.week_start_date} reduced by ${amount:,.2f}"
    legs = [Leg(Account.SETTLEMENT, -amount, name), Leg(Account.SHORTFALL, amount)]
    post(key, subject, legs, at=at, link=moving.page_of(name))
    moving.move(statement, MovementKind.REDUCED, -amount, balances.payment_date(day.run), at)
    body = (
        f"The market had ${day.maximum_total_payment:,.2f} for ${day.aggregate_payment_due:,.2f} of spot and "
        "reallocation amounts (NER 3.15.22). What is recovered is shared after the financial year (3.15.23)."
    )
    moving.tell(name, subject, body, key, at)


def _pay(statement: Statement, amount: Decimal, value_date: date, at: datetime) -> None:
    name, key = statement.participant_id, f"payment:{statement.pk}"
    subject = f"${amount:,.2f} paid to {name} for the week of {statement.run.week_start_date}"
    legs = [Leg(Account.SETTLEMENT, -amount, name), Leg(Account.BANK, amount)]
    post(key, subject, legs, at=at, link=moving.page_of(name))
    moving.move(statement, MovementKind.PAID, -amount, value_date, at)
    moving.tell(name, subject, "This settles your final statement (NER 3.15.17).", key, at)


@one_at_a_time()
def withhold(participant_id: str, reason: str, *, at: datetime, by: User | None) -> Withholding:
    """Keeps back every payment to a suspended participant until it is released."""
    acting.lock_participant(participant_id)
    reason = acting.checked_line("reason", reason)
    if participant_id not in suspensions.suspended_at(at):
        raise Invalid([Problem("participant", f"{participant_id} is not suspended.", "3.15.21(i)(2)")])
    if balances.withholdings().filter(participant=participant_id).exists():
        raise Conflict(f"Payments to {participant_id} are already withheld.")
    withholding = Withholding.objects.create(participant_id=participant_id, reason=reason, started_at=at)
    audit.record("payments.withheld", participant_id, at=at, by=by, reason=reason)
    subject = f"Payments to {participant_id} are withheld (NER 3.15.21(i)(2))"
    moving.tell(participant_id, subject, reason, f"withholding:{withholding.pk}", at)
    return withholding


@one_at_a_time()
def release(participant_id: str, *, at: datetime, by: User | None) -> Decimal:
    """Pays what was kept back. It was not payable meanwhile, so the wait earns no interest."""
    acting.lock_participant(participant_id)
    if not balances.withholdings().filter(participant=participant_id).update(released_at=at):
        raise Conflict(f"Payments to {participant_id} are not being withheld.")
    kept = balances.remaining(balances.open_statements().filter(participant=participant_id, share__isnull=False))
    for statement, amount in kept.items():
        _pay(statement, amount, sydney_date(statement.share.pay_out.at), at)
    total = sum(kept.values(), ZERO)
    audit.record("payments.released", participant_id, at=at, by=by, amount=total)
    moving.alert_if_overdrawn(days.overdraft_reason(), at)
    return total
