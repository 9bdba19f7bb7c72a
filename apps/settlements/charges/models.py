import msgspec
from django.db import models

from apps.settlements.rules.charges import Charge


class PostedCharge(models.Model):
    """One version of a charge, for the intervals from `start_at` until `end_at`."""

    key = models.CharField(max_length=120)
    version = models.PositiveIntegerField()
    is_current = models.BooleanField(default=True)
    start_at = models.DateTimeField()
    end_at = models.DateTimeField(db_index=True)
    terms = models.JSONField()
    posted_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["key", "version"], name="one_charge_per_version"),
            models.UniqueConstraint(fields=["key"], condition=models.Q(is_current=True), name="one_current_charge"),
        ]

    @property
    def charge(self) -> Charge:
        return msgspec.convert(self.terms, Charge)
