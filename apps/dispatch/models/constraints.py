from datetime import datetime

from django.db import models
from django.db.models import F, Q

from apps.core.dated import Dated
from apps.dispatch.models.runs import DispatchRun
from apps.network.models import Outage, Region
from apps.registration.models import Participant


class Revisable(Dated):
    """A period that may be replaced or revoked before it starts. It then stays on record, with no length."""

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=Q(valid_to_at=None) | Q(valid_to_at__gte=F("valid_from_at")),
                name="%(class)s_does_not_end_before_start",
            )
        ]

    @property
    def never_applied(self) -> bool:
        return self.valid_to_at == self.valid_from_at


class Constraint(models.Model):
    """A network limit or an FCAS requirement. It applies while a set that holds it is invoked."""

    id = models.CharField(primary_key=True, max_length=60)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id


class ConstraintVersion(Revisable):
    """See `rules.constraints.Definition`."""

    constraint = models.ForeignKey(Constraint, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField(default=1)
    description = models.TextField()
    equation = models.TextField(default="")
    penalty_factor = models.FloatField()
    fallback_rhs = models.FloatField(null=True)

    class Meta(Revisable.Meta):
        constraints = [
            *Revisable.Meta.constraints,
            models.UniqueConstraint(fields=["constraint", "number"], name="one_constraint_version_per_number"),
        ]


class ConstraintSet(models.Model):
    """Constraints that are invoked together."""

    id = models.CharField(primary_key=True, max_length=60)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id


class ConstraintSetVersion(Revisable):
    constraint_set = models.ForeignKey(ConstraintSet, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    description = models.TextField()
    constraints = models.ManyToManyField(Constraint, related_name="set_versions")

    class Meta(Revisable.Meta):
        constraints = [
            *Revisable.Meta.constraints,
            models.UniqueConstraint(fields=["constraint_set", "number"], name="one_set_version_per_number"),
        ]

    @property
    def member_ids(self) -> list[str]:
        return [constraint.id for constraint in self.constraints.all()]


class Invocation(Revisable):
    """A set applies to the intervals that start within this period, and within its outage if it has one."""

    constraint_set = models.ForeignKey(ConstraintSet, on_delete=models.PROTECT, related_name="invocations")
    outage = models.ForeignKey(Outage, null=True, on_delete=models.PROTECT, related_name="invocations")
    reason = models.CharField(max_length=500, blank=True)

    @property
    def start_at(self) -> datetime:
        """When the set starts to apply, allowing for its outage."""
        return max(self.valid_from_at, self.outage.start_at) if self.outage else self.valid_from_at

    @property
    def end_at(self) -> datetime | None:
        """When it stops. That is `start_at` if it never applies."""
        if self.outage and self.outage.cancelled_at:
            return self.start_at
        ends = [end for end in (self.valid_to_at, self.outage.end_at if self.outage else None) if end]
        return max(min(ends), self.start_at) if ends else None


class EquipmentTie(models.Model):
    """A set that is invoked for each outage of a provider's equipment."""

    provider = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    equipment = models.CharField(max_length=200)
    constraint_set = models.ForeignKey(ConstraintSet, on_delete=models.PROTECT, related_name="+")


class ResidueTally(models.Model):
    """A run's step in a spell of negative residue; see `rules.residues.Tally`. Amounts are dollars."""

    run = models.ForeignKey(DispatchRun, on_delete=models.PROTECT, related_name="residue_tallies", db_index=False)
    from_region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    to_region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+", db_index=False)
    interval_end_at = models.DateTimeField(db_index=True)
    flow_mw = models.FloatField()
    residue = models.DecimalField(max_digits=15, decimal_places=2)
    accumulated = models.DecimalField(max_digits=15, decimal_places=2)
    quiet_intervals = models.PositiveSmallIntegerField()
    limit_mw = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "from_region", "to_region"], name="one_residue_tally")]
