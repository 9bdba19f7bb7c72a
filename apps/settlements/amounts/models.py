from django.db import models

from apps.core.dated import Dated, one_version_at_a_time
from apps.core.records import AppendOnly
from apps.dispatch.models import DispatchRun
from apps.network.models import Region
from apps.registration.models import Participant

CLOSED = "closed"


class SettledDay(models.Model):
    """A day's trading amounts with the exact input that gave them. The same input gives the same row again."""

    day = models.DateField()
    digest = models.CharField(max_length=64)
    settled_at = models.DateTimeField()
    software_version = models.CharField(max_length=40)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["day", "digest"], name="one_settled_day_per_input")]


class DayOutcome(AppendOnly):
    """`rules.amounts.settling.Outcome` and `Published`, packed. Lists of days leave them unread."""

    settled_day = models.OneToOneField(SettledDay, primary_key=True, on_delete=models.PROTECT, related_name="+")
    packed_outcome = models.BinaryField()
    packed_published = models.BinaryField()


class StoredInput(AppendOnly):
    """What `rules.amounts.inputs.encode` wrote, compressed. Only tracing reads it."""

    digest = models.CharField(primary_key=True, max_length=64)
    packed = models.BinaryField()


class CurrentDay(models.Model):
    """The version of a day that its data now gives, which is an older one if a change was undone.

    `signature` sums up that data cheaply, or is `CLOSED` once the data is past keeping. `checked_after` is the last
    news after which the job compared it.
    """

    day = models.DateField(primary_key=True)
    settled_day = models.OneToOneField(SettledDay, on_delete=models.PROTECT, related_name="current")
    signature = models.CharField(max_length=64)
    checked_after = models.CharField(max_length=80, blank=True)


class KeptRun(models.Model):
    """A solved run's `rules.amounts.runs.RunFacts`, packed, so that the whole run is unpacked only once."""

    run = models.OneToOneField(DispatchRun, primary_key=True, on_delete=models.CASCADE, related_name="+")
    packed_facts = models.BinaryField()


class RegionProvider(Dated):
    """The network provider that is paid a region's residues, and pays the negative ones (NER 3.6.5(a)(4B))."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = one_version_at_a_time("region_provider", "region")
