"""Lists of MW and prices start at the period's start, and have a value for each half hour or each interval."""

from datetime import datetime
from decimal import Decimal

from django.db import models
from django.urls import reverse

from apps.core.market_time import INTERVAL
from apps.core.models import Notice
from apps.core.records import DollarsField, Numbered
from apps.interventions.contracting.reckoning import Reckoned
from apps.interventions.rules.restrictions import acceptance, funding
from apps.network.models import Region
from apps.registration.models import Participant, Unit


class Restriction(Numbered, Reckoned):
    """A mandatory restriction period (NER 3.12A). Cancelling it brings `end_at` forward."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    reason = models.TextField()
    half_hours = models.PositiveSmallIntegerField(help_text="As declared")
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT, related_name="+")
    is_cancelled = models.BooleanField(default=False)
    payable = DollarsField(null=True, help_text="By the market, for accepted offers")
    receivable = DollarsField(null=True, help_text="The trading amounts that the market keeps")
    expert = models.CharField(max_length=200, blank=True)
    expert_due_date = models.DateField(null=True, help_text="Of the final report")

    def __str__(self) -> str:
        return f"Mandatory restrictions {self.pk} in {self.region_id}"

    def get_absolute_url(self) -> str:
        return reverse("restriction-desk", args=[self.pk])

    @property
    def shortfall(self) -> Decimal | None:
        """The restriction shortfall amount. It is negative when customers must pay (NER 3.12A.7(b))."""
        return None if self.payable is None or self.receivable is None else self.receivable - self.payable

    @property
    def needs_expert(self) -> bool:
        return self.shortfall is not None and funding.needs_expert(self.shortfall)

    @property
    def schedule_mw(self) -> list[int]:
        return self.schedules.latest("pk").mw

    def intervals_before(self, at: datetime) -> int:
        return max((min(at, self.end_at) - self.start_at) // INTERVAL, 0)


class Schedule(models.Model):
    """A version of the mandatory restriction schedule, as the jurisdiction approved it (NER 3.12A.2)."""

    restriction = models.ForeignKey(Restriction, on_delete=models.PROTECT, related_name="schedules")
    mw = models.JSONField(help_text="By half hour")
    approval = models.CharField(max_length=200)
    published_at = models.DateTimeField()


class Offer(Numbered):
    """A restriction offer (NER 3.12A.1). Only intervals yet to be dispatched ever change."""

    restriction = models.ForeignKey(Restriction, on_delete=models.PROTECT, related_name="offers")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    prices = models.JSONField(help_text="$/MWh by half hour, as text")
    offered_mw = models.JSONField(help_text="By interval, less what has been withdrawn or revoked")
    accepted_mw = models.JSONField(help_text="By interval")
    offered_at = models.DateTimeField()
    payment = DollarsField(null=True)
    trading_amount = DollarsField(null=True)

    def __str__(self) -> str:
        return f"Restriction offer {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("restriction-offers", args=[self.restriction_id])

    @property
    def terms(self) -> acceptance.Terms:
        prices = acceptance.by_interval([Decimal(price) for price in self.prices])
        return acceptance.Terms(self.pk, tuple(prices), tuple(self.offered_mw), tuple(self.accepted_mw))


class Determination(models.Model):
    """The independent expert's final report, or a panel's redetermination. The latest counts (NER 3.12A.7(l), (n))."""

    restriction = models.ForeignKey(Restriction, on_delete=models.PROTECT, related_name="determinations")
    reductions_mwh = models.JSONField(help_text="By customer, as text")
    fees = DollarsField()
    method = models.TextField()
    recorded_at = models.DateTimeField()
