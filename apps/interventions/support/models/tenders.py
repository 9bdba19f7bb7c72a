from datetime import datetime
from decimal import Decimal

from django.db import models
from django.urls import reverse

from apps.core.billing_time import DAY, day_at, day_start
from apps.core.business_days import business_days_after
from apps.core.records import DollarsField, Numbered
from apps.interventions.rules.support import tendering
from apps.network.models import Region
from apps.registration.models import Participant, Unit


class SupportKind(models.TextChoices):
    NETWORK_SUPPORT = "network_support", "Network support"
    SYSTEM_RESTART = "system_restart", "System restart"


class Author(models.TextChoices):
    TENDER = "tender", "As tendered"
    OPERATOR = "operator", "The operator"
    PROVIDER = "provider", "The tenderer"
    ADVISER = "adviser", "The Adviser"


class Need(Numbered):
    """A gap that the operator means to fill, and the course of its tender (NER 3.11.3(c), 3.11.9)."""

    kind = models.CharField(max_length=20, choices=SupportKind)
    service = models.CharField(max_length=100)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    location = models.CharField(max_length=100, help_text="For system restart, the electrical sub-network")
    quantity = models.PositiveIntegerField()
    measure = models.CharField(max_length=10)
    reason = models.TextField()
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    expected_hours = models.PositiveIntegerField()
    expected_uses = models.PositiveIntegerField()
    expected_tests = models.PositiveIntegerField()
    published_at = models.DateTimeField()
    closes_at = models.DateTimeField(null=True, help_text="Empty until tenders are invited")
    completed_at = models.DateTimeField(null=True)
    outcome = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Need {self.pk}: {self.service}"

    def get_absolute_url(self) -> str:
        return reverse("support-need", args=[self.pk])

    @property
    def is_network_support(self) -> bool:
        return self.kind == SupportKind.NETWORK_SUPPORT

    @property
    def expected_use(self) -> tendering.ExpectedUse:
        return tendering.ExpectedUse(self.expected_hours, self.expected_uses, self.expected_tests)

    def stage_at(self, at: datetime) -> str:
        if self.completed_at:
            return "complete"
        if self.closes_at is None:
            return "seeking_interest"
        return "open" if at < self.closes_at else "assessing"


class Interest(models.Model):
    """An expression of interest (NER 3.11.5(b)(1))."""

    need = models.ForeignKey(Need, on_delete=models.PROTECT, related_name="interests")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    note = models.TextField()
    at = models.DateTimeField()


class Tender(Numbered):
    need = models.ForeignKey(Need, on_delete=models.PROTECT, related_name="tenders")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    facility = models.CharField(max_length=100)
    unit = models.ForeignKey(Unit, null=True, on_delete=models.PROTECT, related_name="+")
    quantity = models.PositiveIntegerField()
    run_mw = models.PositiveIntegerField(help_text="The least that the unit must generate to give the service")
    lodged_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True, help_text="Why it does not conform")
    negotiation_at = models.DateTimeField(null=True, help_text="When notice to negotiate was given")
    referred_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Tender {self.pk}: {self.facility}"

    def get_absolute_url(self) -> str:
        return reverse("support-tender", args=[self.pk])

    @property
    def latest_terms(self) -> "Terms":
        return list(self.terms.all())[-1]

    @property
    def standing_terms(self) -> "Terms":
        """The last that were agreed, or else those tendered."""
        return [each for each in self.terms.all() if each.agreed_at or each.author == Author.TENDER][-1]

    @property
    def annual_cost(self) -> Decimal:
        return tendering.annual_cost(self.standing_terms.prices, self.need.expected_use)

    @property
    def referable_at(self) -> datetime | None:
        """Once 21 business days have passed since the notice to negotiate (NER 3.11.5(i))."""
        if self.negotiation_at is None:
            return None
        return day_start(business_days_after(day_at(self.negotiation_at), tendering.NEGOTIATION_BUSINESS_DAYS) + DAY)


class Terms(models.Model):
    """Prices as tendered, or as put in negotiation. See `tendering.Prices`."""

    tender = models.ForeignKey(Tender, on_delete=models.PROTECT, related_name="terms")
    author = models.CharField(max_length=10, choices=Author)
    availability = DollarsField()
    enabling = DollarsField()
    usage = DollarsField()
    testing = DollarsField()
    note = models.TextField(blank=True)
    at = models.DateTimeField()
    agreed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]

    @property
    def prices(self) -> tendering.Prices:
        return tendering.Prices(self.availability, self.enabling, self.usage, self.testing)
