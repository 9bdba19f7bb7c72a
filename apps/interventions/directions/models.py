from django.db import models

from apps.core.models import Notice, User
from apps.core.products import Service
from apps.core.records import Numbered
from apps.dispatch.engine.inputs import Sense
from apps.dispatch.intervention.models import Measure
from apps.network.models import Region
from apps.registration.models import Participant, Unit

OTHER = "OTHER"
SERVICE_LABELS = {service.value: service.label for service in Service} | {OTHER: "Another service"}
SENSE_LABELS = {Sense.AT_LEAST.value: "at least", Sense.AT_MOST.value: "at most", Sense.EQUAL.value: "exactly"}


class EventKind(models.TextChoices):
    DIRECTION = "direction"
    RESERVE = "reserve"


class Need(models.TextChoices):
    RELIABILITY = "reliability", "Lack of reserve"
    SECURITY = "security", "Power system security"


class Event(Numbered):
    """An intervention, from when it is foreseen. Until a measure is taken, `start_at` is when the need is expected.

    `end_at` is null while it is open. If it ended with nothing done, it equals `start_at`.
    """

    kind = models.CharField(max_length=12, choices=EventKind)
    need = models.CharField(max_length=12, choices=Need)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    reason = models.TextField()
    opened_at = models.DateTimeField()
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(null=True, db_index=True)
    has_intervened = models.BooleanField(default=False)
    latest_at = models.DateTimeField(null=True, help_text="The latest time to intervene (NER 4.8.5A)")
    passes_test = models.BooleanField(null=True, help_text="The regional reference node test (NER 3.9.3(d))")
    test_reason = models.TextField(blank=True)
    notice = models.ForeignKey(Notice, null=True, on_delete=models.PROTECT, related_name="+")
    remind_at = models.DateTimeField(null=True, db_index=True, help_text="When the timetable next looks at it")

    def __str__(self) -> str:
        return f"Intervention {self.pk} in {self.region_id}"

    @property
    def standing(self) -> str:
        if self.end_at:
            return "ended" if self.has_intervened else "withdrawn"
        return "intervening" if self.has_intervened else "foreseen"


class Direction(Numbered):
    """A direction as it now stands (NER 4.8.9). Its steps and its event's measures hold what it was before."""

    event = models.ForeignKey(Event, on_delete=models.PROTECT, related_name="directions")
    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    service = models.CharField(max_length=12, help_text="ENERGY, an FCAS service, or OTHER")
    other_service = models.CharField(max_length=200, blank=True, help_text="What OTHER is, such as system strength")
    sense = models.CharField(max_length=2, default=Sense.AT_LEAST.value, help_text=">=, <= or =")
    mw = models.FloatField()
    start_at = models.DateTimeField()
    end_at = models.DateTimeField()
    measure = models.ForeignKey(Measure, null=True, on_delete=models.PROTECT, related_name="+")
    issued_at = models.DateTimeField()
    acknowledged_at = models.DateTimeField(null=True, help_text="Cleared by a variation")
    cancelled_at = models.DateTimeField(null=True)

    @property
    def service_label(self) -> str:
        return self.other_service or SERVICE_LABELS[self.service]

    @property
    def held_service(self) -> Service:
        """Another service, such as system strength, is given by keeping the unit at a level of output."""
        return Service.ENERGY if self.service == OTHER else Service(self.service)

    @property
    def level(self) -> str:
        return f"{SENSE_LABELS[self.sense]} {self.mw:g} MW"


class Act(models.TextChoices):
    OPENED = "opened"
    LATEST_TIME = "latest_time", "Latest time set"
    TESTED = "tested", "Node test recorded"
    DIRECTED = "directed"
    VARIED = "varied"
    CANCELLED = "cancelled"
    ACKNOWLEDGED = "acknowledged"
    UNABLE = "unable", "Unable to comply"
    ENDED = "ended"
    REPORTED = "reported"


class EventStep(models.Model):
    """An entry in an event's log. One about a direction is confidential to its participant until the report."""

    event = models.ForeignKey(Event, on_delete=models.PROTECT, related_name="steps")
    direction = models.ForeignKey(Direction, null=True, on_delete=models.PROTECT, related_name="steps")
    act = models.CharField(max_length=12, choices=Act)
    text = models.TextField()
    at = models.DateTimeField()
    by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["pk"]


class EventReport(models.Model):
    """The report of NER 3.13.6A(a). `sections` holds the text of each paragraph. Once published it does not change."""

    event = models.OneToOneField(Event, primary_key=True, on_delete=models.PROTECT, related_name="report")
    sections = models.JSONField()
    published_at = models.DateTimeField(null=True)
