from django.db import models

from apps.core.models import User
from apps.network.models import Region
from apps.registration.models import Unit


class Summary(models.Model):
    """A subject's `Tally` from `start_at` to `interval_end_at`: a half hour, or a trading day so far.

    Summaries only save time. Any may be deleted, and readers then go to the intervals themselves.
    """

    topic = models.CharField(max_length=20)
    subject = models.CharField(max_length=20)
    minutes = models.PositiveSmallIntegerField()
    start_at = models.DateTimeField(db_index=True)
    interval_end_at = models.DateTimeField()
    participant = models.CharField(max_length=20, blank=True, help_text="Set if the topic is confidential")
    packed = models.BinaryField()

    class Meta:
        indexes = [models.Index(fields=["topic", "minutes", "start_at"])]
        constraints = [
            models.UniqueConstraint(
                fields=["topic", "subject", "minutes", "start_at", "participant"], name="one_summary_per_period"
            )
        ]


class SummarisedDay(models.Model):
    """How far a trading day's summaries have got."""

    trading_date = models.DateField(primary_key=True)
    through_at = models.DateTimeField()
    is_finished = models.BooleanField(default=False, db_index=True)


class HeededRevision(models.Model):
    """The id of a price revision that the summaries allow for, as they do for every earlier one."""

    id = models.BigIntegerField(primary_key=True)


class NonScheduledGeneration(models.Model):
    """A region's allowance for non-scheduled generation (NER 3.13.4(u)). Null is unknown.

    `actual_mw` serves the intervals whose runs have no `RegionDispatch.non_scheduled_mw`, and is no longer written.
    """

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField()
    actual_mw = models.FloatField(null=True)
    allowance_mw = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["interval_end_at", "region"], name="one_non_scheduled_total")]


class EmissionFactor(models.Model):
    """A unit's factor from a trading day onwards (NER 3.13.14(i)). Of two from the same day, the newer holds."""

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    from_date = models.DateField()
    tonnes_per_mwh = models.FloatField()
    source = models.CharField(max_length=200)
    entered_at = models.DateTimeField()
    entered_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-id"]
