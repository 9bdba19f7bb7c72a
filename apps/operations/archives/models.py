from django.db import models

from apps.core.models import User


class ImportedMarket(models.Model):
    """Marks the market as built from archives. Dispatch waits until it `is_ready`: until it has bids and demand."""

    opens_at = models.DateTimeField(null=True)
    is_ready = models.BooleanField(default=False)
    needs_building = models.BooleanField(default=True, help_text="Records have changed since it was last built")
    assumptions = models.JSONField(default=list)
    warnings = models.JSONField(default=list)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_imported_market")]


class Outcome(models.TextChoices):
    """What became of a bid's record. It is NEW again whenever a file changes it."""

    NEW = "new"
    WAITING = "waiting"
    ACCEPTED = "accepted"
    REFUSED = "refused"


class Record(models.Model):
    """What the archives say of one subject: a row of standing data, or a trading day of values by period."""

    topic = models.CharField(max_length=40)
    day = models.CharField(max_length=10, blank=True, help_text="The trading date; blank for standing data")
    subject = models.CharField(max_length=200)
    outcome = models.CharField(max_length=10, choices=Outcome, default=Outcome.NEW)
    packed = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["topic", "day", "subject"], name="one_archive_record")]


class LoadedFile(models.Model):
    """`used` counts rows by table, and `notes` say what was skipped and why."""

    name = models.CharField(max_length=500, unique=True)
    used = models.JSONField()
    notes = models.JSONField()

    class Meta:
        ordering = ["name"]


class JobStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


class ImportJob(models.Model):
    """An operator's upload. Its files wait in `folder`, under the data folder, until it has run."""

    file_names = models.JSONField()
    folder = models.CharField(max_length=100)
    date_order = models.CharField(max_length=20, blank=True)
    created_by = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=JobStatus, default=JobStatus.QUEUED, db_index=True)
    stage = models.CharField(max_length=600, blank=True)
    progress = models.FloatField(default=0, help_text="How much of the stage is done, from 0 to 1")
    error = models.TextField(blank=True)
    summary = models.JSONField(null=True)

    class Meta:
        ordering = ["-id"]
