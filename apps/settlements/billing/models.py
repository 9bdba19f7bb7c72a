from django.db import models

from apps.core.records import DollarsField
from apps.registration.models import Participant
from apps.settlements.amounts.models import SettledDay


class RunKind(models.TextChoices):
    PRELIMINARY = "preliminary"
    FINAL = "final"
    ROUTINE_REVISION = "routine_revision"
    SPECIAL_REVISION = "special_revision"


class BillingRun(models.Model):
    """A week worked out for every participant. It is a draft until `issued_at`, and then never changes."""

    week_start_date = models.DateField()
    kind = models.CharField(max_length=20, choices=RunKind)
    days = models.ManyToManyField(SettledDay, related_name="billing_runs")
    made_at = models.DateTimeField()
    issued_at = models.DateTimeField(null=True)
    payment_date = models.DateField(null=True, help_text="Of an issued final run (NER 3.15.16)")


class Statement(models.Model):
    """`total` includes GST and carried amounts. It is positive if the market pays the participant."""

    run = models.ForeignKey(BillingRun, on_delete=models.CASCADE, related_name="statements")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    total = DollarsField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "participant"], name="one_statement_per_run")]


class StatementLine(models.Model):
    """See `rules.lines.Line`."""

    statement = models.ForeignKey(Statement, on_delete=models.CASCADE, related_name="lines")
    kind = models.CharField(max_length=40)
    region = models.CharField(max_length=20, blank=True)
    detail = models.CharField(max_length=200, blank=True)
    energy_mwh = models.DecimalField(max_digits=15, decimal_places=6, null=True)
    amount = DollarsField()
    gst = DollarsField()
