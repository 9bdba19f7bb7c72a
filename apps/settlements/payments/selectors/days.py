"""A payment day: who has paid, and what paying out would do or did."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import QuerySet, Sum

from apps.core.money import ZERO
from apps.settlements.billing.models import BillingRun, Statement, StatementLine
from apps.settlements.ledger import selectors as ledger
from apps.settlements.payments.models import PayOut, Share
from apps.settlements.payments.selectors import balances
from apps.settlements.rules.lines import SPOT_AND_REALLOCATION, Account
from apps.settlements.rules.payments import shortfall, timetable

OVERDRAFT_CAUSES = {
    Account.INTEREST: "interest that the market owes or has paid",
    Account.UNALLOCATED: "costs with nobody to charge",
    Account.GST: "GST to be claimed back",
    Account.FEES: "fees refunded",
    Account.CARRIED: "charges that wait for a later statement",
}


@dataclass(frozen=True)
class Debtor:
    statement: Statement
    owed: Decimal
    unpaid: Decimal

    @property
    def received(self) -> Decimal:
        return self.owed - self.unpaid


@dataclass(frozen=True)
class Creditor:
    statement: Statement
    spot: Decimal
    reduction: Decimal
    is_withheld: bool

    @property
    def payment(self) -> Decimal:
        return self.statement.total - self.reduction


@dataclass(frozen=True)
class PaymentDay:
    """Until `pay_out` exists, the creditors' figures are those of paying out now."""

    run: BillingRun
    debtors: list[Debtor]
    creditors: list[Creditor]
    pay_out: PayOut | None

    @property
    def due_at(self) -> datetime:
        return timetable.due_at(balances.payment_date(self.run))

    @property
    def pay_out_at(self) -> datetime:
        return timetable.pay_out_at(balances.payment_date(self.run))

    @property
    def owed(self) -> Decimal:
        return sum((debtor.owed for debtor in self.debtors), ZERO)

    @property
    def unpaid(self) -> Decimal:
        return sum((debtor.unpaid for debtor in self.debtors), ZERO)

    @property
    def reduced(self) -> Decimal:
        return sum((creditor.reduction for creditor in self.creditors), ZERO)

    @property
    def payments(self) -> Decimal:
        return sum((creditor.payment for creditor in self.creditors if not creditor.is_withheld), ZERO)

    @property
    def aggregate_payment_due(self) -> Decimal:
        return sum((creditor.spot for creditor in self.creditors), ZERO)

    @property
    def maximum_total_payment(self) -> Decimal:
        return self.aggregate_payment_due - self.reduced

    @property
    def overdraft_reason(self) -> str:
        if self.pay_out:
            return self.pay_out.overdraft_reason
        return overdraft_reason(self.payments, uncovered=self.unpaid - self.reduced)


def runs() -> QuerySet[BillingRun]:
    """Those that have a payment day, latest first."""
    return balances.final_runs().order_by("-payment_date", "-week_start_date")


def payment_day(run: BillingRun) -> PaymentDay:
    left = balances.remaining(balances.final_statements().filter(run=run))
    debtors = [Debtor(statement, -statement.total, ZERO - left[statement]) for statement in left if statement.total < 0]
    debtors.sort(key=lambda debtor: -debtor.unpaid)
    owed = [statement for statement in left if statement.total > 0]
    if pay_out := PayOut.objects.filter(run=run).first():
        shares = {share.statement_id: share for share in Share.objects.filter(pay_out=pay_out)}
        creditors = [Creditor(each, shares[each.pk].spot, shares[each.pk].reduction, left[each] > 0) for each in owed]
    else:
        creditors = _if_paid_now(run, owed, sum((debtor.unpaid for debtor in debtors), ZERO))
    return PaymentDay(run, debtors, creditors, pay_out)


def _if_paid_now(run: BillingRun, statements: list[Statement], unpaid: Decimal) -> list[Creditor]:
    lines = StatementLine.objects.filter(statement__run=run, kind__in=SPOT_AND_REALLOCATION).order_by()
    sums = lines.values_list("statement").annotate(net=Sum("amount"), tax=Sum("gst"))
    spot = {statement_id: max(net + tax, ZERO) for statement_id, net, tax in sums}
    claims = {each.participant_id: shortfall.Claim(each.total, spot.get(each.pk, ZERO)) for each in statements}
    reductions = shortfall.reductions(claims, unpaid)
    withheld = set(balances.withholdings().values_list("participant", flat=True))
    return [
        Creditor(each, spot.get(each.pk, ZERO), reductions[each.participant_id], each.participant_id in withheld)
        for each in statements
    ]


def cash() -> Decimal:
    """In the bank, less security deposits, which are not the market's to spend."""
    return ZERO - _balance(Account.BANK) - _balance(Account.SECURITY_DEPOSIT)


def overdraft_reason(paying: Decimal = ZERO, *, uncovered: Decimal = ZERO) -> str:
    """Why the bank account is overdrawn once `paying` has left it, or nothing if it is not."""
    overdraft = paying - cash()
    if overdraft <= 0:
        return ""
    causes = {"debts of this week that cannot be taken from spot amounts (NER 3.15.20(b), 3.15.22)": uncovered}
    causes |= {cause: -_balance(account) for account, cause in OVERDRAFT_CAUSES.items()}
    earlier = balances.remaining(balances.open_statements().filter(total__lt=0, run__pay_out__isnull=False))
    causes["debts of weeks already paid out, beyond what creditors bore"] = -sum(
        earlier.values(), _balance(Account.SHORTFALL)
    )
    listed = "; ".join(f"${amount:,.2f} of {cause}" for cause, amount in causes.items() if amount > 0)
    return f"The bank account is overdrawn by ${overdraft:,.2f}, because of {listed or 'other postings in the ledger'}."


def _balance(account: Account) -> Decimal:
    return sum(ledger.balances(account).values(), ZERO)
