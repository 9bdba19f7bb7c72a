from django.db import models

from apps.core.models import User


class Attempt(models.Model):
    """A guess or a request that counts towards a limit until it lapses; see `throttle`."""

    key = models.CharField(max_length=64, db_index=True)
    lapses_on_wall_at = models.DateTimeField(db_index=True)


class Guard(models.Model):
    """What protects an account besides its password."""

    user = models.OneToOneField(User, primary_key=True, on_delete=models.PROTECT, related_name="guard")
    secret = models.CharField(max_length=32, blank=True, help_text="Of the second factor. Blank if there is none")
    last_step = models.BigIntegerField(default=0, help_text="The 30-second step of the last code accepted")
    stamp = models.CharField(max_length=32, blank=True, help_text="A session counts only while it holds this")
    reset_address = models.UUIDField(null=True, help_text="The token of the address that may reset the password")


class RecoveryCode(models.Model):
    """Stands in for the second factor once. Only its digest is kept."""

    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    digest = models.CharField(max_length=64)


class Requirement(models.Model):
    """While it exists, users with this market role must use a second factor."""

    market_role = models.CharField(primary_key=True, max_length=20)
