from datetime import datetime
from decimal import Decimal

from django.db import models

from apps.core.money import ZERO
from apps.core.records import AppendOnly, DollarsField
from apps.prudentials.rules.credit.criteria import Standing
from apps.prudentials.rules.credit.deadlines import replacement_due_at
from apps.registration.models import Participant


class Provider(models.Model):
    """An entity judged by the acceptable credit criteria. One that is a `participant` can back only itself."""

    name = models.CharField(max_length=200, unique=True)
    participant = models.OneToOneField(Participant, null=True, on_delete=models.PROTECT, related_name="+")


class Assessment(AppendOnly):
    """What the operator found of a provider (NER 3.3.3). The latest holds."""

    provider = models.ForeignKey(Provider, on_delete=models.PROTECT, related_name="assessments")
    assessed_at = models.DateTimeField()
    is_supervised = models.BooleanField()
    is_resident = models.BooleanField()
    is_administered = models.BooleanField()
    can_be_sued = models.BooleanField()
    sp_rating = models.CharField(max_length=4, blank=True)
    moodys_rating = models.CharField(max_length=4, blank=True)

    @property
    def standing(self) -> Standing:
        return Standing(*(getattr(self, field) for field in Standing.__struct_fields__))


class Lodgement(models.Model):
    """Something that a participant offers, and that counts once the operator accepts it."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    amount = DollarsField()
    reference = models.CharField(max_length=60)
    lodged_at = models.DateTimeField()
    accepted_at = models.DateTimeField(null=True)
    refused_at = models.DateTimeField(null=True)
    note = models.CharField(max_length=300, blank=True, help_text="The operator's reason")

    class Meta:
        abstract = True

    @property
    def is_waiting(self) -> bool:
        return not (self.accepted_at or self.refused_at)


class Form(models.TextChoices):
    GUARANTEE = "guarantee"
    LETTER_OF_CREDIT = "letter_of_credit", "Bank letter of credit"


class Instrument(Lodgement):
    """Credit support (NER 3.3.2). It has `ended_at` once returned, or found not to be valid."""

    provider = models.ForeignKey(Provider, on_delete=models.PROTECT, related_name="instruments")
    form = models.CharField(max_length=20, choices=Form)
    starts_at = models.DateTimeField()
    expires_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "provider", "reference"],
                condition=models.Q(refused_at=None),
                name="one_instrument_per_reference",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_form_display()} {self.reference} from {self.provider.name}"

    @property
    def undrawn(self) -> Decimal:
        return self.amount - sum((drawing.amount for drawing in self.drawings.all()), ZERO)

    @property
    def replace_by_at(self) -> datetime | None:
        return replacement_due_at(self.expires_at) if self.expires_at else None


class Drawing(AppendOnly):
    """A claim on an instrument (NER 3.3.7)."""

    instrument = models.ForeignKey(Instrument, on_delete=models.PROTECT, related_name="drawings")
    amount = DollarsField()
    reason = models.CharField(max_length=300)
    drawn_at = models.DateTimeField()


class Deposit(Lodgement):
    """Cash for the security deposit fund (NER 3.3.8A), kept until the final statement of a week (3.3.13A(b), (e))."""

    week_start_date = models.DateField()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "reference"],
                condition=models.Q(refused_at=None),
                name="one_deposit_per_reference",
            )
        ]

    def __str__(self) -> str:
        return f"Security deposit {self.reference}"


class Cause(models.TextChoices):
    LIMIT = "limit", "Support is below the maximum credit limit"
    EXPIRY = "expiry", "Support is due to expire"
    CEASED = "ceased", "Support is no longer current or valid"
    DRAWING = "drawing", "Support was drawn on"
    POTENTIAL_VALUE = "potential_value", "Potential value exceeds the trading margin"


CLAUSES = {"limit": "3.3.5", "expiry": "3.3.6(a)", "ceased": "3.3.6(b)", "drawing": "3.3.7(b)"}


class Requirement(models.Model):
    """Notice that support must reach the maximum credit limit at `cover_at`, or reach `total` if that is given."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    cause = models.CharField(max_length=20, choices=Cause)
    amount = DollarsField(help_text="What was lacking when notice was given")
    total = DollarsField(null=True)
    cover_at = models.DateTimeField()
    notified_at = models.DateTimeField()
    due_at = models.DateTimeField()
    is_reported_late = models.BooleanField(default=False)
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["participant", "cause"], condition=models.Q(closed_at=None), name="one_open_requirement"
            )
        ]

    @property
    def clause(self) -> str:
        return CLAUSES.get(self.cause, "3.3.18")


class Round(models.Model):
    """When the timetable last did a recurring piece of prudential work."""

    name = models.CharField(primary_key=True, max_length=20)
    done_at = models.DateTimeField()
