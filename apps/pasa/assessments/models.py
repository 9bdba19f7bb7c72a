from functools import cached_property

from django.db import models

from apps.core.frozen import unpack
from apps.core.models import Notice, User
from apps.pasa.rules.adequacy.case import Term
from apps.pasa.rules.adequacy.results import Result


class RunState(models.TextChoices):
    QUEUED = "queued"
    FAILED = "failed"
    READY = "ready", "Awaiting review"
    PUBLISHED = "published"


class Assessment(models.Model):
    """One run. The timetable's has a `due_at`; an operator's has none. Once published, its result never changes."""

    term = models.CharField(max_length=12)
    state = models.CharField(max_length=10, choices=RunState, default=RunState.QUEUED)
    due_at = models.DateTimeField(null=True)
    requested_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    run_at = models.DateTimeField(help_text="The market time of its inputs")
    finished_on_wall_at = models.DateTimeField(null=True)
    seconds = models.FloatField(null=True)
    error = models.TextField(blank=True)
    warnings = models.JSONField(default=list)
    worst_level = models.PositiveSmallIntegerField(default=0)
    published_at = models.DateTimeField(null=True)
    packed_result = models.BinaryField(null=True)
    packed_case = models.BinaryField(null=True, help_text="Confidential. Kept until a later run is published")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "due_at"], name="one_assessment_per_due_time")]
        indexes = [models.Index(fields=["term", "state", "run_at"])]

    def __str__(self) -> str:
        return f"{Term(self.term).label} PASA {self.pk}"

    @cached_property
    def result(self) -> Result | None:
        return unpack(self.packed_result, Result) if self.packed_result else None


class ReviewedTerm(models.Model):
    """The timetable's runs of a term that is listed here wait for an operator to publish them."""

    term = models.CharField(max_length=12, unique=True)


class Declaration(models.Model):
    """A condition in force, as last notified. `subject` is a trading date, a financial year, or blank."""

    term = models.CharField(max_length=12)
    region = models.CharField(max_length=20)
    subject = models.CharField(max_length=10, blank=True)
    content = models.JSONField()
    ends_at = models.DateTimeField(null=True)
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "region", "subject"], name="one_declaration_in_force")]
