from decimal import Decimal

from django.conf import settings
from django.db import models

from apps.core.records import AppendOnly, DollarsField, Numbered
from apps.registration.models import Participant
from apps.settlements.billing.models import Statement


class DisputeStatus(models.TextChoices):
    OPEN = "open"
    WITHDRAWN = "withdrawn"
    UPHELD = "upheld"
    DISMISSED = "dismissed"


class Dispute(Numbered):
    """`week_start_date` is the week in question: the statement's own, or one whose adjustment it carries."""

    statement = models.ForeignKey(Statement, on_delete=models.PROTECT, related_name="+")
    week_start_date = models.DateField()
    clause = models.CharField(max_length=20)
    amount = DollarsField(null=True, help_text="That the disputant says is wrong")
    joined = models.ManyToManyField(Participant, related_name="+")
    status = models.CharField(max_length=10, choices=DisputeStatus, default=DisputeStatus.OPEN)
    remedy = models.CharField(max_length=20, blank=True)
    raised_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["statement", "week_start_date"], condition=models.Q(status="open"), name="one_open_dispute"
            )
        ]

    def __str__(self) -> str:
        return f"Dispute {self.pk}"

    @property
    def disputant(self) -> str:
        return self.statement.participant_id

    @property
    def is_open(self) -> bool:
        return self.status == DisputeStatus.OPEN


class Post(AppendOnly):
    """A step in a dispute's thread, which every party reads. With no `participant` it is the operator's."""

    dispute = models.ForeignKey(Dispute, on_delete=models.PROTECT, related_name="posts")
    participant = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="+")
    action = models.CharField(max_length=10)
    text = models.TextField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]


class Recalculation(AppendOnly):
    """The disputant's amount for the week, as last issued and on the data held at a time."""

    dispute = models.ForeignKey(Dispute, on_delete=models.PROTECT, related_name="recalculations")
    settled = DollarsField()
    recalculated = DollarsField()
    remedy = models.CharField(max_length=20, help_text="If the dispute is upheld")
    at = models.DateTimeField()

    @property
    def percent(self) -> Decimal | None:
        return 100 * self.recalculated / self.settled if self.settled else None
