from django.conf import settings
from django.db import models

from apps.core.frozen import unpack
from apps.core.records import DollarsField, Numbered
from apps.wem.rules.programmes.order import DayOrder
from apps.wem.rules.programmes.terms import Terms

LONGEST_REASON = 500


class ProgrammeTerms(models.Model):
    """A change to some of a programme's terms."""

    facility = models.CharField(max_length=40)
    from_day = models.DateField()
    packed = models.BinaryField()
    set_at = models.DateTimeField()
    set_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Terms of {self.facility} from {self.from_day}"

    @property
    def change(self) -> Terms:
        return unpack(self.packed, Terms)


class DemandMeritOrder(models.Model):
    trading_date = models.DateField(primary_key=True)
    packed = models.BinaryField()
    made_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Non-balancing merit order for {self.trading_date}"

    @property
    def order(self) -> DayOrder:
        return unpack(self.packed, DayOrder)


class DemandDispatch(Numbered):
    """The operator's call for a reduction in each of a range of intervals."""

    trading_date = models.DateField()
    first = models.SmallIntegerField()
    last = models.SmallIntegerField()
    mw = models.DecimalField(max_digits=12, decimal_places=3)
    reason = models.CharField(max_length=LONGEST_REASON)
    passed_over = models.JSONField(default=list)
    advisory = models.ForeignKey("core.Notice", models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    issued_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ended_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Demand side dispatch {self.pk}"


class DemandInstruction(models.Model):
    """A programme's part in a dispatch, for one interval. Those of several dispatches add up."""

    dispatch = models.ForeignKey(DemandDispatch, models.PROTECT, related_name="instructions")
    facility = models.CharField(max_length=40)
    participant = models.ForeignKey("registration.Participant", models.PROTECT, related_name="+")
    trading_date = models.DateField(db_index=True)
    interval_start_at = models.DateTimeField()
    mw = models.DecimalField(max_digits=12, decimal_places=3)
    price = DollarsField()
    is_cancelled = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.facility} in dispatch {self.dispatch_id}"
