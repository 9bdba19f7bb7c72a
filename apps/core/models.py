from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from apps.core.dated import Dated, one_version_at_a_time
from apps.core.records import AppendOnly


class MarketRole(models.TextChoices):
    """A role in running the market. Roles within a participant are in `registration`."""

    OPERATOR = "operator"
    REGULATOR = "regulator"
    EXPERT = "expert", "Independent expert"


class User(AbstractUser):
    market_role = models.CharField(max_length=20, choices=MarketRole, blank=True)

    @property
    def is_operator(self) -> bool:
        return self.market_role == MarketRole.OPERATOR


class ApiToken(models.Model):
    """Lets a program act as a user. Only its SHA-256 digest is kept. It expires and is used in wall time."""

    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=100, blank=True)
    issued_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    expires_on_wall_at = models.DateTimeField(null=True)
    used_on_wall_at = models.DateTimeField(null=True, help_text="When it was last used, to the minute")
    scopes = models.JSONField(default=list, help_text="What it may do. With none, all that its user may")


class MarketClock(models.Model):
    """A sandbox's clock; see `apps.core.clock`. A live market has no row here and follows the wall clock."""

    set_to_at = models.DateTimeField(help_text="The market time when the clock was last set")
    set_on_wall_at = models.DateTimeField(help_text="The wall time of that moment")
    speed = models.FloatField(help_text="Market seconds per second")
    paused = models.BooleanField()
    limit_at = models.DateTimeField(help_text="The clock waits here for dispatch")
    skip_from_at = models.DateTimeField(null=True)
    skip_to_at = models.DateTimeField(null=True, help_text="Until here it goes as fast as dispatch allows")
    resume_to_at = models.DateTimeField(null=True, help_text="The end of a skip that a pause interrupted")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_market_clock")]


class Setting(Dated):
    """One value of a dated setting; see `apps.core.market_settings`."""

    key = models.CharField(max_length=60)
    value = models.DecimalField(max_digits=15, decimal_places=5)

    class Meta:
        constraints = one_version_at_a_time("setting", "key")


class AuditEntry(AppendOnly):
    """Who did what, and when. With no `actor`, the market itself or a local command did it."""

    at = models.DateTimeField(db_index=True)
    recorded_at = models.DateTimeField(help_text="Wall time")
    actor = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    action = models.CharField(max_length=60, db_index=True)
    subject = models.CharField(max_length=200)
    details = models.JSONField(encoder=DjangoJSONEncoder, default=dict)
    signature = models.CharField(max_length=64, blank=True, help_text="See `apps.core.trail`")


class Alert(models.Model):
    """Something that an operator must look at. Repeats are counted on it until it is acknowledged."""

    key = models.CharField(max_length=100)
    message = models.TextField()
    link = models.CharField(max_length=200, blank=True)
    count = models.PositiveIntegerField(default=1)
    first_raised_at = models.DateTimeField()
    last_raised_at = models.DateTimeField()
    acknowledged_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["key"], condition=models.Q(acknowledged_at=None), name="one_open_alert_per_key"
            )
        ]


class NoticeKind(models.TextChoices):
    RESERVE = "reserve"
    POWER_SYSTEM = "power_system"
    PRICES = "prices"
    INTERVENTION = "intervention"
    SETTLEMENTS = "settlements"
    GENERAL = "general"


class Notice(models.Model):
    """A public market notice. It is never changed: a later one refers to it instead."""

    number = models.AutoField(primary_key=True)
    kind = models.CharField(max_length=20, choices=NoticeKind)
    title = models.CharField(max_length=200)
    body = models.TextField()
    region = models.CharField(max_length=20, blank=True, help_text="Blank if it concerns the whole market")
    link = models.CharField(max_length=200, blank=True, help_text="A page with more")
    refers_to = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="followed_by")
    cancels = models.BooleanField(default=False, help_text="Whether it cancels the notice that it refers to")
    issued_at = models.DateTimeField(db_index=True)


class Message(models.Model):
    """An item in a user's inbox. `key` names its cause, so that nobody is told the same thing twice."""

    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="inbox")
    key = models.CharField(max_length=200)
    subject = models.CharField(max_length=200)
    body = models.TextField(blank=True)
    link = models.CharField(max_length=500, blank=True, help_text="A page with more")
    sent_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_message_per_cause")]
        indexes = [models.Index(fields=["user"], condition=models.Q(read_at=None), name="unread_messages")]
