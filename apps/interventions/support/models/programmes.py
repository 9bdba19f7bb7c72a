from django.db import models
from django.urls import reverse

from apps.core.models import Notice
from apps.core.records import Numbered
from apps.dispatch.models import Invocation
from apps.network.models import Interconnector
from apps.registration.models import Participant


class Programme(Numbered):
    """An inter-network test (NER 5.7.7). With no proponent it is the operator's own."""

    class Status(models.TextChoices):
        PROPOSED = "proposed"
        CONSULTING = "consulting"
        APPROVED = "approved"
        COMPLETED = "completed"
        CANCELLED = "cancelled"

    proponent = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    interconnector = models.ForeignKey(Interconnector, on_delete=models.PROTECT, related_name="+")
    purpose = models.TextField()
    status = models.CharField(max_length=12, choices=Status, default=Status.PROPOSED, db_index=True)
    proposed_at = models.DateTimeField()
    submissions_close_at = models.DateTimeField(null=True, help_text="Empty until the draft is public")
    approved_at = models.DateTimeField(null=True)
    cancellation = models.TextField(blank=True)
    notice = models.ForeignKey(Notice, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Inter-network test {self.pk} on {self.interconnector_id}"

    def get_absolute_url(self) -> str:
        return reverse("network-test", args=[self.pk])


class Stage(models.Model):
    """A flow to be held. One that is dropped before it starts stays on record, with no length."""

    programme = models.ForeignKey(Programme, on_delete=models.PROTECT, related_name="stages")
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    flow_mw = models.FloatField()
    measured_to_at = models.DateTimeField(null=True, help_text="How far the flow has been read; empty until scheduled")
    measured_mw = models.JSONField(default=list, help_text="At the end of each interval")
    invocation = models.ForeignKey(Invocation, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["start_at", "id"]


class Submission(models.Model):
    """A participant's comment on a draft programme (NER 5.7.7(p))."""

    programme = models.ForeignKey(Programme, on_delete=models.PROTECT, related_name="submissions")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    note = models.TextField()
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
