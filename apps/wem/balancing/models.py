import calendar
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from apps.core.frozen import Frozen, unpack
from apps.core.records import DollarsField, Numbered
from apps.wem.rules import wem_time
from apps.wem.rules.balancing.forecasting import Outlook
from apps.wem.rules.balancing.gates import Lodged
from apps.wem.rules.balancing.order import MeritOrder
from apps.wem.rules.balancing.pricing import Basis, Observed
from apps.wem.rules.submissions import BalancingSubmission

LONGEST_CODE = 64
LONGEST_REASON = 500


def _mw() -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(max_digits=14, decimal_places=3, null=True)


class Submission(Numbered):
    """One version. `packed` holds all that decides where it is in force; the columns are for finding it."""

    facility = models.CharField(max_length=LONGEST_CODE)
    participant = models.ForeignKey("registration.Participant", on_delete=models.PROTECT, related_name="+")
    trading_date = models.DateField(null=True, db_index=True)
    is_late = models.BooleanField(default=False)  # it changed a closed interval, for a cause
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)
    spent_from = models.DateField(null=True)  # the first day on which an ended standing one can count for nothing
    packed = models.BinaryField()

    @cached_property
    def lodged(self) -> Lodged:
        return unpack(self.packed, Lodged)

    @property
    def record(self) -> BalancingSubmission:
        return self.lodged.record

    @property
    def applies(self) -> str:
        weekday = self.record.weekday
        days = "Every day" if weekday is None else f"{calendar.day_name[weekday]}s"
        return str(self.trading_date or f"{days} from {self.record.standing_from}")

    def get_absolute_url(self) -> str:
        return reverse("wem-balancing-submission", args=[self.pk])


class ForecastRun(models.Model):
    """The forecast made during one interval. Only the latest needs its `inputs`, so they are cleared daily."""

    interval_start_at = models.DateTimeField(unique=True)
    made_at = models.DateTimeField()
    packed = models.BinaryField()
    inputs = models.BinaryField(null=True)

    @cached_property
    def outlook(self) -> Outlook:
        return unpack(self.packed, Outlook)


class Instructed(Frozen, frozen=True):
    """An interval's Dispatch Instructions. With no load to meet, only those out of merit have targets."""

    load_mw: Decimal | None
    start_mw: dict[str, Decimal]
    target_mw: dict[str, Decimal]
    out_of_merit: tuple[str, ...]


class Dispatch(models.Model):
    """An interval's BMO, and the instructions issued from it. With no submissions, a like day's BMO is borrowed."""

    interval_start_at = models.DateTimeField(unique=True)
    issued_at = models.DateTimeField()
    borrowed_from = models.DateField(null=True)
    packed_order = models.BinaryField()
    packed_instructions = models.BinaryField()

    @cached_property
    def order(self) -> MeritOrder:
        return unpack(self.packed_order, MeritOrder)

    @property
    def forecast_order(self) -> MeritOrder:
        """What may set a price: a borrowed order does not."""
        return MeritOrder((), {}) if self.borrowed_from else self.order

    @cached_property
    def instructed(self) -> Instructed:
        return unpack(self.packed_instructions, Instructed)


class OutOfMeritInstruction(Numbered):
    """The latest for a facility and interval holds. One with no target returns the facility to the merit order."""

    facility = models.CharField(max_length=LONGEST_CODE)
    participant = models.ForeignKey("registration.Participant", on_delete=models.PROTECT, related_name="+")
    trading_date = models.DateField(db_index=True)
    first = models.PositiveSmallIntegerField()
    last = models.PositiveSmallIntegerField()
    target_mw = _mw()
    reason = models.CharField(max_length=LONGEST_REASON)
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+")

    @property
    def start_at(self) -> datetime:
        return wem_time.interval_start(self.trading_date, self.first)

    @property
    def end_at(self) -> datetime:
        return wem_time.interval_start(self.trading_date, self.last) + wem_time.INTERVAL


class BalancingPrice(models.Model):
    """An interval's current price. `dispatch_quantity_mw` is the one that set it, whether read or estimated."""

    interval_start_at = models.DateTimeField(unique=True)
    trading_date = models.DateField(db_index=True)
    price = DollarsField()
    is_final = models.BooleanField(default=False)
    basis = models.CharField(max_length=20, choices=[(basis.value, basis.label) for basis in Basis])
    borrowed_from = models.DateField(null=True)
    dispatch_quantity_mw = _mw()
    scheduled_mw = _mw()
    non_scheduled_mw = _mw()
    load_forecast_mw = _mw()
    forecast_at = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)

    @property
    def number(self) -> int:
        return wem_time.number_at(self.interval_start_at)

    @property
    def basis_name(self) -> str:
        return Basis(self.basis).short_name

    @property
    def explanation(self) -> str:
        return Basis(self.basis).label

    def get_absolute_url(self) -> str:
        return reverse("wem-interval", args=[self.interval_start_at])


class PriceWorking(models.Model):
    """What a price was made from, beside its `Dispatch`. A final price has its own only if anything changed."""

    interval_start_at = models.DateTimeField(db_index=True)
    is_final = models.BooleanField()
    made_at = models.DateTimeField()
    price = DollarsField()
    packed = models.BinaryField()

    @cached_property
    def observed(self) -> Observed:
        return unpack(self.packed, Observed)


class Reached(Frozen, frozen=True):
    """`unpriced` have been dispatched, and await their end or their readings."""

    next_start: datetime
    next_final_day: date
    forecast_in: datetime | None = None
    unpriced: tuple[datetime, ...] = ()
    readings_seen: str = ""


class Progress(models.Model):
    """The one row that says how far the timetable has got."""

    packed = models.BinaryField()
