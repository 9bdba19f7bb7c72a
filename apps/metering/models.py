from decimal import Decimal

import msgspec
from django.db import models

from apps.core.dated import Dated, one_version_at_a_time
from apps.core.models import User
from apps.metering.rules import readings
from apps.metering.rules.energy import Purpose
from apps.metering.rules.readings import Channel, Event, Flow, Readings
from apps.network.models import ConnectionPoint, Region
from apps.registration.models import Participant, Unit


class LocalArea(models.Model):
    """A distribution network, whose customers share its unaccounted-for energy (NER 3.15.5)."""

    id = models.CharField(primary_key=True, max_length=20)
    name = models.CharField(max_length=100)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    provider = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id


class Meter(models.Model):
    """What never changes about a meter. That of a unit takes its participant and connection point from the unit."""

    nmi = models.CharField(primary_key=True, max_length=20)
    name = models.CharField(max_length=100, blank=True)
    purpose = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Purpose])
    unit = models.OneToOneField(Unit, null=True, on_delete=models.PROTECT, related_name="meter")

    class Meta:
        ordering = ["nmi"]

    def __str__(self) -> str:
        return self.nmi


class Placement(Dated):
    """Where a meter is. It is in service only while it has a placement."""

    meter = models.ForeignKey(Meter, on_delete=models.PROTECT, related_name="placements")
    connection_point = models.ForeignKey(ConnectionPoint, null=True, on_delete=models.PROTECT, related_name="+")
    local_area = models.ForeignKey(LocalArea, null=True, on_delete=models.PROTECT, related_name="placements")
    adjacent_area = models.ForeignKey(LocalArea, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = one_version_at_a_time("placement", "meter")


class Responsibility(Dated):
    """Who is financially responsible for a market meter that is not a unit's (NER 3.15.3)."""

    meter = models.ForeignKey(Meter, on_delete=models.PROTECT, related_name="responsibilities")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = one_version_at_a_time("responsibility", "meter")


class Delivery(models.Model):
    """A file that was stored. `digest` is of its readings, so the same file is known again however it is packed."""

    name = models.CharField(max_length=255)
    digest = models.CharField(max_length=64, unique=True)
    received_at = models.DateTimeField()
    received_from = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    meters = models.PositiveIntegerField(default=0)
    first_date = models.DateField(null=True)
    last_date = models.DateField(null=True)
    added = models.PositiveIntegerField(default=0, help_text="Channel days that were new")
    revised = models.PositiveIntegerField(default=0, help_text="Those that superseded a version")
    unchanged = models.PositiveIntegerField(default=0, help_text="Those that were already held")
    outdated = models.PositiveIntegerField(default=0, help_text="Those older than the version in use")
    warnings = models.JSONField(default=list)

    is_repeat = False  # set by `receive` when the file had come before

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Delivery {self.pk}"

    @property
    def outcome(self) -> str:
        if self.is_repeat:
            return "These readings were delivered before, so nothing changed."
        counts = f"{self.added:,} new, {self.revised:,} revised, {self.unchanged:,} unchanged"
        return f"Channel days: {counts}, {self.outdated:,} outdated."


class ChannelDay(models.Model):
    """One version of a channel's readings for a day; see `rules.readings`. Its NMI need not be registered yet.

    One that `is_outdated` arrived after a version with a later update time, and was never in use.
    """

    delivery = models.ForeignKey(Delivery, on_delete=models.PROTECT, related_name="days")
    nmi = models.CharField(max_length=20)
    suffix = models.CharField(max_length=2)
    day = models.DateField()
    version = models.PositiveIntegerField()
    is_current = models.BooleanField()
    is_outdated = models.BooleanField(default=False)
    updated_at = models.DateTimeField()
    flow = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Flow])
    unit = models.CharField(max_length=5)
    minutes = models.PositiveSmallIntegerField()
    configuration = models.CharField(max_length=240, blank=True)
    flags = models.CharField(max_length=288)
    events = models.TextField()
    total_counts = models.BigIntegerField()
    digest = models.CharField(max_length=32)
    packed_counts = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["nmi", "day", "suffix", "version"], name="one_channel_day_per_version"),
            models.UniqueConstraint(
                fields=["day", "nmi", "suffix"], condition=models.Q(is_current=True), name="one_current_channel_day"
            ),
        ]

    @property
    def total(self) -> Decimal:
        return readings.in_unit(self.total_counts, self.unit)

    @property
    def readings(self) -> Readings:
        channel = Channel(self.nmi, self.suffix, self.unit, Flow(self.flow), self.minutes, self.configuration)
        events = msgspec.json.decode(self.events, type=tuple[Event, ...])
        return Readings(channel, self.day, readings.unpack(self.packed_counts), events, self.updated_at)


class DayStamp(models.Model):
    """The last delivery that changed a day, so that settlement can see a change without reading the day."""

    day = models.DateField(unique=True)
    delivery = models.ForeignKey(Delivery, on_delete=models.PROTECT, related_name="+")
