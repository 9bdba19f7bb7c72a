from decimal import Decimal

from django.db import models

from apps.core.records import AppendOnly, DollarsField
from apps.registration.models import Participant
from apps.settlements.billing.models import BillingRun, Statement
from apps.settlements.rules.payments.shortfall import year_name


class Receipt(models.Model):
    """Money from a participant. `unapplied` is what no statement has needed yet."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    amount = DollarsField()
    unapplied = DollarsField(db_index=True)
    reference = models.CharField(max_length=200)
    source = models.CharField(max_length=30)
    received_date = models.DateField(help_text="In Sydney")
    recorded_at = models.DateTimeField()
    reversed_at = models.DateTimeField(null=True)
    reversal_reason = models.CharField(max_length=200, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "reference"], name="one_receipt_per_reference")]


class MovementKind(models.TextChoices):
    RECEIVED = "received"
    REVERSED = "reversed"
    PAID = "paid"
    REDUCED = "reduced"
    REFUNDED = "refunded"


class Movement(AppendOnly):
    """A statement's total plus its movements is what remains on it. A refund belongs to no statement."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    statement = models.ForeignKey(Statement, null=True, on_delete=models.PROTECT, related_name="movements")
    receipt = models.ForeignKey(Receipt, null=True, on_delete=models.PROTECT, related_name="movements")
    kind = models.CharField(max_length=10, choices=MovementKind)
    amount = DollarsField()
    value_date = models.DateField(help_text="The day on which it counts for interest")
    at = models.DateTimeField()

    @property
    def size(self) -> Decimal:
        return abs(self.amount)


class Clearance(models.Model):
    """Marks a statement on which nothing remains, so that the search for debts can pass it by."""

    statement = models.OneToOneField(Statement, on_delete=models.PROTECT, related_name="clearance")
    at = models.DateTimeField()


class InterestCharge(AppendOnly):
    """Interest on a statement, sent to a later one. It is positive if the market pays."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="interest_charges")
    key = models.CharField(max_length=80, unique=True)
    amount = DollarsField()
    at = models.DateTimeField()


class RollCall(AppendOnly):
    """The timetable has seen a run's deadline pass, and has told of those who missed it."""

    run = models.OneToOneField(BillingRun, on_delete=models.PROTECT, related_name="roll_call")
    at = models.DateTimeField()


class PayOut(AppendOnly):
    """A run's creditors were paid. `unpaid` is what debtors then owed, and `reduced` what creditors bore of it."""

    run = models.OneToOneField(BillingRun, on_delete=models.PROTECT, related_name="pay_out")
    financial_year = models.IntegerField(db_index=True)
    unpaid = DollarsField()
    reduced = DollarsField(db_index=True)
    overdraft_reason = models.TextField(blank=True)
    at = models.DateTimeField()


class Share(AppendOnly):
    """A creditor's part in a pay-out: SAP, and SAP less AAP (NER 3.15.22(c))."""

    pay_out = models.ForeignKey(PayOut, on_delete=models.PROTECT, related_name="shares")
    statement = models.OneToOneField(Statement, on_delete=models.PROTECT, related_name="share")
    spot = DollarsField()
    reduction = DollarsField()


class Withholding(models.Model):
    """NER 3.15.21(i)(2)."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    reason = models.CharField(max_length=200)
    started_at = models.DateTimeField()
    released_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant"], condition=models.Q(released_at=None), name="one_open_withholding"
            )
        ]


class YearSharing(AppendOnly):
    """A financial year's shortfall shared. Number 1 is under NER 3.15.23, and later ones under 3.15.24."""

    financial_year = models.IntegerField()
    number = models.IntegerField()
    due = DollarsField(help_text="B1")
    paid = DollarsField(help_text="A1")
    recovered = DollarsField(help_text="C, to date")
    interest = DollarsField(help_text="The part of C that is interest")
    at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["financial_year", "number"], name="one_sharing_per_number")]

    @property
    def year_name(self) -> str:
        return year_name(self.financial_year)

    @property
    def percent(self) -> Decimal:
        """SS."""
        return 100 * (self.paid + self.recovered) / self.due

    @property
    def clause(self) -> str:
        return "3.15.23" if self.number == 1 else "3.15.24"


class YearShare(AppendOnly):
    """A participant's statement under NER 3.15.23(d)."""

    sharing = models.ForeignKey(YearSharing, on_delete=models.PROTECT, related_name="shares")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    due = DollarsField(help_text="SAP1")
    paid = DollarsField(help_text="AAP1")
    shared_before = DollarsField()
    amount = DollarsField(help_text="SS1, less what was shared before")
