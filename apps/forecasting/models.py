from django.db import models

from apps.forecasting.rules.telemetry import Quantity, Source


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
    INTERMITTENT = "intermittent", "A semi-scheduled unit's unconstrained output (NER 3.7B)"


class Forecast(models.Model):
    """MW for a run of five-minute intervals. Where forecasts overlap, the newest holds."""

    kind = models.CharField(max_length=20, choices=ForecastKind)
    subject = models.CharField(max_length=20)
    made_at = models.DateTimeField()
    first_interval_end_at = models.DateTimeField()
    last_interval_end_at = models.DateTimeField(db_index=True)
    values_mw = models.JSONField()
