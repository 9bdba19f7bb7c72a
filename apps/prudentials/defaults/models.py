from django.db import models
from django.db.models import Q
from django.urls import reverse

from apps.core.models import Notice, User
from apps.core.records import AppendOnly, DollarsField, Numbered
from apps.prudentials.rules.defaults.calls import Provided
from apps.prudentials.rules.defaults.grounds import Ground
from apps.prudentials.rules.defaults.procedure import Act
from apps.registration.models import Participant
from apps.settlements.amounts.models import SettledDay


class LimitCheck(models.Model):
    """A business morning on which outstandings were compared with trading limits."""

    date = models.DateField(unique=True)
    checked_at = models.DateTimeField()


class CallStatus(models.TextChoices):
    OPEN = "open"
    MET = "met"
    UNMET = "unmet"
    CANCELLED = "cancelled"


class CallNotice(Numbered):
    """The figures are those at issue (NER 3.3.11). `provided_…` are set when it is met, missed or cancelled."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    due_at = models.DateTimeField()
    outstandings = DollarsField()
    trading_limit = DollarsField()
    credit_limit = DollarsField()
    typical_accrual = DollarsField()
    invoiced_amount = DollarsField()
    call_amount = DollarsField()
    support_before = DollarsField(help_text="Credit support at issue, with drawings added back")
    deposits_before = DollarsField(help_text="All that had been deposited by the time of issue")
    reallocations_before = models.JSONField(default=list, help_text="The numbers of those registered by then")
    status = models.CharField(max_length=10, choices=CallStatus, default=CallStatus.OPEN, db_index=True)
    closed_at = models.DateTimeField(null=True)
    cancellation_reason = models.TextField(blank=True)
    provided_credit_support = DollarsField(default=0)
    provided_deposits = DollarsField(default=0)
    provided_reallocations = DollarsField(default=0)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["participant"], condition=Q(status="open"), name="one_open_call")
        ]

    def __str__(self) -> str:
        return f"Call notice {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("call-notice", args=[self.pk])

    @property
    def provided_at_close(self) -> Provided:
        return Provided(self.provided_credit_support, self.provided_deposits, self.provided_reallocations)


class InterimLine(AppendOnly):
    """A day of a call notice's interim statement, before GST. A positive amount is paid to the participant."""

    call = models.ForeignKey(CallNotice, on_delete=models.PROTECT, related_name="interim_lines")
    settled_day = models.ForeignKey(SettledDay, on_delete=models.PROTECT, related_name="+")
    day = models.DateField()
    amount = DollarsField()

    class Meta:
        ordering = ["day"]


class DefaultCase(Numbered):
    """A participant's defaults, from the first until all are remedied and any suspension is lifted."""

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    opened_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["participant"], condition=Q(closed_at=None), name="one_open_default_case")
        ]

    def __str__(self) -> str:
        return f"Default case {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("default-case", args=[self.pk])


class DefaultEvent(models.Model):
    """`key` names the fact behind an event that the timetable found, so that it is raised once."""

    case = models.ForeignKey(DefaultCase, on_delete=models.PROTECT, related_name="events")
    key = models.CharField(max_length=120, blank=True)
    ground = models.CharField(max_length=40, choices=[(ground.value, ground.label) for ground in Ground])
    detail = models.TextField()
    amount = DollarsField(null=True)
    call = models.ForeignKey(CallNotice, null=True, on_delete=models.PROTECT, related_name="default_events")
    external_administration = models.BooleanField(default=False)
    occurred_at = models.DateTimeField()
    deadline_at = models.DateTimeField(null=True, help_text="Set by a default notice, and moved by an extension")
    deadline_alerted = models.BooleanField(default=False)
    will_not_remedy = models.BooleanField(default=False)
    remedied_at = models.DateTimeField(null=True, db_index=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["key"], condition=Q(remedied_at=None) & ~Q(key=""), name="one_event_a_fact")
        ]

    def __str__(self) -> str:
        return f"{self.get_ground_display()} (NER {self.clause})"

    @property
    def clause(self) -> str:
        return Ground(self.ground).clause


class CaseStep(AppendOnly):
    """One entry in a case's timeline. `text` is the notice as given. With no `actor` it is the timetable's."""

    case = models.ForeignKey(DefaultCase, on_delete=models.PROTECT, related_name="steps")
    at = models.DateTimeField()
    actor = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    act = models.CharField(max_length=20, choices=[(act.value, act.label) for act in Act])
    text = models.TextField()
    categories = models.JSONField(default=list, help_text="Those suspended or spared")
    public_notice = models.ForeignKey(Notice, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
