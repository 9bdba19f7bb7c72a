from datetime import datetime
from decimal import Decimal
from functools import cached_property

import msgspec
from django.db import models

from apps.auctions.rules.orders import Book
from apps.core.models import User
from apps.core.money import ZERO
from apps.core.records import DollarsField, Numbered
from apps.network.models import Region
from apps.registration.models import Participant
from apps.settlements.amounts.models import SettledDay


class Agreement(models.Model):
    """An auction participation agreement (NER 3.18.1(a))."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    signed_at = models.DateTimeField()
    signed_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant"], condition=models.Q(ended_at=None), name="one_auction_agreement"
            )
        ]


class ExclusionGround(models.TextChoices):
    """Each value is a subparagraph of NER 3.18.2(g)."""

    DEFAULT = "4", "It has defaulted"
    FOR_A_PROVIDER = "5", "It acts for a transmission provider, or for someone with no agreement"
    FOR_A_DEFAULTER = "5a", "It acts for a defaulter"
    RETAIL_CLIENT = "6", "It would be a retail client"


class Exclusion(models.Model):
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    ground = models.CharField(max_length=2, choices=ExclusionGround)
    reason = models.CharField(max_length=200)
    start_at = models.DateTimeField()
    ended_at = models.DateTimeField(null=True)


class Suspension(models.Model):
    """No auction sells a direction's units from `start_at` until `end_at` (NER 3.18.2(d))."""

    exporter = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    importer = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    reason = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"{self.exporter_id} to {self.importer_id}"


class Product(models.Model):
    """A direction's positive residue in a quarter, divided into `units` equal parts."""

    code = models.CharField(primary_key=True, max_length=50)
    exporter = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    importer = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    quarter = models.CharField(max_length=6)
    last_day = models.DateField()
    units = models.PositiveIntegerField()

    def __str__(self) -> str:
        return f"{self.direction}, {self.quarter}"

    @property
    def direction(self) -> str:
        """As settlement names it."""
        return f"{self.exporter_id} to {self.importer_id}"


class Auction(Numbered):
    tranche = models.PositiveSmallIntegerField()
    announced_at = models.DateTimeField()
    opens_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    fee_percent = models.DecimalField(max_digits=4, decimal_places=2)
    cleared_at = models.DateTimeField(null=True)
    cancelled_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Residue auction {self.pk}"

    @property
    def proceeds(self) -> Decimal:
        return sum((lot.proceeds for lot in self.lots.all()), ZERO)

    @property
    def units_sold(self) -> int:
        return sum(lot.issued_units + lot.resold_units for lot in self.lots.all())

    def stage_at(self, at: datetime) -> str:
        if self.cancelled_at or self.cleared_at:
            return "cleared" if self.cleared_at else "cancelled"
        if at < self.opens_at:
            return "announced"
        return "open" if at < self.closes_at else "closed"


class Lot(models.Model):
    """A product in an auction. Units traded in it earn from `first_day`. `price` is null unless some were."""

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="lots")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="lots")
    first_day = models.DateField()
    units = models.PositiveIntegerField()
    reserve_price = DollarsField()
    price = DollarsField(null=True)
    issued_units = models.PositiveIntegerField(default=0)
    resold_units = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["auction", "product"], name="one_lot_per_product")]

    @property
    def proceeds(self) -> Decimal:
        return (self.issued_units + self.resold_units) * (self.price or ZERO)


class Submission(models.Model):
    """A version of a participant's sealed book. An empty one withdraws the last.

    `fills` is set at the clearing, if it took part: the units of each bid, and then of each offer.
    """

    auction = models.ForeignKey(Auction, on_delete=models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    version = models.PositiveIntegerField()
    is_current = models.BooleanField(default=True)
    submitted_at = models.DateTimeField()
    orders = models.JSONField()
    fills = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["auction", "participant", "version"], name="one_book_per_version")
        ]

    @cached_property
    def book(self) -> Book:
        return msgspec.convert(self.orders, Book)


class Trade(models.Model):
    """Units that a participant gains from `first_day`, or loses if negative. With no lot, they were forfeited."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="trades")
    lot = models.ForeignKey(Lot, null=True, on_delete=models.PROTECT, related_name="trades")
    first_day = models.DateField()
    units = models.IntegerField()
    price = DollarsField()
    fee_percent = models.DecimalField(max_digits=4, decimal_places=2, default=0)


class MarginMovement(models.Model):
    """Cash lodged as margin (NER 3.18.4A(b)), or if negative returned or applied."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    amount = DollarsField()
    reference = models.CharField(max_length=200)
    at = models.DateTimeField()


class Payout(models.Model):
    """A product's positive residue in the version of a day that was last distributed. Its charge keeps the history."""

    product = models.ForeignKey(Product, on_delete=models.PROTECT, related_name="payouts")
    day = models.DateField()
    settled_day = models.ForeignKey(SettledDay, on_delete=models.PROTECT, related_name="+")
    residue = DollarsField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["product", "day"], name="one_payout_per_day")]


class Receipt(models.Model):
    """A holder's part of a payout, before its fee."""

    payout = models.ForeignKey(Payout, on_delete=models.CASCADE, related_name="receipts")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    dollars = DollarsField()
    fee = DollarsField()
