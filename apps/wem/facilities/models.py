from functools import cached_property

import msgspec
from django.db import models
from django.urls import reverse

from apps.core.frozen import unpack
from apps.core.models import User
from apps.core.records import Numbered
from apps.registration.models import Participant
from apps.wem.rules.facilities.register import LONGEST_CODE
from apps.wem.rules.facilities.series import Change, cells
from apps.wem.rules.results import Excuse
from apps.wem.rules.standing import Facility, Outage, OutageKind

LONGEST_REASON = 500


class Market(models.Model):
    """There is a WEM if this row exists."""

    first_day = models.DateField()
    portfolio_holder = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    seed = models.CharField(max_length=64, help_text="The secret behind the daily random numbers")
    revision = models.CharField(max_length=32, help_text="Made anew with each change to facilities or settings")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_wem")]


class Entry(models.Model):
    """With no user, the market itself made it."""

    recorded_at = models.DateTimeField()
    recorded_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class SettingVersion(Entry):
    """Of two from the same day, the later entry holds."""

    key = models.CharField(max_length=60)
    value = models.DecimalField(max_digits=15, decimal_places=5)
    from_day = models.DateField()


class StandingData(Entry):
    code = models.CharField(max_length=LONGEST_CODE, db_index=True)
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    from_day = models.DateField()
    data = models.JSONField()
    retires = models.BooleanField(default=False)

    class Meta:
        abstract = True

    @cached_property
    def facility(self) -> Facility:
        return msgspec.convert(self.data, Facility)


class FacilityVersion(StandingData):
    """Standing data from a trading day on; see `rules.facilities.register.timelines`."""


class Status(models.TextChoices):
    REQUESTED = "requested"
    APPROVED = "approved"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"


class FacilityApplication(Numbered, StandingData):
    """A participant asks to register, change or retire a facility."""

    note = models.CharField(max_length=LONGEST_REASON, blank=True)
    based_on = models.JSONField(null=True, help_text="The standing data that it asks to change")
    status = models.CharField(max_length=20, choices=Status, default=Status.REQUESTED)
    reason = models.CharField(max_length=LONGEST_REASON, blank=True)
    decided_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("wem-facility-application", args=[self.pk])

    @property
    def earlier(self) -> Facility | None:
        return msgspec.convert(self.based_on, Facility | None)

    @property
    def purpose(self) -> str:
        if self.retires:
            return "retirement"
        return "change" if self.based_on else "registration"


class OutageVersion(Entry):
    """What was known of outage `number` from `recorded_at` until `replaced_at`. Only an approved one counts."""

    number = models.PositiveIntegerField(db_index=True)
    facility = models.CharField(max_length=LONGEST_CODE)
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20, choices=[(kind.value, kind.label) for kind in OutageKind])
    status = models.CharField(max_length=20, choices=Status)
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(db_index=True)
    mw = models.DecimalField(max_digits=9, decimal_places=3)
    refund_payable = models.BooleanField(default=False)
    reason = models.CharField(max_length=LONGEST_REASON, blank=True)
    replaced_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["number"], condition=models.Q(replaced_at=None), name="one_current_wem_outage_version"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("wem-outage", args=[self.number])

    @property
    def outage(self) -> Outage:
        kind = OutageKind(self.kind)
        return Outage(self.facility, kind, self.start_at, self.end_at, self.mw, self.recorded_at, self.refund_payable)


class SeriesVersion(Entry):
    """The values that one delivery added to a day, or corrected."""

    trading_date = models.DateField(db_index=True)
    stamp = models.CharField(max_length=32, help_text="A digest of this and the day's earlier versions")
    packed = models.BinaryField()
    corrections = models.PositiveIntegerField()

    class Meta:
        abstract = True

    @cached_property
    def change(self) -> Change:
        return unpack(self.packed, Change)

    @property
    def value_count(self) -> int:
        return sum(1 for _ in cells(self.change.values))


class ReadingsVersion(SeriesVersion):
    pass


class ForecastVersion(SeriesVersion):
    pass


class ExcuseVersion(Entry):
    """For intervals `first` to `last`. It replaces earlier entries for them."""

    facility = models.CharField(max_length=LONGEST_CODE)
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    trading_date = models.DateField(db_index=True)
    first = models.PositiveSmallIntegerField()
    last = models.PositiveSmallIntegerField()
    data = models.JSONField()
    reason = models.CharField(max_length=LONGEST_REASON, blank=True)

    @cached_property
    def excuse(self) -> Excuse:
        return msgspec.convert(self.data, Excuse)
