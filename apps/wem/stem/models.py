from django.conf import settings
from django.db import models

from apps.core.frozen import unpack
from apps.core.records import Numbered
from apps.registration.models import Participant
from apps.wem.rules.submissions import BilateralSubmission, StemSubmission


class SubmissionKind(models.TextChoices):
    BILATERAL = "bilateral", "Bilateral"
    STEM = "stem", "STEM"


class Submission(Numbered):
    """One version. It is for a `trading_date`, or else standing."""

    kind = models.CharField(max_length=10, choices=SubmissionKind)
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    trading_date = models.DateField(null=True, db_index=True)
    standing_from = models.DateField(null=True)
    weekday = models.PositiveSmallIntegerField(null=True)
    packed = models.BinaryField()
    submitted_at = models.DateTimeField()
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} submission {self.pk} of {self.participant_id}"

    @property
    def record(self) -> BilateralSubmission | StemSubmission:
        if self.kind == SubmissionKind.STEM:
            return unpack(self.packed, StemSubmission)
        return unpack(self.packed, BilateralSubmission)


class Extension(models.Model):
    """A delay to a day's timetable (6.4.6, 6.4.6A). The latest holds, and counts from the usual times."""

    trading_date = models.DateField(db_index=True)
    opening_minutes = models.PositiveSmallIntegerField()
    closing_minutes = models.PositiveSmallIntegerField()
    reason = models.TextField()
    made_at = models.DateTimeField()


class Suspension(models.Model):
    """Intervals of a day in which the auction is not held (6.10)."""

    trading_date = models.DateField(db_index=True)
    first = models.PositiveSmallIntegerField()
    last = models.PositiveSmallIntegerField()
    reason = models.TextField()
    made_at = models.DateTimeField()


class Auction(models.Model):
    """A day's outcome, held or suspended: a `DayResults` and a `DayOrders`."""

    trading_date = models.DateField(unique=True)
    decided_at = models.DateTimeField()
    packed_results = models.BinaryField()
    packed_orders = models.BinaryField()
