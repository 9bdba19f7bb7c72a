from django.db import models

from apps.core.dated import Dated, one_version_at_a_time
from apps.dispatch.engine.inputs import Sense


class Constraint(models.Model):
    """A network limit or an FCAS requirement. It applies while a set that holds it is invoked."""

    id = models.CharField(primary_key=True, max_length=60)

    def __str__(self) -> str:
        return self.id


class ConstraintVersion(Dated):
    """The terms are lists of `engine.inputs.Term`. The penalty is in multiples of the price cap."""

    constraint = models.ForeignKey(Constraint, on_delete=models.PROTECT, related_name="versions")
    description = models.TextField()
    unit_terms = models.JSONField(default=list)
    interconnector_terms = models.JSONField(default=list)
    region_terms = models.JSONField(default=list)
    sense = models.CharField(max_length=2, choices=[(sense.value, sense.value) for sense in Sense])
    rhs = models.FloatField()
    penalty_factor = models.FloatField()

    class Meta:
        constraints = one_version_at_a_time("constraint_version", "constraint")


class ConstraintSet(models.Model):
    id = models.CharField(primary_key=True, max_length=60)
    description = models.TextField()
    constraints = models.ManyToManyField(Constraint, related_name="sets")

    def __str__(self) -> str:
        return self.id


class Invocation(Dated):
    """A period in which a set applies. It covers the intervals that start within it."""

    constraint_set = models.ForeignKey(ConstraintSet, on_delete=models.PROTECT, related_name="invocations")
