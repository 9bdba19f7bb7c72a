import uuid
from datetime import date
from decimal import Decimal

import msgspec
from django.db import models
from django.db.models import Q

from apps.bidding.rules.bids import BidDraft, Explanation, InflexibilityProfile, PeriodRange
from apps.bidding.rules.ranges import rolled_over
from apps.core.models import User
from apps.core.products import Direction, Service
from apps.registration.models import Participant, Unit


class Method(models.TextChoices):
    """How a submission arrived. AUTOMATIC is a program of the market's own, not a participant's.

    ARCHIVE is history, loaded from AEMO's files.
    """

    WEB = "WEB"
    API = "API"
    AUTOMATIC = "AUTOMATIC"
    ARCHIVE = "ARCHIVE"


class Status(models.TextChoices):
    """In AEMO's words."""

    VALID = "VALID", "Accepted"
    CORRUPT = "CORRUPT", "Refused"


class Submission(models.Model):
    """Bids that were accepted together, or the record of their refusal."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="submissions")
    submitted_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField()
    method = models.CharField(max_length=20, choices=Method)
    status = models.CharField(max_length=20, choices=Status, default=Status.VALID)
    transaction_id = models.UUIDField(default=uuid.uuid4, db_index=True)
    reference_id = models.CharField(max_length=100, blank=True)
    comments = models.TextField(blank=True)
    authorised_by = models.CharField(max_length=100, blank=True)
    filename = models.CharField(max_length=255, blank=True)
    first_trading_date = models.DateField(null=True)
    last_trading_date = models.DateField(null=True)
    errors = models.JSONField(default=list)
    warnings = models.JSONField(default=list)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "reference_id"],
                condition=Q(status="VALID") & ~Q(reference_id=""),
                name="reference_accepted_once",
            )
        ]


class BidSeries(models.Model):
    """All of a unit's bids for one service and side. Dispatch finds each one's latest by index."""

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="bid_series")
    service = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Service])
    direction = models.CharField(max_length=20, choices=[(item.value, item.value) for item in Direction])

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "service", "direction"], name="one_bid_series")]


class Bid(models.Model):
    """One version of one trading day's bid. It never changes, and rolls over to days that have no bid.

    A default bid stands from `trading_date` until it is varied or withdrawn, which sets `default_ends_date`.
    `referred_cents` are its prices at the regional reference node on `trading_date`.
    """

    series = models.ForeignKey(BidSeries, on_delete=models.PROTECT, related_name="bids", db_index=False)
    submission = models.ForeignKey(Submission, on_delete=models.PROTECT, related_name="bids")
    trading_date = models.DateField()
    version = models.PositiveIntegerField()
    price_cents = models.JSONField()
    ranges = models.JSONField()
    sent_ranges = models.JSONField(null=True, help_text="Only if a rebid sent dispatched periods changed")
    fast_start = models.JSONField(null=True)
    is_rebid = models.BooleanField()
    reason = models.TextField(blank=True)
    event_at = models.DateTimeField(null=True)
    aware_at = models.DateTimeField(null=True)
    decision_at = models.DateTimeField(null=True)
    category = models.CharField(max_length=20, blank=True)
    conditions = models.TextField(blank=True)
    is_late = models.BooleanField(default=False)
    daily_energy_mwh = models.FloatField(null=True)
    referred_cents = models.JSONField(default=list)
    is_default = models.BooleanField(default=False)
    default_ends_date = models.DateField(null=True)
    fingerprint = models.CharField(max_length=32, blank=True, help_text="Of an archive's bid, to load it only once")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["series", "trading_date", "version"], name="one_bid_per_version")
        ]
        indexes = [models.Index(fields=["series", "trading_date"], condition=Q(is_default=True), name="default_bids")]

    @property
    def prices(self) -> tuple[Decimal, ...]:
        return tuple(Decimal(cents).scaleb(-2) for cents in self.price_cents)

    @property
    def referred_prices(self) -> tuple[Decimal, ...]:
        return tuple(Decimal(cents).scaleb(-2) for cents in self.referred_cents)

    @property
    def referred_and_bid_prices(self) -> list[tuple[Decimal, Decimal]]:
        return list(zip(self.referred_prices, self.prices, strict=False))

    @property
    def explanation(self) -> Explanation | None:
        given = Explanation(self.reason, self.event_at, self.aware_at, self.decision_at, self.category, self.conditions)
        return None if given == Explanation("") else given

    @property
    def period_ranges(self) -> tuple[PeriodRange, ...]:
        return msgspec.convert(self.ranges, tuple[PeriodRange, ...])

    @property
    def profile(self) -> InflexibilityProfile | None:
        return msgspec.convert(self.fast_start, InflexibilityProfile) if self.fast_start else None

    def ranges_on(self, trading_date: date) -> tuple[PeriodRange, ...]:
        """The periods as they apply on a day. A later day takes them all as they were sent, but for fixed loading."""
        if trading_date == self.trading_date:
            return self.period_ranges
        return rolled_over(msgspec.convert(self.sent_ranges or self.ranges, tuple[PeriodRange, ...]))

    def as_draft(self, trading_date: date | None = None) -> BidDraft:
        """The bid's prices and quantities, as a starting point for another on its own day or a given one."""
        trading_date = trading_date or self.trading_date
        return BidDraft(
            duid=self.series.unit_id,
            trading_date=trading_date,
            service=Service(self.series.service),
            direction=Direction(self.series.direction),
            prices=self.prices,
            ranges=self.ranges_on(trading_date),
            fast_start=self.profile,
            daily_energy_mwh=self.daily_energy_mwh,
        )

    def as_sent(self, trading_date: date) -> BidDraft:
        """As `as_draft`, with the explanation that came with it."""
        return msgspec.structs.replace(self.as_draft(trading_date), explanation=self.explanation)


class RebidRecord(models.Model):
    """What was added afterwards to a late rebid's record (NER 3.8.22(ca)). Entries are never changed."""

    bid = models.ForeignKey(Bid, on_delete=models.PROTECT, related_name="records")
    conditions = models.TextField()
    aware_at = models.DateTimeField()
    decision_at = models.DateTimeField(null=True)
    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")


class Cutoff(models.Model):
    """The one row holds the last interval whose bids dispatch has taken."""

    interval_end_at = models.DateTimeField(null=True)


class Intention(models.TextChoices):
    COMMIT = "commit", "Self-commit (synchronise)"
    DECOMMIT = "decommit", "Self-decommit (de-synchronise)"


class CommitmentNotice(models.Model):
    """A generator's advice that it will synchronise or de-synchronise a unit (NER 3.8.17, 3.8.18).

    A change is a new notice that withdraws the one it `replaces`.
    """

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    intention = models.CharField(max_length=20, choices=Intention)
    planned_at = models.DateTimeField()
    reason = models.TextField(blank=True)
    short_notice = models.BooleanField()
    notified_at = models.DateTimeField()
    notified_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    replaces = models.OneToOneField("self", null=True, on_delete=models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)


class Reservation(models.Model):
    """What a contract, named by `key`, does to a unit's generation for a time. See `rules.reservations`."""

    key = models.CharField(max_length=60, db_index=True)
    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    effect = models.CharField(max_length=10)
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(db_index=True)
    mw = models.FloatField(default=0)
    ramp_mw_per_min = models.FloatField(default=0, help_text="If set, it replaces the bid's")
