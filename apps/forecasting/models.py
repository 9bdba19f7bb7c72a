from django.db import models

from apps.forecasting.rules.telemetry import Quantity, Source
from apps.network.models import Region
from apps.registration.models import Participant, Unit


class LatestReading(models.Model):
    """The newest telemetered value of one quantity. Each dispatch run keeps the values that it used."""

    source = models.CharField(max_length=20, choices=[(item.value, item.value) for item in Source])
    subject = models.CharField(max_length=60)
    quantity = models.CharField(max_length=30, choices=[(item.value, item.value) for item in Quantity])
    value = models.FloatField()
    measured_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["source", "subject", "quantity"], name="one_latest_reading")]


class ForecastKind(models.TextChoices):
    DEMAND = "demand", "A region's demand, without scheduled loads or interconnector losses"
    DEMAND_POE10 = "demand_poe10", "Demand with a 10% probability of exceedance"
    DEMAND_POE90 = "demand_poe90", "Demand with a 90% probability of exceedance"
    NON_SCHEDULED = "non_scheduled", "A region's non-scheduled generation"
    INTERMITTENT = "intermittent", "A semi-scheduled unit's unconstrained output (NER 3.7B)"
    WIND_SPEED = "wind_speed", "Wind at hub height in m/s, at a unit or across a region"
    IRRADIANCE = "irradiance", "Sunshine on level ground in W/m², at a unit or across a region"


class Forecast(models.Model):
    """Evenly spaced values. Where forecasts overlap, a person's holds over a feed's, and otherwise the newest."""

    kind = models.CharField(max_length=20, choices=ForecastKind)
    subject = models.CharField(max_length=20)
    made_at = models.DateTimeField()
    is_automatic = models.BooleanField(default=False)
    first_interval_end_at = models.DateTimeField()
    last_interval_end_at = models.DateTimeField(db_index=True, help_text="Brought forward when it is superseded")
    step_minutes = models.PositiveSmallIntegerField(default=5)
    packed = models.BinaryField(default=b"", help_text="The values, as 64-bit floats")


class Measure(models.TextChoices):
    """What has a history. All but a unit's output are by region, and public."""

    DEMAND = "demand"
    WIND = "wind"
    SOLAR = "solar"
    UNIT = "unit"


PUBLIC_MEASURES = (Measure.DEMAND, Measure.WIND, Measure.SOLAR)


class History(models.Model):
    """What happened at each half hour of a trading day. A farm's MW are what it could have produced, if known."""

    measure = models.CharField(max_length=10, choices=Measure)
    subject = models.CharField(max_length=20)
    trading_date = models.DateField()
    packed = models.BinaryField(help_text="48 64-bit floats, NaN where unknown")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["measure", "trading_date", "subject"], name="one_history_day")]


class DemandAssumptions(models.Model):
    """The newest for a region holds."""

    region = models.ForeignKey(Region, models.PROTECT)
    made_at = models.DateTimeField()
    growth_percent_per_year = models.FloatField(null=True)
    non_scheduled_mw = models.FloatField(null=True)


class ConversionModelVersion(models.Model):
    """A unit's energy conversion model (NER 3.7B(c)(5)). The newest holds."""

    unit = models.ForeignKey(Unit, models.PROTECT)
    made_at = models.DateTimeField()
    model = models.JSONField()


class PlantAvailability(models.Model):
    """The MW of a semi-scheduled unit that are in service (NER 3.7B(b)). Where entries overlap, the newest holds."""

    unit = models.ForeignKey(Unit, models.PROTECT)
    made_at = models.DateTimeField()
    from_at = models.DateTimeField()
    to_at = models.DateTimeField(db_index=True)
    available_mw = models.FloatField()


class ResponseReturn(models.Model):
    """One programme of demand side participation (NER 3.7D(b)). With no price it responds only for reliability."""

    participant = models.ForeignKey(Participant, models.PROTECT)
    region = models.ForeignKey(Region, models.PROTECT)
    name = models.CharField(max_length=80)
    price = models.DecimalField(max_digits=10, decimal_places=2, null=True)
    mw = models.FloatField()
    made_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)


class Issue(models.Model):
    """The forecasts as they stood in a half hour, kept to be scored; or why there were none."""

    due_at = models.DateTimeField(unique=True)
    packed = models.BinaryField(null=True)
    error = models.TextField(blank=True)
