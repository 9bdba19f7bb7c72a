from datetime import date
from decimal import Decimal

import msgspec
from django.db import models

from apps.core.billing_time import DAY, WEEK
from apps.core.money import ZERO
from apps.core.records import AppendOnly, DollarsField
from apps.registration.models import Participant
from apps.settlements.amounts.models import SettledDay
from apps.settlements.billing.guards import Sealable
from apps.settlements.rules.billing.calendar import RunKind as RunKind
from apps.settlements.rules.billing.calendar import Stage
from apps.settlements.rules.billing.checks import Check, Verdict, worst
from apps.settlements.rules.billing.statements import BilledLine
from apps.settlements.rules.lines import Kind


class BillingWeek(models.Model):
    """A week on the timetable. Its row is locked by whoever drafts or issues one of its runs."""

    start_date = models.DateField(primary_key=True)
    end_date = models.DateField()
    next_draft_at = models.DateTimeField(null=True, db_index=True, help_text="Empty if a draft waits, or all is done")


class BillingRun(Sealable):
    """A week worked out for every participant. It is a draft until `issued_at`, and then never changes."""

    week_start_date = models.DateField()
    kind = models.CharField(max_length=20, choices=[(kind.value, kind.label) for kind in RunKind])
    number = models.PositiveSmallIntegerField(default=1, help_text="Tells apart the revisions of one kind")
    previous = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="+")
    days = models.ManyToManyField(SettledDay, through="RunDay", related_name="billing_runs")
    reason = models.TextField(blank=True, help_text="Of a special revision (NER 3.15.19(a)(3)(iii))")
    gst_percent = models.DecimalField(max_digits=9, decimal_places=4, default=0)
    market_amounts = models.JSONField(default=dict, help_text="The week's dollars in each of the market's accounts")
    checks = models.JSONField(default=list)
    inputs = models.CharField(max_length=64, blank=True, help_text="A digest of all that it was drafted from")
    made_at = models.DateTimeField()
    due_date = models.DateField(null=True, help_text="The last day for issuing it")
    hold_reason = models.CharField(max_length=300, blank=True)
    is_reported_late = models.BooleanField(default=False)
    issued_at = models.DateTimeField(null=True, db_index=True)
    payment_date = models.DateField(null=True, help_text="Of a final run (NER 3.15.16)")
    seal = models.CharField(max_length=64, blank=True, help_text="A digest of all that was issued")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["week_start_date", "kind", "number"], name="one_run_per_stage"),
            models.UniqueConstraint(
                fields=["previous"], condition=models.Q(issued_at__isnull=False), name="one_issued_successor"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.label} of the week from {self.week_start_date}"

    @property
    def stage(self) -> Stage:
        return Stage(RunKind(self.kind), self.number)

    @property
    def label(self) -> str:
        return self.stage.label

    @property
    def verdict(self) -> Verdict:
        return worst(msgspec.convert(self.checks, list[Check]))

    @property
    def week_end_date(self) -> date:
        return self.week_start_date + WEEK - DAY


class RunDay(Sealable):
    path_to_seal = "run__seal"

    run = models.ForeignKey(BillingRun, on_delete=models.CASCADE, related_name="+")
    settled_day = models.ForeignKey(SettledDay, on_delete=models.PROTECT, related_name="+")


class Statement(Sealable):
    """`total` includes GST and carried amounts. It is positive if the market pays the participant."""

    path_to_seal = "run__seal"

    run = models.ForeignKey(BillingRun, on_delete=models.CASCADE, related_name="statements")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    participant_name = models.CharField(max_length=200, blank=True)
    total = DollarsField()
    carried_total = DollarsField(default=ZERO)
    estimates = models.JSONField(default=list, help_text="The basis of each estimate (NER 3.15.14(b))")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "participant"], name="one_statement_per_run")]

    @property
    def week_amount(self) -> Decimal:
        """The week's own, with GST: the amount that a revision states again."""
        return self.total - self.carried_total


class Carried(AppendOnly):
    """An amount for a later final statement. A revision's adjustment names the `revision` that caused it."""

    key = models.CharField(max_length=100, unique=True)
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    kind = models.CharField(max_length=40)
    detail = models.CharField(max_length=200)
    amount = DollarsField()
    gst = DollarsField(default=ZERO)
    revision = models.ForeignKey(Statement, null=True, on_delete=models.PROTECT, related_name="adjustments")
    carried_at = models.DateTimeField()
    not_before_date = models.DateField()

    @property
    def total(self) -> Decimal:
        return self.amount + self.gst


class CarriedBilling(AppendOnly):
    """That a carried amount is on an issued final statement. There can be only one."""

    carried = models.OneToOneField(Carried, primary_key=True, on_delete=models.PROTECT, related_name="billing")
    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="+")


class StatementLine(Sealable):
    """See `rules.billing.statements.BilledLine`."""

    path_to_seal = "statement__run__seal"

    statement = models.ForeignKey(Statement, on_delete=models.CASCADE, related_name="lines")
    kind = models.CharField(max_length=40)
    region = models.CharField(max_length=20, blank=True)
    detail = models.CharField(max_length=200, blank=True)
    energy_mwh = models.DecimalField(max_digits=15, decimal_places=6, null=True)
    amount = DollarsField()
    gst = DollarsField()
    carried = models.ForeignKey(Carried, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    @property
    def label(self) -> str:
        return Kind(self.kind).label

    @property
    def clause(self) -> str:
        return Kind(self.kind).clause

    @property
    def total(self) -> Decimal:
        return self.amount + self.gst

    def as_billed(self, participant: str) -> BilledLine:
        facts = (self.amount, self.gst, self.region, self.detail, self.energy_mwh, self.carried_id)
        return BilledLine(participant, Kind(self.kind), *facts)
