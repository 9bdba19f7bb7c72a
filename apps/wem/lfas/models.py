from functools import lru_cache

from django.conf import settings
from django.db import models

from apps.core.frozen import unpack
from apps.wem.rules import submissions
from apps.wem.rules.lfas.clearing import DayResults, Direction, Entry, EntryKind
from apps.wem.rules.results import LfasResult

LONGEST_REASON = 500


@lru_cache(maxsize=256)
def _record_in(packed: bytes) -> submissions.LfasSubmission:
    return unpack(packed, submissions.LfasSubmission)


@lru_cache(maxsize=8)
def results_in(packed: bytes) -> tuple[LfasResult, ...]:
    """Balancing asks for the same day at every interval. Callers share the records, so must not change them."""
    return unpack(packed, DayResults).results


class LfasSubmissionVersion(models.Model):
    facility = models.CharField(max_length=40)
    participant = models.ForeignKey("registration.Participant", models.PROTECT, related_name="+")
    trading_date = models.DateField(null=True, db_index=True)
    standing_from = models.DateField(null=True, db_index=True)
    weekday = models.SmallIntegerField(null=True)
    packed = models.BinaryField()
    submitted_at = models.DateTimeField()
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"LFAS submission {self.pk} for {self.facility}"

    @property
    def record(self) -> submissions.LfasSubmission:
        return _record_in(bytes(self.packed))


class LfasDay(models.Model):
    """A day's results: final for the first `closed_count` intervals, and the latest forecast for the rest."""

    trading_date = models.DateField(primary_key=True)
    closed_count = models.SmallIntegerField(db_index=True)
    inputs_digest = models.CharField(max_length=32)
    checked_at = models.DateTimeField()
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Load following on {self.trading_date}"

    @property
    def results(self) -> tuple[LfasResult, ...]:
        return results_in(bytes(self.packed))


class LfasEntry(models.Model):
    """A participant's advice, or the operator's record, of what a facility provides."""

    kind = models.CharField(max_length=20, choices=[(kind.value, kind.label) for kind in EntryKind])
    facility = models.CharField(max_length=40)
    participant = models.ForeignKey("registration.Participant", models.PROTECT, related_name="+")
    trading_date = models.DateField(db_index=True)
    direction = models.CharField(max_length=4, choices=[(way.value, way.label) for way in Direction])
    first = models.SmallIntegerField()
    last = models.SmallIntegerField()
    mw = models.DecimalField(max_digits=12, decimal_places=3)
    reason = models.CharField(max_length=LONGEST_REASON)
    made_at = models.DateTimeField()
    made_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"LFAS {self.kind} for {self.facility} on {self.trading_date}"

    @property
    def entry(self) -> Entry:
        kind, direction = EntryKind(self.kind), Direction(self.direction)
        return Entry(kind, self.facility, direction, self.first, self.last, self.mw, self.reason)
