from decimal import Decimal

from django.db import models
from django.urls import reverse

from apps.core.models import Notice
from apps.core.money import ZERO, to_cents
from apps.core.records import DollarsField, Numbered
from apps.interventions.contracting.reckoning import Reckoned
from apps.interventions.rules.reserves import costs
from apps.network.models import Region
from apps.registration.models import Participant, Unit


class Call(Numbered):
    """A call for offers of reserve (NER 3.20.3(c)). Another region may bear part of the cost (NER 3.20.3(e))."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    mw = models.PositiveIntegerField()
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    reason = models.TextField()
    sharing_region = models.CharField(max_length=20, blank=True)
    sharing_percent = models.PositiveSmallIntegerField(default=0)
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Call {self.pk} for reserve in {self.region_id}"

    def get_absolute_url(self) -> str:
        return reverse("reserve-desk")


class Stage(models.TextChoices):
    OFFERED = "offered"
    WITHDRAWN = "withdrawn"
    DECLINED = "declined"
    CONTRACTED = "contracted"


class Contract(Numbered):
    """An offer, which becomes a contract when it is accepted. With a unit it is scheduled reserve."""

    call = models.ForeignKey(Call, on_delete=models.PROTECT, related_name="contracts")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    unit = models.ForeignKey(Unit, null=True, on_delete=models.PROTECT, related_name="+")
    stage = models.CharField(max_length=12, choices=Stage, default=Stage.OFFERED)
    offered_mw = models.PositiveIntegerField()
    mw = models.PositiveIntegerField(help_text="As contracted, or until then as offered")
    availability_price = DollarsField(help_text="$/MW a day")
    pre_activation_price = DollarsField(help_text="$/MW each time")
    usage_price = DollarsField(help_text="$/MWh")
    lead_minutes = models.PositiveIntegerField()
    longest_run_minutes = models.PositiveIntegerField()
    offered_at = models.DateTimeField()
    contracted_at = models.DateTimeField(null=True)
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    consultation = models.TextField(blank=True, help_text="With the jurisdiction (NER 3.20.3(d))")

    def __str__(self) -> str:
        return f"Reserve {'contract' if self.contracted_at else 'offer'} {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("reserve-contract", args=[self.pk])

    @property
    def kind(self) -> str:
        return "scheduled" if self.unit_id else "unscheduled"

    @property
    def availability_cost(self) -> Decimal:
        return costs.availability_cost(self.mw, self.availability_price, self.start_at, self.end_at)


class PreActivation(models.Model):
    """An instruction to get ready. The next activation uses it up."""

    contract = models.ForeignKey(Contract, on_delete=models.PROTECT, related_name="pre_activations")
    issued_at = models.DateTimeField()
    cost = DollarsField()
    is_used = models.BooleanField(default=False)

    def get_absolute_url(self) -> str:
        return self.contract.get_absolute_url()


class Activation(Numbered, Reckoned):
    """The dispatch of scheduled reserve or the activation of unscheduled reserve (NER 3.20.7)."""

    contract = models.ForeignKey(Contract, on_delete=models.PROTECT, related_name="activations")
    event_number = models.BigIntegerField(help_text="Its intervention event")
    measure_number = models.BigIntegerField(help_text="What it imposes on dispatch")
    mw = models.PositiveIntegerField()
    issued_at = models.DateTimeField()
    reason = models.TextField()
    notice = models.ForeignKey(Notice, on_delete=models.PROTECT, related_name="+")
    metered_mwh = models.DecimalField(max_digits=15, decimal_places=3, null=True)
    delivered_mwh = models.DecimalField(max_digits=15, decimal_places=3, null=True)
    trading_amount = DollarsField(default=ZERO, help_text="Which the market keeps (NER 3.15.6(b))")
    reported_at = models.DateTimeField(null=True)
    outcomes = models.JSONField(default=list, help_text="What it changed in each region")
    report = models.JSONField(default=list, help_text="Each paragraph's heading and text")

    def __str__(self) -> str:
        return f"Reserve activation {self.pk}"

    def get_absolute_url(self) -> str:
        return self.contract.get_absolute_url()

    @property
    def instructed_mwh(self) -> Decimal:
        return costs.energy_mwh(self.mw, self.start_at, self.end_at)

    @property
    def paid_mwh(self) -> Decimal:
        """As confirmed, or else as metered, or else as instructed; and never more than was instructed."""
        known = next(mwh for mwh in (self.delivered_mwh, self.metered_mwh, self.instructed_mwh) if mwh is not None)
        return max(min(known, self.instructed_mwh), ZERO)

    @property
    def usage_cost(self) -> Decimal:
        return to_cents(self.paid_mwh * self.contract.usage_price)
