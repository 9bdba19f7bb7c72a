import uuid
from functools import cached_property

import msgspec
from django.db import models

from apps.bulletin.rules.inbox.criteria import Criteria, describe
from apps.core.models import User


class UserAlert(models.Model):
    """Something that a user has asked to be told of."""

    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="alerts")
    kind = models.CharField(max_length=20)
    details = models.JSONField()
    by_email = models.BooleanField(default=False)
    paused = models.BooleanField(default=False)
    active_from_at = models.DateTimeField(help_text="When it was set, or last resumed")
    checked = models.BigIntegerField(help_text="The run, or the like, against which it was last checked")
    held = models.JSONField(default=list, help_text="The keys of the conditions that it was then in")
    fired_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["kind", "checked"], condition=models.Q(paused=False), name="alerts_to_check")]

    @cached_property
    def criteria(self) -> Criteria:
        return msgspec.convert(self.details, Criteria)

    @property
    def description(self) -> str:
        return describe(self.criteria)


class Bookmark(models.Model):
    """How far a table of events has been read. `gaps` are lower ids that may yet be committed."""

    table = models.CharField(primary_key=True, max_length=60)
    last_id = models.BigIntegerField()
    gaps = models.JSONField(default=list)


class Address(models.Model):
    """Where a user's alerts are emailed, once confirmed. `token` changes with each request to confirm."""

    user = models.OneToOneField(User, primary_key=True, on_delete=models.PROTECT, related_name="+")
    email = models.EmailField()
    site = models.CharField(max_length=300, help_text="Where the user reached us, for links if SITE_URL is not set")
    token = models.UUIDField()
    asked_on_wall_at = models.DateTimeField()
    confirmed = models.BooleanField(default=False)


class EmailState(models.TextChoices):
    WAITING = "waiting"
    SENT = "sent"
    DROPPED = "dropped"


class Email(models.Model):
    """The outbox. One that is confidential to a `participant` is dropped if the user leaves before it goes."""

    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    to = models.EmailField()
    subject = models.CharField(max_length=200)
    body = models.TextField()
    participant = models.CharField(max_length=20, blank=True)
    is_confirmation = models.BooleanField(default=False)
    message_id = models.UUIDField(default=uuid.uuid4)
    state = models.CharField(max_length=10, choices=EmailState, default=EmailState.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    queued_on_wall_at = models.DateTimeField(db_index=True)
    due_on_wall_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["due_on_wall_at"], condition=models.Q(state="waiting"), name="emails_waiting")]
