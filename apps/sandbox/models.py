from functools import cached_property

from django.db import models
from django.urls import reverse

from apps.registration.models import Participant
from apps.sandbox.rules.scenarios.scripts import stored_step
from apps.sandbox.rules.scenarios.steps import Step


class Demo(models.Model):
    """Marks the market as the demo, and holds how far its simulation has got."""

    seed = models.BigIntegerField()
    measured_to_at = models.DateTimeField(null=True, help_text="The last interval that has its telemetry")
    forecast_to_at = models.DateTimeField(null=True, help_text="The last interval that has forecasts")
    bid_to_at = models.DateTimeField(null=True, help_text="The last interval that the bidders have seen")
    outages_planned_to_date = models.DateField(null=True)
    forecast_basis = models.BigIntegerField(default=0, help_text="A checksum of the spells that the forecasts knew of")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_demo")]


class ImportedRun(models.Model):
    """How far an imported market has been supplied."""

    fed_to_at = models.DateTimeField(null=True, help_text="The last interval that has its telemetry")
    forecast_to_at = models.DateTimeField(null=True, help_text="The last interval that has forecasts")
    actuals = models.BinaryField(null=True, help_text="Real demand, wind and sun up to then, which no user sees")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_imported_run")]


class MeterRound(models.Model):
    """How far a sandbox's meters have been read."""

    read_to_date = models.DateField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_meter_round")]


class WemRound(models.Model):
    """The last half hour that the demo's WEM has been through."""

    done_to_at = models.DateTimeField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_wem_round")]


class OwnScenario(models.Model):
    """A scenario that a teacher wrote."""

    name = models.CharField(primary_key=True, max_length=40)
    text = models.TextField()


class ScenarioRun(models.Model):
    """One playing of a scenario, with the text as it then was. Only one is under way at a time."""

    name = models.CharField(max_length=40)
    text = models.TextField()
    takes_operator_steps = models.BooleanField()
    opened_at = models.DateTimeField()
    held_at = models.DateTimeField(null=True, help_text="When it last paused the clock for a person to act")
    ended_at = models.DateTimeField(null=True)
    is_under_way = models.BooleanField(default=True)
    was_stopped = models.BooleanField(default=False)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["is_under_way"], condition=models.Q(is_under_way=True), name="one_scenario_under_way"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("scenario-run", args=[self.pk])


class Progress(models.TextChoices):
    WAITING = "waiting"
    DONE = "done"
    LEFT = "left", "Left to you"
    REFUSED = "refused"
    CANCELLED = "cancelled"


class RunStep(models.Model):
    """A step of a run. It has no `due_at` until the jump before it has landed, which is that jump's `until_at`."""

    run = models.ForeignKey(ScenarioRun, on_delete=models.CASCADE, related_name="steps")
    number = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=30)
    facts = models.JSONField()
    due_at = models.DateTimeField(null=True)
    until_at = models.DateTimeField(null=True)
    progress = models.CharField(max_length=10, choices=Progress, default=Progress.WAITING)
    outcome = models.TextField(blank=True)
    link = models.CharField(max_length=200, blank=True)
    made_id = models.BigIntegerField(null=True, help_text="The outage or other record that the step made")

    class Meta:
        ordering = ["run_id", "number"]
        constraints = [models.UniqueConstraint(fields=["run", "number"], name="one_run_step")]

    @cached_property
    def step(self) -> Step:
        return stored_step(self.facts)


class Team(models.Model):
    """Students who bid for one participant's units."""

    participant = models.OneToOneField(Participant, primary_key=True, on_delete=models.PROTECT, related_name="+")
    name = models.CharField(max_length=40, unique=True)


class Leaderboard(models.Model):
    """It is public while this row exists, and counts the intervals after `from_at`."""

    from_at = models.DateTimeField()

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_leaderboard")]
