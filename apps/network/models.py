from django.db import models

from apps.core.dated import Dated, one_version_at_a_time
from apps.core.records import Numbered
from apps.network.rules.factors import PointKind


class Region(models.Model):
    id = models.CharField(primary_key=True, max_length=20)
    name = models.CharField(max_length=100)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.id


class Interconnector(models.Model):
    """Flow is positive from `from_region` to `to_region`. One that is not regulated bids (NER 3.8.6A)."""

    id = models.CharField(primary_key=True, max_length=20)
    name = models.CharField(max_length=100)
    from_region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    to_region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="+")
    regulated = models.BooleanField(default=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(from_region=models.F("to_region")),
                name="interconnector_joins_two_regions",
            )
        ]

    def __str__(self) -> str:
        return self.id


class InterconnectorRating(Dated):
    """An interconnector's limits and its loss factor equation; see `rules.losses.LossEquation`."""

    interconnector = models.ForeignKey(Interconnector, on_delete=models.PROTECT, related_name="ratings")
    min_mw = models.FloatField()
    max_mw = models.FloatField()
    loss_equation = models.JSONField()

    class Meta:
        constraints = one_version_at_a_time("interconnector_rating", "interconnector")


class ConnectionPoint(models.Model):
    """A distribution point is `assigned_to` a transmission point or a virtual node (NER 3.6.3(c), (d))."""

    id = models.CharField(primary_key=True, max_length=20)
    region = models.ForeignKey(Region, on_delete=models.PROTECT, related_name="connection_points")
    name = models.CharField(max_length=100, blank=True, default="")
    kind = models.CharField(
        max_length=20, choices=[(kind.value, kind.label) for kind in PointKind], default=PointKind.TRANSMISSION.value
    )
    assigned_to = models.ForeignKey("self", null=True, on_delete=models.PROTECT, related_name="assigned")

    def __str__(self) -> str:
        return self.id


class NodeMembers(Dated):
    """The transmission points that a virtual node averages, each with its energy in a year (NER 3.6.2(b)(3))."""

    node = models.ForeignKey(ConnectionPoint, on_delete=models.PROTECT, related_name="members")
    weights_mwh = models.JSONField()

    class Meta:
        constraints = one_version_at_a_time("node_members", "node")


class LossFactor(Dated):
    """A point's intra-regional loss factors (NER 3.6.2) and distribution loss factor (3.6.3).

    `generation` and `load` differ only where the point has dual factors. A version that is `inherited` was not
    entered, but follows from a node's members or from the point to which this one is assigned.
    """

    connection_point = models.ForeignKey(ConnectionPoint, on_delete=models.PROTECT, related_name="loss_factors")
    generation = models.DecimalField(max_digits=8, decimal_places=6)
    load = models.DecimalField(max_digits=8, decimal_places=6)
    distribution = models.DecimalField(max_digits=8, decimal_places=6, default=1)
    inherited = models.BooleanField(default=False)

    class Meta:
        constraints = [
            *one_version_at_a_time("loss_factor", "connection_point"),
            models.CheckConstraint(
                condition=models.Q(generation__gt=0, load__gt=0, distribution__gt=0),
                name="loss_factors_positive",
            ),
        ]


class Outage(Numbered):
    """Equipment out of service from `start_at` until `end_at`, or until further notice."""

    equipment = models.CharField(max_length=200)
    provider = models.CharField(max_length=20, blank=True, default="", help_text="The participant that entered it")
    reason = models.CharField(max_length=500)
    start_at = models.DateTimeField(db_index=True)
    end_at = models.DateTimeField(null=True)
    cancelled_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(end_at=None) | models.Q(end_at__gt=models.F("start_at")),
                name="outage_ends_after_start",
            )
        ]

    def __str__(self) -> str:
        return f"Outage {self.pk}: {self.equipment}"
