from datetime import datetime
from decimal import Decimal

from django.db import models

from apps.core.models import User
from apps.core.records import AppendOnly, Numbered
from apps.network.models import Region
from apps.registration.models import Participant
from apps.settlements.rules.reallocation import Basis, DayType, Profile, Terms


class Standing(models.TextChoices):
    """LAPSED and COMPLETED follow from the time, and are never stored."""

    PROPOSED = "proposed", "Awaiting agreement"
    AGREED = "agreed", "Awaiting registration"
    REGISTERED = "registered"
    COMPLETED = "completed"
    TERMINATED = "terminated"
    DEREGISTERED = "deregistered"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"
    REFUSED = "refused"
    LAPSED = "lapsed"


PENDING = (Standing.PROPOSED, Standing.AGREED)


class Ground(models.TextChoices):
    """Why the operator may deregister."""

    PRUDENTIAL = "prudential", "A party does not meet the prudential requirements, 3.15.11(f)(1)"
    CONDITIONS = "conditions", "A party has broken a condition of registration, 3.15.11(f)(2)"
    DEFAULT = "default", "A default event subsists, 3.15.11(f)(4) and (l)"


class Reallocation(Numbered):
    """A reallocation request. Its terms (`rules.reallocation.Terms`) never change."""

    proposer = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    credited = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    debited = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    basis = models.CharField(max_length=10, choices=[(item.value, item.label) for item in Basis])
    region = models.ForeignKey(Region, null=True, on_delete=models.PROTECT, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField(db_index=True)
    day_type = models.CharField(max_length=20, choices=[(item.value, item.label) for item in DayType])
    profile = models.CharField(max_length=10, choices=[(item.value, item.label) for item in Profile])
    quantity = models.DecimalField(max_digits=12, decimal_places=2, null=True)
    own_values = models.JSONField(default=list, help_text="Decimals, as text")
    reference = models.CharField(max_length=100, blank=True)
    reverses = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="reversals")
    status = models.CharField(max_length=20, choices=Standing)
    proposed_at = models.DateTimeField()
    agree_by_at = models.DateTimeField()
    registered_at = models.DateTimeField(null=True)
    conditions = models.TextField(blank=True)
    termination_asked_by = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    deregistered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Reallocation {self.pk}"

    @property
    def standing(self) -> Standing:
        """Its `stage`, if it came from `selectors.with_stage`, and otherwise its status."""
        return Standing(getattr(self, "stage", self.status))

    @property
    def parties(self) -> tuple[str, str]:
        return self.credited_id, self.debited_id

    @property
    def counterparty_id(self) -> str:
        return self.debited_id if self.proposer_id == self.credited_id else self.credited_id

    @property
    def ends_at(self) -> datetime | None:
        """When it was cut short. A reversal stops with the request that it reverses."""
        ends = [self.deregistered_at, self.reverses.deregistered_at if self.reverses else None]
        return min(filter(None, ends), default=None)

    @property
    def terms(self) -> Terms:
        return Terms(
            credited=self.credited_id,
            debited=self.debited_id,
            basis=Basis(self.basis),
            first_day=self.first_day,
            last_day=self.last_day,
            region=self.region_id or "",
            day_type=DayType(self.day_type),
            profile=Profile(self.profile),
            quantity=self.quantity,
            own_values=tuple(map(Decimal, self.own_values)),
        )


class ReallocationStep(AppendOnly):
    """One act on a request, which both parties see. With no `party` it is the operator's."""

    reallocation = models.ForeignKey(Reallocation, on_delete=models.PROTECT, related_name="steps")
    at = models.DateTimeField()
    actor = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    party = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    action = models.CharField(max_length=30)
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
