from decimal import Decimal
from typing import Any

import msgspec
from django.db import models

from apps.core.products import FCAS, Service
from apps.dispatch.rules.pricing.trails import Rule, Step, Trail
from apps.network.models import Interconnector, Region
from apps.registration.models import Participant, Unit

CHANGED_BY_A_RULE = models.Q(steps__isnull=False) | ~models.Q(raw_energy=models.F("energy"))


class RunStatus(models.TextChoices):
    SOLVED = "solved"
    FAILED = "failed"


class DispatchRun(models.Model):
    """The one run of an interval. A failed one holds the values of the last that solved (NER 3.8.21(b))."""

    interval_end_at = models.DateTimeField(unique=True)
    status = models.CharField(max_length=10, choices=RunStatus)
    error = models.TextField(blank=True)
    warnings = models.JSONField(default=list)
    carried_from = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="+")
    ran_at = models.DateTimeField()
    gather_ms = models.FloatField()
    solve_ms = models.FloatField()
    software_version = models.CharField(max_length=40)

    class Meta:
        indexes = [models.Index(fields=["status", "interval_end_at"])]


class RunRecord(models.Model):
    """A run's exact input and result, as `apps.core.frozen.pack` writes them. Lists of runs leave it unread."""

    run = models.OneToOneField(DispatchRun, primary_key=True, on_delete=models.CASCADE, related_name="record")
    packed_input = models.BinaryField(null=True)
    packed_result = models.BinaryField(null=True)


def price_field() -> Any:
    return models.DecimalField(max_digits=15, decimal_places=5)


class Price(models.Model):
    """A region's eleven prices for an interval, $/MWh. A revision is a new version.

    `steps` holds each change that a rule made, and is null if none did. `week_sums` holds the cumulative price of
    each service as it then stood. It `is_administered` if NER 3.14.2 changed any of the eleven.
    """

    run = models.ForeignKey(DispatchRun, on_delete=models.PROTECT, related_name="prices")
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField(db_index=True)
    version = models.PositiveSmallIntegerField(default=1)
    is_current = models.BooleanField(default=True)
    raw_energy = price_field()
    energy = price_field()
    raise1sec = price_field()
    raise6sec = price_field()
    raise60sec = price_field()
    raise5min = price_field()
    raisereg = price_field()
    lower1sec = price_field()
    lower6sec = price_field()
    lower60sec = price_field()
    lower5min = price_field()
    lowerreg = price_field()
    steps = models.JSONField(null=True)
    week_sums = models.TextField(blank=True, default="")
    is_administered = models.BooleanField(default=False)
    is_suspended = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["interval_end_at"], condition=CHANGED_BY_A_RULE, name="changed_prices")]
        constraints = [
            models.UniqueConstraint(fields=["region", "interval_end_at", "version"], name="one_price_per_version"),
            models.UniqueConstraint(
                fields=["region", "interval_end_at"],
                condition=models.Q(is_current=True),
                name="one_current_price",
            ),
        ]

    @property
    def by_service(self) -> dict[Service, Decimal]:
        return {service: getattr(self, service.lower()) for service in Service}

    @property
    def trail(self) -> Trail:
        if self.steps is None and self.raw_energy != self.energy:
            return Trail(self.by_service, (Step(Service.ENERGY, Rule.UNRECORDED, self.raw_energy, self.energy),))
        return Trail(self.by_service, msgspec.convert(self.steps or (), tuple[Step, ...]))

    @property
    def energy_steps(self) -> list[Step]:
        return self.trail.steps_of(Service.ENERGY)

    @property
    def fcas_steps(self) -> list[Step]:
        return [step for step in self.trail.steps if step.service in FCAS]

    @property
    def raw_fcas(self) -> dict[str, Decimal]:
        """Named as the fields are."""
        return {service.lower(): price for service, price in self.trail.raw.items() if service in FCAS}

    @property
    def cumulative(self) -> dict[Service, Decimal]:
        return dict(zip(Service, map(Decimal, self.week_sums.split()), strict=False))


class PriceRevision(models.Model):
    """Why a later version of a price was published. Their ids are in the order of publication."""

    price = models.OneToOneField(Price, on_delete=models.PROTECT, related_name="revision")
    revised_at = models.DateTimeField(db_index=True)
    reason = models.CharField(max_length=500)


class RegionDispatch(models.Model):
    """A region's totals. `fuel_mw` is measured output by fuel at the interval's start; consumption is negative.

    `non_scheduled_mw` is measured too (NER 3.13.4(u)), and is null unless each such unit had a fresh reading.
    """

    run = models.ForeignKey(DispatchRun, on_delete=models.PROTECT, related_name="regions", db_index=False)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField(db_index=True)
    demand_mw = models.FloatField()
    generation_mw = models.FloatField()
    load_mw = models.FloatField()
    available_generation_mw = models.FloatField()
    net_export_mw = models.FloatField()
    fuel_mw = models.JSONField()
    non_scheduled_mw = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "region"], name="one_region_dispatch")]


class Flow(models.Model):
    run = models.ForeignKey(DispatchRun, on_delete=models.PROTECT, related_name="flows", db_index=False)
    interconnector = models.ForeignKey(Interconnector, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField(db_index=True)
    flow_mw = models.FloatField()
    losses_mw = models.FloatField()
    min_mw = models.FloatField()
    max_mw = models.FloatField()
    min_set_by = models.CharField(max_length=60, blank=True, help_text="A constraint, or blank for the line's rating")
    max_set_by = models.CharField(max_length=60, blank=True, help_text="A constraint, or blank for the line's rating")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "interconnector"], name="one_flow")]


class UnitDispatch(models.Model):
    """The log of a unit's dispatch instruction (NER 3.8.21(h), 4.9.5), confidential to `participant`.

    It was issued when its run ran. `fcas_mw` holds the services with a target above zero. Unless it `is_measured`,
    `initial_mw` is a stand-in, usually the last target, and is as confidential as one.
    """

    run = models.ForeignKey(DispatchRun, on_delete=models.PROTECT, related_name="units")
    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+", db_index=False)
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField()
    initial_mw = models.FloatField()
    is_measured = models.BooleanField(default=True)
    target_mw = models.FloatField()
    available_mw = models.FloatField()
    fcas_mw = models.JSONField()
    semi_dispatch_cap = models.BooleanField(default=False)
    fast_start_mode = models.PositiveSmallIntegerField(default=0)
    fixed_load_mw = models.FloatField(null=True)
    local_price = models.DecimalField(max_digits=15, decimal_places=5, null=True)
    fcas_status = models.JSONField(default=dict, help_text="Services in which it is trapped or stranded")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "interval_end_at"], name="one_unit_dispatch")]
