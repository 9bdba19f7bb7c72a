from django.db import models
from django.urls import reverse

from apps.core.models import User


class Kind(models.TextChoices):
    SUSPENSION = "suspension", "Suspension of the market or a participant"
    PRICE_REPLACEMENT = "price_replacement", "Replacement of published prices"
    FINAL_STATEMENTS = "final_statements", "Final and revised statements"


class Status(models.TextChoices):
    PENDING = "pending"
    APPROVED = "approved"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"
    FAILED = "failed"


class Switch(models.Model):
    """A kind of act needs approval while it has a row here."""

    kind = models.CharField(primary_key=True, max_length=30, choices=Kind)


class ApprovalRequest(models.Model):
    """An act that waits for a second operator. One that the market itself asked for waits for a first as well."""

    kind = models.CharField(max_length=30, choices=Kind)
    act = models.CharField(max_length=60)
    title = models.TextField()
    arguments = models.JSONField()
    digest = models.CharField(max_length=64, db_index=True, help_text="Of the act and its arguments")
    effect = models.JSONField(help_text="What it would have done when it was requested, as lines")
    requester = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    requested_at = models.DateTimeField()
    lapses_at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING, db_index=True)
    decider = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    decided_at = models.DateTimeField(null=True)
    reason = models.TextField(blank=True, help_text="Why it was rejected, or failed")

    def __str__(self) -> str:
        return f"Request {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("approval", args=[self.pk])

    @property
    def is_pending(self) -> bool:
        return self.status == Status.PENDING
