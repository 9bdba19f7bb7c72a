from datetime import datetime
from functools import cached_property

import msgspec
from django.db import models

from apps.core import market_time
from apps.core.dated import Dated, one_version_at_a_time
from apps.core.models import User
from apps.core.products import UnitKind
from apps.network.models import ConnectionPoint, Interconnector
from apps.registration.aggregation.models import Aggregation  # noqa: F401
from apps.registration.rules import proposals
from apps.registration.rules.categories import Category
from apps.registration.rules.units import Capability, Fuel, Schedule


class Participant(models.Model):
    id = models.CharField(primary_key=True, max_length=20)
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id


class CategoryRegistration(Dated):
    """A period for which a participant is registered in a category, on any conditions that the operator set."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="categories")
    category = models.CharField(max_length=30, choices=[(item.value, item.label) for item in Category])
    conditions = models.TextField(blank=True)

    class Meta:
        constraints = one_version_at_a_time("category_registration", "participant", "category")


WHOLE_MARKET = "all"


class Suspension(Dated):
    """A period for which a participant may not trade, in one category or in all (NER 3.15.21(g)).

    One that was lifted before it began ends at its start.
    """

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="suspensions")
    category = models.CharField(
        max_length=30, choices=[(WHOLE_MARKET, "All activities"), *((item.value, item.label) for item in Category)]
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "category"], condition=models.Q(valid_to_at=None), name="one_unlifted_suspension"
            )
        ]


class Role(models.TextChoices):
    """What a user may do for a participant. Each role may also do what those below it may."""

    ADMINISTRATOR = "administrator"
    TRADER = "trader"
    VIEWER = "viewer"


class Membership(models.Model):
    user = models.ForeignKey(User, on_delete=models.PROTECT, related_name="memberships")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "participant"], name="one_role_per_participant")]


class Unit(models.Model):
    """What never changes about a unit. A LINK delivers over `interconnector` into its own region."""

    duid = models.CharField(primary_key=True, max_length=20)
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20, choices=[(kind.value, kind.title()) for kind in UnitKind])
    fuel = models.CharField(max_length=20, choices=[(fuel.value, fuel.label) for fuel in Fuel])
    interconnector = models.ForeignKey(Interconnector, null=True, on_delete=models.PROTECT, related_name="links")
    station = models.CharField(max_length=200, blank=True)
    emission_factor = models.FloatField(null=True, help_text="Tonnes of carbon dioxide equivalent per MWh")

    class Meta:
        ordering = ["duid"]

    def __str__(self) -> str:
        return self.duid


class UnitRegistration(Dated):
    """Who holds a unit, its classification, and its bid validation data (`rules.units.Capability`)."""

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="registrations")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="registrations")
    connection_point = models.ForeignKey(ConnectionPoint, on_delete=models.PROTECT, related_name="+")
    schedule = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Schedule])
    is_market = models.BooleanField(default=True, help_text="Whether it is settled at the spot price (NER 2.2.4)")
    capability = models.JSONField()

    class Meta:
        constraints = one_version_at_a_time("unit_registration", "unit")

    @property
    def validation_data(self) -> Capability:
        return msgspec.convert(self.capability, Capability)


class ClosureNotice(models.Model):
    """The year in which a unit is expected to close (NER 3.13.3(a)(2A)). The latest notice holds."""

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="closure_notices")
    year = models.PositiveSmallIntegerField()
    notified_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]


class ApplicationStatus(models.TextChoices):
    AWAITING_AGREEMENT = "awaiting_agreement", "Awaiting agreement"
    AWAITING_DECISION = "awaiting_decision", "Awaiting decision"
    AWAITING_ANSWER = "awaiting_answer", "Awaiting answer"
    APPROVED = "approved"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"


OPEN = (ApplicationStatus.AWAITING_AGREEMENT, ApplicationStatus.AWAITING_DECISION, ApplicationStatus.AWAITING_ANSWER)


class Application(models.Model):
    """A request to change the register. A new company's has no `participant` until it is approved."""

    kind = models.CharField(max_length=30, choices=[(kind.value, kind.label) for kind in proposals.Kind])
    subject = models.CharField(max_length=20, help_text="A participant's id or a DUID")
    details = models.JSONField()
    applicant = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    transferee = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    status = models.CharField(max_length=20, choices=ApplicationStatus, db_index=True)
    lodged_at = models.DateTimeField()
    due_date = models.DateField(null=True, help_text="The last day for a decision, while one is awaited")
    effective_at = models.DateTimeField(null=True, help_text="Set on approval")
    conditions = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.subject}"

    @cached_property
    def proposal(self) -> proposals.Proposal:
        return proposals.load(self.details)

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    def is_overdue(self, at: datetime) -> bool:
        return self.due_date is not None and market_time.in_market_time(at).date() > self.due_date


class ApplicationStep(models.Model):
    """One act on an application. Its parties and the operator see them all."""

    application = models.ForeignKey(Application, on_delete=models.PROTECT, related_name="steps")
    at = models.DateTimeField()
    actor = models.ForeignKey(User, on_delete=models.PROTECT, related_name="+")
    action = models.CharField(max_length=20)
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
