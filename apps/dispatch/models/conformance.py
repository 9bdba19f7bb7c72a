from django.db import models

from apps.core.models import User
from apps.core.products import Service
from apps.dispatch.rules.conformance import Standing
from apps.registration.models import Participant, Unit


class Departure(models.Model):
    """A spell in which a unit did not follow its instructions for a service (NER 3.8.23).

    From `declared_at` until `ended_at` it is non-conforming. Dispatch then holds it at `fixed_mw` or, for energy
    with no level set, at its measured output.
    """

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    service = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Service])
    standing = models.CharField(max_length=20, choices=[(item.value, item.value) for item in Standing])
    started_at = models.DateTimeField()
    checked_to_at = models.DateTimeField(null=True, help_text="The end of the last interval counted")
    small_errors = models.PositiveIntegerField(default=0)
    large_errors = models.PositiveIntegerField(default=0)
    target_mw = models.FloatField(null=True)
    actual_mw = models.FloatField(null=True)
    declared_at = models.DateTimeField(null=True)
    fixed_mw = models.FloatField(null=True)
    ended_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["unit", "service"], condition=models.Q(ended_at=None), name="one_open_departure"
            )
        ]


class Step(models.TextChoices):
    DECLARED = "declared", "Declared non-conforming, and a reason requested"
    REASON = "reason", "Reason given"
    REQUEST = "request", "Modified parameters requested"
    FIXED = "fixed", "Directed to a fixed level"
    REPORTED = "reported", "Report issued"
    RESTORED = "restored", "Conforming again"


class DepartureStep(models.Model):
    """The log of the non-conformance procedure."""

    departure = models.ForeignKey(Departure, on_delete=models.PROTECT, related_name="steps")
    step = models.CharField(max_length=20, choices=Step)
    text = models.TextField()
    at = models.DateTimeField()
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
