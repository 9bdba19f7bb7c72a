from django.conf import settings
from django.db import models

from apps.network.models import Region


class Resolution(models.IntegerChoices):
    HALF_HOUR = 30, "30-minute"
    FIVE_MINUTE = 5, "5-minute"


class Trigger(models.TextChoices):
    TIMETABLE = "timetable"
    PRICE_CHANGE = "price_change", "Significant change"
    OPERATOR = "operator"


class Status(models.TextChoices):
    WAITING = "waiting"
    PUBLISHED = "published"
    FAILED = "failed"


class PredispatchRun(models.Model):
    """One run, which never changes once it has finished. Its first period begins at `start_at`."""

    resolution = models.PositiveSmallIntegerField(choices=Resolution)
    trigger = models.CharField(max_length=20, choices=Trigger)
    due_at = models.DateTimeField()
    requested_by = models.ForeignKey(settings.AUTH_USER_MODEL, null=True, on_delete=models.PROTECT, related_name="+")
    status = models.CharField(max_length=10, choices=Status)
    ran_at = models.DateTimeField(null=True)
    start_at = models.DateTimeField(null=True)
    end_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)
    warnings = models.JSONField(default=list)
    gather_ms = models.FloatField(default=0)
    solve_ms = models.FloatField(default=0)
    software_version = models.CharField(max_length=40, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["status", "resolution", "id"]),
            models.Index(fields=["resolution", "end_at"]),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["resolution", "trigger", "due_at"],
                condition=~models.Q(trigger="operator"),
                name="one_predispatch_when_due",
            ),
            models.UniqueConstraint(
                fields=["resolution"], condition=models.Q(status="waiting"), name="one_predispatch_waiting"
            ),
        ]


class PredispatchRecord(models.Model):
    """A run's results and exact input (NER 3.8.20(e)), compressed. Lists of runs leave it unread."""

    run = models.OneToOneField(PredispatchRun, primary_key=True, on_delete=models.CASCADE, related_name="record")
    packed_outline = models.BinaryField(null=True)
    packed_published = models.BinaryField(null=True)
    packed_units = models.BinaryField(null=True)
    packed_input = models.BinaryField()


class SensitivityRecord(models.Model):
    """The price sensitivities of a run, which follow it, or why there are none."""

    run = models.OneToOneField(PredispatchRun, primary_key=True, on_delete=models.CASCADE, related_name="sensitivity")
    error = models.TextField(blank=True)
    packed = models.BinaryField(null=True)


class ForecastChange(models.Model):
    """A significant change since the run before: of price ($/MWh) for energy, or else of MW required."""

    run = models.ForeignKey(PredispatchRun, on_delete=models.CASCADE, related_name="changes")
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    service = models.CharField(max_length=12)
    first_interval_end_at = models.DateTimeField()
    last_interval_end_at = models.DateTimeField()
    interval_end_at = models.DateTimeField(help_text="The period that moved most")
    before = models.DecimalField(max_digits=15, decimal_places=2)
    after = models.DecimalField(max_digits=15, decimal_places=2)
    cause = models.TextField()
