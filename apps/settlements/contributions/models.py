from django.db import models

from apps.core.records import AppendOnly, Numbered
from apps.network.models import Region
from apps.registration.models import Participant, Unit


class SampledDay(AppendOnly):
    """A trading day whose telemetry has been assessed."""

    trading_date = models.DateField(primary_key=True)
    intervals = models.PositiveSmallIntegerField()


class DailyDeviation(AppendOnly):
    """See `rules.contributions.deviations.Tally`. With no `unit` it is a region's demand."""

    day = models.ForeignKey(SampledDay, on_delete=models.PROTECT, related_name="deviations")
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    unit = models.ForeignKey(Unit, null=True, on_delete=models.PROTECT, related_name="+", db_index=False)
    participant = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+", db_index=False)
    intervals = models.PositiveSmallIntegerField()
    caused_mwh = models.FloatField()
    helped_mwh = models.FloatField()
    excused_mwh = models.FloatField()
    demand_mwh = models.FloatField()

    @property
    def net_mwh(self) -> float:
        return self.caused_mwh - self.helped_mwh


class Occasion(models.TextChoices):
    PERIODIC = "periodic", "End of a sample period"
    INTERIM = "interim", "Days so far"
    FOUNDING = "founding", "Founding set of a sandbox"


class FactorSet(Numbered, AppendOnly):
    """Factors from the trading days `first_date` to `last_date`. They apply from a billing day until the next set."""

    occasion = models.CharField(max_length=10, choices=Occasion)
    first_date = models.DateField()
    last_date = models.DateField()
    published_at = models.DateTimeField()
    applies_from_date = models.DateField(db_index=True)

    class Meta:
        ordering = ["-applies_from_date", "-id"]
        constraints = [models.UniqueConstraint(fields=["occasion", "last_date"], name="one_factor_set_per_sample")]

    def __str__(self) -> str:
        return f"Contribution factors, set {self.pk}"


class Factor(AppendOnly):
    """With no `participant` it is the residual's. A set's shares sum to one."""

    factor_set = models.ForeignKey(FactorSet, on_delete=models.PROTECT, related_name="factors")
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    participant = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+", db_index=False)
    share = models.DecimalField(max_digits=9, decimal_places=8)

    class Meta:
        ordering = ["id"]
