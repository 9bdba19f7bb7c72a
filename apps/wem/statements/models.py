from decimal import Decimal
from functools import cached_property

import msgspec
from django.db import models
from django.urls import reverse

from apps.core.frozen import unpack
from apps.core.records import AppendOnly, DollarsField, Numbered
from apps.registration.models import Participant
from apps.wem.rules.statements.kinds import Kind
from apps.wem.rules.statements.lines import Line
from apps.wem.rules.statements.periods import Cycle, Period
from apps.wem.rules.statements.working import DayWorking

CYCLES = [(cycle.value, cycle.label) for cycle in Cycle]
LONGEST_REASON, LONGEST_REFERENCE = 300, 60


class OfPeriod(models.Model):
    cycle = models.CharField(max_length=10, choices=CYCLES)
    first_day = models.DateField()

    class Meta:
        abstract = True

    @property
    def period(self) -> Period:
        return Period(Cycle(self.cycle), self.first_day)


class Appointment(OfPeriod):
    """When the timetable next looks at a period that has ended, if ever."""

    look_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cycle", "first_day"], name="wem_one_appointment")]


class Run(OfPeriod, AppendOnly, Numbered):
    """One issue of a period's statements. Each version after the first is an adjustment."""

    version = models.PositiveSmallIntegerField()
    since_date = models.DateField()
    until_date = models.DateField()
    issued_at = models.DateTimeField()
    payment_date = models.DateField()
    reason = models.CharField(max_length=LONGEST_REASON, blank=True)
    digest = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cycle", "first_day", "version"], name="wem_one_run")]

    def __str__(self) -> str:
        return f"{self.period.cycle.label} settlement for {self.period}{self.suffix}"

    @property
    def is_adjusted(self) -> bool:
        return self.version > 1

    @property
    def suffix(self) -> str:
        return f", adjustment {self.version - 1}" if self.is_adjusted else ""

    @property
    def posting_key(self) -> str:
        return f"wem-run:{self.cycle}:{self.first_day}:{self.version}"


class Statement(AppendOnly, Numbered):
    """`total` is for the whole period, with GST. `payable` is what it adds to earlier versions."""

    run = models.ForeignKey(Run, on_delete=models.PROTECT, related_name="statements")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    participant_name = models.CharField(max_length=200)
    stored_lines = models.JSONField()
    total = DollarsField()
    payable = DollarsField()
    shortfall_mwh = models.DecimalField(max_digits=14, decimal_places=3)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "participant"], name="wem_one_statement")]

    def __str__(self) -> str:
        return f"{self.run.period.cycle.label} statement for {self.run.period}{self.run.suffix}"

    def get_absolute_url(self) -> str:
        return reverse("wem-statement", args=[self.pk])

    @cached_property
    def lines(self) -> list[Line]:
        return msgspec.convert(self.stored_lines, list[Line])

    @property
    def is_outstanding(self) -> bool:
        return bool(self.payable) and not hasattr(self, "payment")


class StatementDay(AppendOnly):
    """A trading day of a statement: its unrounded amounts, and the working of each interval."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="days")
    trading_date = models.DateField()
    stored_amounts = models.JSONField()
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["statement", "trading_date"], name="wem_one_statement_day")]

    @cached_property
    def amounts(self) -> dict[Kind, Decimal]:
        return msgspec.convert(self.stored_amounts, dict[Kind, Decimal])

    def working(self) -> DayWorking:
        return unpack(self.packed, DayWorking)


class Payment(AppendOnly):
    """A statement's payable amount has changed hands, in whichever direction."""

    statement = models.OneToOneField(Statement, on_delete=models.PROTECT, related_name="payment")
    reference = models.CharField(max_length=LONGEST_REFERENCE)
    recorded_at = models.DateTimeField()


class ReserveContract(Numbered):
    """Contracted spinning reserve, for trading days that include both ends. A withdrawn one counts for none."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    mw = models.DecimalField(max_digits=8, decimal_places=3)
    monthly_dollars = DollarsField()
    first_day = models.DateField()
    last_day = models.DateField()
    recorded_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Spinning reserve contract {self.pk}"
