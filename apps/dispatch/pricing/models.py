from datetime import datetime
from typing import Self

import msgspec
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from apps.dispatch.models import DispatchRun
from apps.dispatch.rules.pricing.pipeline import Circumstances
from apps.dispatch.rules.pricing.schedule import Table
from apps.network.models import Region


class PeriodKind(models.TextChoices):
    ADMINISTERED = "administered", "Administered prices"
    ADMINISTERED_FCAS = "administered_fcas", "Administered FCAS prices"
    LOAD_SHEDDING = "load_shedding", "Load shedding"
    SUSPENSION = "suspension", "Market suspension"
    SCHEDULE = "pricing_schedule", "Suspension pricing schedule"


ADMINISTERED_KINDS = (PeriodKind.ADMINISTERED, PeriodKind.ADMINISTERED_FCAS)


class PeriodQuerySet(models.QuerySet["PricePeriod"]):
    def unended(self, at: datetime) -> Self:
        return self.filter(Q(end_at=None) | Q(end_at__gt=at))

    def at(self, at: datetime) -> Self:
        return self.unended(at).filter(start_at__lte=at)

    def lasting(self) -> Self:
        """Leaves out any that was ended before it took effect."""
        return self.filter(Q(end_at=None) | Q(end_at__gt=F("start_at")))


class PricePeriod(models.Model):
    """Whole intervals, from `start_at` until `end_at`, in which a rule bears on a region's prices."""

    kind = models.CharField(max_length=20, choices=PeriodKind)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(null=True, db_index=True)
    reason = models.TextField()
    shed_mw = models.FloatField(null=True)
    holds_until_at = models.DateTimeField(null=True, help_text="When an administered period is next tested")

    objects = PeriodQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["kind", "region"], condition=Q(end_at=None), name="one_open_price_period")
        ]


class PricingBasis(models.Model):
    """What the pipeline was given for a run, kept whenever anything was. A revision adds a row."""

    run = models.ForeignKey(DispatchRun, on_delete=models.PROTECT, related_name="+")
    is_revision = models.BooleanField(default=False)
    terms = models.JSONField()

    @property
    def circumstances(self) -> Circumstances:
        return msgspec.convert(self.terms, Circumstances)


class PricingSchedule(models.Model):
    """A suspension pricing schedule. One with no `week_date` was made for a suspension that could not wait."""

    week_date = models.DateField(null=True, unique=True)
    published_at = models.DateTimeField()
    effective_date = models.DateField()
    history_start_at = models.DateTimeField()
    history_end_at = models.DateTimeField()
    tables = models.JSONField()

    def get_absolute_url(self) -> str:
        return reverse("pricing-schedule", query={"schedule": self.pk})

    def table_of(self, region: str) -> Table:
        return msgspec.convert(self.tables[region], Table)


class ReviewOutcome(models.TextChoices):
    PENDING = "pending", "Under review"
    ACCEPTED = "accepted"
    LAPSED = "lapsed", "Accepted when time ran out"
    REPLACED = "replaced"


class PriceReview(models.Model):
    """An interval subject to review, the decision, and the report on a replacement (NER 3.9.2B)."""

    run = models.OneToOneField(DispatchRun, on_delete=models.PROTECT, related_name="+")
    grounds = models.TextField()
    deadline_at = models.DateTimeField()
    outcome = models.CharField(max_length=10, choices=ReviewOutcome, default=ReviewOutcome.PENDING, db_index=True)
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True)
    reported_at = models.DateTimeField(null=True)
    was_correct = models.BooleanField(null=True)
    findings = models.TextField(blank=True)
    prevention = models.TextField(blank=True)

    def get_absolute_url(self) -> str:
        return reverse("price-review", args=[self.run.interval_end_at])
