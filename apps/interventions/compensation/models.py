from datetime import date
from decimal import Decimal
from functools import cached_property

import msgspec
from django.db import models
from django.db.models import Q

from apps.core.dated import Dated, one_version_at_a_time
from apps.core.models import User
from apps.core.records import DollarsField, Numbered
from apps.interventions.rules.compensation.awards import Award, Ground, MatterKind
from apps.interventions.rules.compensation.claims import Item
from apps.interventions.rules.compensation.funding import Footing
from apps.network.models import Region
from apps.registration.models import Participant
from apps.registration.rules.units import Fuel


class Matter(Numbered):
    """Something that has ended and may be compensated. `source_id` is its event, period or price review."""

    kind = models.CharField(max_length=30)
    source_id = models.BigIntegerField(null=True)
    region = models.ForeignKey(Region, null=True, on_delete=models.PROTECT, related_name="+")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    description = models.TextField(blank=True)
    opened_at = models.DateTimeField()
    notified_at = models.DateTimeField(null=True, help_text="When it was first worked out")
    basis = models.TextField(blank=True, help_text="The versions of the settled days that it was last worked out on")
    benefit_percents = models.JSONField(default=dict, help_text="By region (NER 3.15.8(b1))")
    stored_footing = models.JSONField(default=dict)
    forfeited = models.JSONField(default=list, help_text="Keys of entitlements lost under NER 3.15.10C(c)")
    compensation = DollarsField(default=0)
    retained = DollarsField(default=0)
    expert_fees = DollarsField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "source_id"], name="one_matter_per_source")]

    def __str__(self) -> str:
        return f"Matter {self.pk}, {MatterKind(self.kind).label.lower()}"

    @property
    def footing(self) -> Footing:
        return msgspec.convert(self.stored_footing, Footing)

    @property
    def benefits(self) -> dict[str, Decimal]:
        return {region: Decimal(percent) for region, percent in sorted(self.benefit_percents.items())}

    @property
    def net_cost(self) -> Decimal:
        return self.compensation - self.retained + self.expert_fees


class Entitlement(models.Model):
    """A version of what a participant was notified. `stored_award` is a `rules.compensation.awards.Award`."""

    matter = models.ForeignKey(Matter, on_delete=models.PROTECT, related_name="entitlements")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    key = models.CharField(max_length=300)
    version = models.PositiveIntegerField()
    is_current = models.BooleanField(default=True)
    stored_award = models.JSONField()
    notified_at = models.DateTimeField()
    claim_by_date = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["matter", "key", "version"], name="one_entitlement_version")]

    @cached_property
    def award(self) -> Award:
        return msgspec.convert(self.stored_award, Award)

    @property
    def is_forfeited(self) -> bool:
        return self.key in self.matter.forfeited

    def is_in_time(self, today: date) -> bool:
        return self.claim_by_date is None or today <= self.claim_by_date


class ReferralStage(models.TextChoices):
    NOMINATED = "nominated"
    OBJECTED = "objected"
    APPOINTED = "appointed"
    DRAFTED = "drafted"
    FINAL = "final"


class Referral(models.Model):
    """An independent expert's work on the claims of a matter (NER 3.12.3). The reports are public."""

    matter = models.ForeignKey(Matter, on_delete=models.PROTECT, related_name="referrals")
    expert = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    stage = models.CharField(max_length=10, choices=ReferralStage, default=ReferralStage.NOMINATED)
    nominated_at = models.DateTimeField()
    object_by_date = models.DateField()
    appointed_at = models.DateTimeField(null=True)
    draft_report = models.TextField(blank=True)
    drafted_at = models.DateTimeField(null=True)
    submit_by_date = models.DateField(null=True)
    final_report = models.TextField(blank=True)
    finished_at = models.DateTimeField(null=True)
    fee = DollarsField(default=0)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["matter"], condition=Q(finished_at=None), name="one_open_referral")
        ]


class ClaimStage(models.TextChoices):
    LODGED = "lodged"
    REFERRED = "referred"
    DECIDED = "decided"
    WITHDRAWN = "withdrawn"


class Claim(Numbered):
    """For more than `entitlement`, the version that it answered. `assessed` is the expert's figure until delivered.

    With the ground OTHER_SERVICE it is the operator's request for a fair payment price, in dollars an hour.
    """

    entitlement = models.ForeignKey(Entitlement, on_delete=models.PROTECT, related_name="claims")
    matter = models.ForeignKey(Matter, on_delete=models.PROTECT, related_name="claims")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    ground = models.CharField(max_length=30)
    stage = models.CharField(max_length=10, choices=ClaimStage, default=ClaimStage.LODGED)
    stored_items = models.JSONField(default=list)
    amount = DollarsField()
    evidence = models.TextField()
    signed_by = models.CharField(max_length=200)
    lodged_at = models.DateTimeField()
    referral = models.ForeignKey(Referral, null=True, on_delete=models.PROTECT, related_name="claims")
    assessed = DollarsField(null=True)
    assessment = models.TextField(blank=True)
    allowed = DollarsField(null=True)
    decided_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Claim {self.pk}"

    @property
    def items(self) -> list[Item]:
        return msgspec.convert(self.stored_items, list[Item])

    @property
    def is_for_price(self) -> bool:
        return self.ground == Ground.OTHER_SERVICE

    @property
    def clause(self) -> str:
        return Ground(self.ground).clause if self.is_for_price else Ground(self.ground).claim_clause


class Letter(models.Model):
    """A step in a claim, which its participant, the operator and an appointed expert may read."""

    claim = models.ForeignKey(Claim, on_delete=models.PROTECT, related_name="letters")
    heading = models.CharField(max_length=100)
    text = models.TextField()
    dollars = DollarsField(null=True)
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]


class FairPrice(models.Model):
    """An expert's price for a service that the market does not trade. It holds for a year (NER 3.15.7A(e))."""

    service = models.CharField(max_length=200)
    dollars_per_hour = DollarsField()
    matter = models.ForeignKey(Matter, on_delete=models.PROTECT, related_name="+")
    published_at = models.DateTimeField()


class Benchmark(Dated):
    """The capacity-weighted benchmark cost of a class of plant in a region, $/MWh (NER 3.14.5A(e), (j))."""

    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    fuel = models.CharField(max_length=20)
    cost = DollarsField()

    class Meta:
        constraints = one_version_at_a_time("benchmark", "region", "fuel")

    @property
    def plant(self) -> str:
        return Fuel(self.fuel).label


class FundYear(models.Model):
    """What generators pay into the participant compensation fund in a financial year (NER 3.16.1(c))."""

    start_date = models.DateField(primary_key=True)
    requirement = DollarsField()
    levied = DollarsField(help_text="Less than the requirement if funding began during the year")
    levied_from_at = models.DateTimeField()


class Watch(models.Model):
    """The one row that says what the job last caught up with."""

    news = models.CharField(max_length=80)
    reminded_date = models.DateField(null=True)
