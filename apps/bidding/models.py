from decimal import Decimal

import msgspec
from django.db import models

from apps.bidding.rules.bids import BidDraft, InflexibilityProfile, PeriodRange
from apps.core.models import User
from apps.core.products import Direction, Service
from apps.registration.models import Participant, Unit


class Method(models.TextChoices):
    """How a submission arrived. AUTOMATIC is a program of the market's own, not a participant's."""

    WEB = "WEB"
    API = "API"
    AUTOMATIC = "AUTOMATIC"


class Submission(models.Model):
    """Bids that were accepted together."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="submissions")
    submitted_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()
    method = models.CharField(max_length=20, choices=Method)


class BidSeries(models.Model):
    """All of a unit's bids for one service and side. Dispatch finds each one's latest by index."""

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="bid_series")
    service = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Service])
    direction = models.CharField(max_length=20, choices=[(item.value, item.value) for item in Direction])

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "service", "direction"], name="one_bid_series")]


class Bid(models.Model):
    """One version of one trading day's bid. It never changes, and rolls over to days that have no bid."""

    series = models.ForeignKey(BidSeries, on_delete=models.PROTECT, related_name="bids", db_index=False)
    submission = models.ForeignKey(Submission, on_delete=models.PROTECT, related_name="bids")
    trading_date = models.DateField()
    version = models.PositiveIntegerField()
    price_cents = models.JSONField()
    ranges = models.JSONField()
    fast_start = models.JSONField(null=True)
    is_rebid = models.BooleanField()
    reason = models.TextField(blank=True)
    event_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["series", "trading_date", "version"], name="one_bid_per_version")
        ]

    @property
    def prices(self) -> tuple[Decimal, ...]:
        return tuple(Decimal(cents).scaleb(-2) for cents in self.price_cents)

    @property
    def period_ranges(self) -> tuple[PeriodRange, ...]:
        return msgspec.convert(self.ranges, tuple[PeriodRange, ...])

    @property
    def profile(self) -> InflexibilityProfile | None:
        return msgspec.convert(self.fast_start, InflexibilityProfile) if self.fast_start else None

    def as_draft(self) -> BidDraft:
        """The bid's prices and quantities, as a starting point for another."""
        return BidDraft(
            duid=self.series.unit_id,
            trading_date=self.trading_date,
            service=Service(self.series.service),
            direction=Direction(self.series.direction),
            prices=self.prices,
            ranges=self.period_ranges,
            fast_start=self.profile,
        )
