"""Rows read out of each run's packed result, and their totals by trading day. All can be made again.

They are stored at once, but are confidential until their day ends. A `subject` is a constraint, which may be an
automatic one that is not on the register, or a connection point.
"""

from django.db import models


class Progress(models.Model):
    """The one row holds the last run that has been read."""

    last_run_id = models.BigIntegerField()


class IntervalRow(models.Model):
    subject = models.CharField(max_length=100)
    interval_end_at = models.DateTimeField()

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["subject", "interval_end_at"], name="one_%(class)s")]
        indexes = [models.Index(fields=["interval_end_at", "subject"], name="%(class)s_time")]


class DayRow(models.Model):
    subject = models.CharField(max_length=100)
    trading_date = models.DateField(db_index=True)

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint(fields=["subject", "trading_date"], name="one_%(class)s")]


class ConstraintInterval(IntervalRow):
    lhs = models.FloatField()
    rhs = models.FloatField()
    marginal_value = models.FloatField()
    violation_mw = models.FloatField()

    class Meta(IntervalRow.Meta):
        indexes = [
            *IntervalRow.Meta.indexes,
            models.Index(fields=["interval_end_at"], condition=models.Q(violation_mw__gt=0), name="violated_intervals"),
        ]


class ConstraintDay(DayRow):
    intervals = models.PositiveIntegerField()
    binding_intervals = models.PositiveIntegerField()
    violated_intervals = models.PositiveIntegerField()
    lhs_sum = models.FloatField()
    rhs_sum = models.FloatField()
    marginal_sum = models.FloatField()
    largest_marginal = models.FloatField()
    largest_violation_mw = models.FloatField()


class MispricedInterval(IntervalRow):
    amount = models.FloatField()


class MispricedDay(DayRow):
    positive_intervals = models.PositiveIntegerField()
    positive_sum = models.FloatField()
    negative_intervals = models.PositiveIntegerField()
    negative_sum = models.FloatField()


class ViolatedLimit(models.Model):
    interval_end_at = models.DateTimeField(db_index=True)
    kind = models.CharField(max_length=40)
    subject = models.CharField(max_length=100)
    service = models.CharField(max_length=20)
    mw = models.FloatField()
