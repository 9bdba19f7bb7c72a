from datetime import date
from functools import cached_property
from typing import Any

from django.db import models

from apps.bulletin.documents.models import Document
from apps.bulletin.rules.monitoring.evidence import Evidence
from apps.core import market_time
from apps.core.frozen import unpack
from apps.core.products import Service
from apps.dispatch.models import PriceRevision
from apps.network.models import Region


def price_field(**options: Any) -> Any:
    return models.DecimalField(max_digits=15, decimal_places=5, **options)


class Comparison(models.Model):
    """A region's half hour against what pre-dispatch said 4 and 12 hours before it began (NER 3.13.7(a)).

    The forecasts are copied, since a sandbox does not keep its old runs. The price follows revisions.
    """

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField(db_index=True, help_text="The end of the half hour")
    price = price_field()
    price_4h = price_field(null=True)
    price_12h = price_field(null=True)
    demand_mw = models.FloatField()
    demand_4h_mw = models.FloatField(null=True)
    demand_12h_mw = models.FloatField(null=True)
    available_mw = models.FloatField()
    available_4h_mw = models.FloatField(null=True)
    available_12h_mw = models.FloatField(null=True)
    is_significant = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["region", "interval_end_at"], name="one_comparison")]


class Progress(models.Model):
    """The one row holds the end of the last half hour examined."""

    examined_to_at = models.DateTimeField()


class FollowedRevision(models.Model):
    revision = models.OneToOneField(PriceRevision, primary_key=True, on_delete=models.PROTECT, related_name="+")


class ReportState(models.TextChoices):
    DRAFT = "draft"
    PUBLISHED = "published"
    OUTDATED = "outdated", "Revised since publication"
    LAPSED = "lapsed", "Revised to $5,000 or less"
    CLOSED = "closed", "Closed without a report"


TO_DO = (ReportState.DRAFT, ReportState.OUTDATED)


class PriceReport(models.Model):
    """A report on a 30-minute price above $5,000 (NER 3.13.7(d), (e)). The audit trail has its earlier findings."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    service = models.CharField(max_length=20)
    interval_end_at = models.DateTimeField(help_text="The end of the half hour")
    price = price_field()
    due_date = models.DateField()
    state = models.CharField(max_length=10, choices=ReportState, default=ReportState.DRAFT, db_index=True)
    packed_evidence = models.BinaryField(null=True)
    gathered_at = models.DateTimeField(null=True, db_index=True, help_text="Empty until the evidence is gathered")
    factors = models.TextField(blank=True, help_text="The significant factors (NER 3.13.7(d)(1))")
    rebidding = models.TextField(blank=True, help_text="Whether rebidding contributed (NER 3.13.7(d)(2))")
    document = models.ForeignKey(Document, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["interval_end_at", "region", "service"], name="one_report_per_price")
        ]

    def __str__(self) -> str:
        service = Service(self.service).label.lower()
        return f"{self.region_id} {service} price, half hour ending {market_time.show(self.interval_end_at)}"

    @cached_property
    def evidence(self) -> Evidence | None:
        return unpack(self.packed_evidence, Evidence) if self.packed_evidence else None

    @property
    def trading_date(self) -> date:
        return market_time.trading_date_of(self.interval_end_at)
