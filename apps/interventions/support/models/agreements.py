from decimal import Decimal

from django.db import models
from django.urls import reverse

from apps.core.records import DollarsField, Numbered
from apps.dispatch.models import Invocation
from apps.interventions.support.models.tenders import Tender


class Agreement(Numbered):
    """An ancillary services agreement, on its tender's standing terms."""

    tender = models.OneToOneField(Tender, on_delete=models.PROTECT, related_name="agreement")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    termination = models.TextField(blank=True, help_text="Why it was ended early")
    posting_due_at = models.DateTimeField(null=True, db_index=True, help_text="The start of the next day to charge")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.tender.need.get_kind_display()} agreement {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("support-agreement", args=[self.pk])


class BenefitFactors(models.Model):
    """Regional benefit factors (NER 3.15.6A(c7)). A day takes the latest determined that has begun."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="factors")
    from_date = models.DateField()
    by_region = models.JSONField()
    determined_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]

    @property
    def factors(self) -> dict[str, Decimal]:
        return {region: Decimal(factor) for region, factor in sorted(self.by_region.items())}

    @property
    def market_wide(self) -> Decimal:
        return Decimal(1) - sum(self.factors.values(), Decimal(0))


class Instruction(Numbered):
    """A dispatch of the service (NER 3.11.6). One that is cancelled before it starts has no length."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="instructions")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    reason = models.TextField()
    invocation = models.ForeignKey(Invocation, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Instruction {self.pk}"


class Unavailability(models.Model):
    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="unavailabilities")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(null=True)
    reason = models.TextField()
    needs_test = models.BooleanField(default=False, help_text="It follows a failed test, and only a pass ends it")

    class Meta:
        ordering = ["id"]


class CapabilityTest(models.Model):
    """A demonstration that the operator requires (NER 3.11.5(m), 3.11.9(f))."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="tests")
    due_at = models.DateTimeField()
    recorded_at = models.DateTimeField(null=True)
    passed = models.BooleanField(default=False)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]


class DayPayment(models.Model):
    """The sum of a day's current charges, whose versions settlements keeps."""

    agreement = models.ForeignKey(Agreement, on_delete=models.PROTECT, related_name="payments")
    day = models.DateField()
    availability = DollarsField()
    enabling = DollarsField()
    usage = DollarsField()
    testing = DollarsField()
    charge_keys = models.JSONField(default=list)

    class Meta:
        ordering = ["-day"]
        constraints = [models.UniqueConstraint(fields=["agreement", "day"], name="one_support_payment_a_day")]

    @property
    def total(self) -> Decimal:
        return self.availability + self.enabling + self.usage + self.testing


class YearlyReport(models.Model):
    """A financial year's quantities and costs, as published (NER 3.11.10, 3.13.5). A later one supersedes it."""

    year = models.PositiveSmallIntegerField(help_text="The year in which it starts, on 1 July")
    content = models.JSONField()
    published_at = models.DateTimeField()

    class Meta:
        ordering = ["-year", "-id"]

    def __str__(self) -> str:
        return f"Ancillary services report, {self.year}-{(self.year + 1) % 100:02}"

    def get_absolute_url(self) -> str:
        return reverse("support-report", args=[self.pk])
