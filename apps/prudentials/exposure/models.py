from decimal import Decimal

import msgspec
from django.db import models

from apps.core.records import AppendOnly, DollarsField
from apps.network.models import Region
from apps.prudentials.rules.exposure.limits import Limits
from apps.registration.models import Participant


class Determination(AppendOnly):
    """A version of a participant's prudential settings (NER 3.3.8). The latest that has taken effect holds."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    version = models.PositiveIntegerField()
    made_at = models.DateTimeField()
    effective_at = models.DateTimeField()
    reason = models.CharField(max_length=300)
    outstandings_limit = DollarsField()
    prudential_margin = DollarsField()
    agreed_increase = DollarsField(help_text="Part of the outstandings limit (NER 3.3.13(a)(1))")
    typical_daily = DollarsField()
    days_sampled = models.PositiveSmallIntegerField(help_text="Settled days; 0 for the operator's estimate")
    working = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "version"], name="one_determination")]

    @property
    def credit_limit(self) -> Decimal:
        return self.outstandings_limit + self.prudential_margin

    @property
    def limits(self) -> Limits:
        return msgspec.convert(self.working, Limits)


class Estimate(AppendOnly):
    """The operator's estimate of a newcomer's MWh a day in a region (NER 3.3.8(d)(4)). The latest holds."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    consumed_mwh = models.DecimalField(max_digits=12, decimal_places=2)
    sent_out_mwh = models.DecimalField(max_digits=12, decimal_places=2)
    made_at = models.DateTimeField()


class RegionChoice(AppendOnly):
    """Figures that the operator has chosen for a region. The latest holds; a blank leaves the method's own."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    made_at = models.DateTimeField()
    price = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    limit_volatility = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    margin_volatility = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    high_price = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    low_price = models.DecimalField(max_digits=12, decimal_places=2, null=True)


class RegionDay(models.Model):
    """A region's demand on a day that has ended, and its cost at the spot price."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    day = models.DateField(db_index=True)
    intervals = models.PositiveSmallIntegerField()
    energy_mwh = models.FloatField()
    cost = DollarsField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["region", "day"], name="one_region_day")]


class DailyPosition(models.Model):
    """A participant's position when it was last taken on a day."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    day = models.DateField(db_index=True)
    taken_at = models.DateTimeField()
    outstandings = DollarsField()
    credit_support = DollarsField()
    prudential_margin = DollarsField()
    trading_limit = DollarsField()
    typical_accrual = DollarsField()
    credit_limit = DollarsField()
    potential_value = DollarsField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["participant", "day"], name="one_daily_position")]
