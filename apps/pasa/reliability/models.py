from functools import cached_property

from django.db import models

from apps.core.frozen import unpack
from apps.core.models import User
from apps.pasa.rules.reliability.findings import Findings, Kind, Scenario
from apps.registration.models import Participant


class Study(models.Model):
    """A run of the Monte Carlo. The timetable's has a `due_at`; one that failed has an `error` and no findings."""

    kind = models.CharField(max_length=20, choices=[(kind.value, kind.title_text) for kind in Kind])
    due_at = models.DateTimeField(null=True)
    run_at = models.DateTimeField()
    run_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")
    seed = models.PositiveIntegerField()
    samples = models.PositiveIntegerField(default=100)
    finished_at = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)
    packed_findings = models.BinaryField(null=True)
    software_version = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["kind", "due_at"], name="one_study_per_due_time")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"

    @cached_property
    def findings(self) -> Findings | None:
        return unpack(self.packed_findings, Findings) if self.packed_findings else None

    @property
    def status(self) -> str:
        if self.finished_at is None:
            return "waiting"
        if self.error:
            return "failed"
        return "published" if self.published_at else "draft"


class EnergyLimitation(models.Model):
    """A version of a limit that some units share in a scenario: a GELF and its parameters (NER 3.7C(g), (h)).

    `monthly_mwh` maps months, written like "2025-03", to the most that the units can produce. With none, the
    limit is withdrawn.
    """

    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    name = models.CharField(max_length=100)
    scenario = models.CharField(max_length=20, choices=[(item.value, item.label) for item in Scenario])
    duids = models.JSONField()
    monthly_mwh = models.JSONField()
    submitted_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]

    @property
    def months(self) -> list[str]:
        return sorted(self.monthly_mwh)

    @property
    def amounts_mwh(self) -> list[float]:
        """The least first."""
        return sorted(self.monthly_mwh.values())
