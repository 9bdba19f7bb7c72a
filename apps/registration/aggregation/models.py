from datetime import datetime

from django.db import models

from apps.core import market_time
from apps.core.records import Numbered


class AggregationStatus(models.TextChoices):
    PENDING = "pending", "Awaiting decision"
    APPROVED = "approved"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"


class Aggregation(Numbered):
    """An application and its outcome. Once approved it holds from the trading day `start_date` until `end_date`."""

    participant = models.ForeignKey("registration.Participant", on_delete=models.PROTECT, related_name="aggregations")
    duid = models.CharField(max_length=20, help_text="The aggregate's own")
    name = models.CharField(max_length=200)
    units = models.ManyToManyField("registration.Unit", related_name="aggregations")
    statement = models.TextField(blank=True, help_text="The applicant's case on security and control systems")
    start_date = models.DateField()
    end_date = models.DateField(null=True, help_text="The first trading day on which the members bid again")
    status = models.CharField(max_length=20, choices=AggregationStatus, default=AggregationStatus.PENDING)
    applied_at = models.DateTimeField()
    due_date = models.DateField(help_text="The last day for a decision (NER 3.8.3(e))")
    decided_at = models.DateTimeField(null=True)
    conditions = models.TextField(blank=True)
    reasons = models.TextField(blank=True)
    checks = models.JSONField(default=list, help_text="As they stood when it was lodged or decided")
    members = models.JSONField(default=list, help_text="As they stood when it was lodged or decided")

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["duid"], condition=models.Q(status="pending"), name="one_application_per_aggregate"
            ),
            models.CheckConstraint(
                condition=models.Q(end_date=None) | models.Q(end_date__gte=models.F("start_date")),
                name="aggregation_ends_after_start",
            ),
        ]

    def __str__(self) -> str:
        return f"Aggregation {self.pk}: {self.duid}"

    @property
    def start_at(self) -> datetime:
        return market_time.trading_day_start(self.start_date)
