from datetime import date

from django.db import models
from django.urls import reverse

from apps.core.billing_time import day_at
from apps.core.business_days import business_days_after
from apps.core.records import DollarsField
from apps.dispatch.pricing.models import PricePeriod

DAYS_TO_INVESTIGATE = 10


class SuspensionGround(models.TextChoices):
    """The only three (NER 3.14.3(a))."""

    BLACK_SYSTEM = "black_system", "The power system has collapsed"
    JURISDICTION = "jurisdiction", "A jurisdiction has directed it in an emergency"
    INOPERABLE = "inoperable", "The market cannot be operated under the rules"


class MarketSuspension(models.Model):
    """A declaration and the report on it. Its region, times and reason are those of `period`."""

    period = models.OneToOneField(PricePeriod, on_delete=models.PROTECT, related_name="+")
    ground = models.CharField(max_length=20, choices=SuspensionGround)
    declared_at = models.DateTimeField()
    reported_at = models.DateTimeField(null=True)
    cause = models.TextField(blank=True)
    effect = models.TextField(blank=True)
    adequacy = models.TextField(blank=True)

    def get_absolute_url(self) -> str:
        return reverse("market-suspension", args=[self.pk])

    @property
    def investigate_by_date(self) -> date | None:
        """NER 3.14.4(f)."""
        end_at = self.period.end_at
        return business_days_after(day_at(end_at), DAYS_TO_INVESTIGATE) if end_at else None


class Indexation(models.Model):
    """A published calculation of the cap and threshold from 1 July of `year`. A correction adds a row."""

    year = models.PositiveSmallIntegerField()
    index_sum = models.DecimalField(max_digits=9, decimal_places=2)
    base_index_sum = models.DecimalField(max_digits=9, decimal_places=2)
    base_cap = DollarsField()
    base_threshold = DollarsField()
    price_cap = DollarsField()
    threshold = DollarsField()
    published_at = models.DateTimeField()
