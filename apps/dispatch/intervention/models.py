from django.db import models

from apps.dispatch.models import DispatchRun
from apps.network.models import Region
from apps.registration.models import Unit


class Measure(models.Model):
    """A hold on a unit or, with no unit, a cut in a region's demand. It acts on intervals that start in its span."""

    event_number = models.PositiveIntegerField(db_index=True)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    unit = models.ForeignKey(Unit, null=True, on_delete=models.PROTECT, related_name="+")
    service = models.CharField(max_length=12)
    sense = models.CharField(max_length=2)
    mw = models.FloatField()
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(db_index=True)
    is_priced_out = models.BooleanField(help_text="Whether prices are set as if it had not happened")


class WhatIfRun(models.Model):
    """An intervention interval, solved without any measure. The two sets of energy prices are by region."""

    run = models.OneToOneField(DispatchRun, primary_key=True, on_delete=models.CASCADE, related_name="+")
    interval_end_at = models.DateTimeField(unique=True)
    has_intervention_pricing = models.BooleanField()
    physical_prices = models.JSONField()
    what_if_prices = models.JSONField()
    moved_mw = models.JSONField(help_text="Physical less what-if targets, by service and unit, where they differ")
    packed = models.BinaryField()
