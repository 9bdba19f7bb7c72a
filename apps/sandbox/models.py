from django.db import models


class Demo(models.Model):
    """Marks the market as the demo, and holds how far its simulation has got."""

    seed = models.BigIntegerField()
    measured_to_at = models.DateTimeField(null=True, help_text="The last interval that has its telemetry")
    forecast_to_at = models.DateTimeField(null=True, help_text="The last interval that has forecasts")
    bid_to_at = models.DateTimeField(null=True, help_text="The last interval that the bidders have seen")
    outages_planned_to_date = models.DateField(null=True)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_demo")]


class ImportedRun(models.Model):
    """How far an imported market has been supplied."""

    fed_to_at = models.DateTimeField(null=True, help_text="The last interval that has its telemetry")
    forecast_to_at = models.DateTimeField(null=True, help_text="The last interval that has forecasts")
    actuals = models.BinaryField(null=True, help_text="Real demand, wind and sun up to then, which no user sees")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_imported_run")]


class MeterRound(models.Model):
    """How far a sandbox's meters have been read."""

    read_to_date = models.DateField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_meter_round")]
