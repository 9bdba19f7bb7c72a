from functools import cached_property

import msgspec
from django.db import models

from apps.core.models import User
from apps.pasa.rules.reliability.offers import Offer
from apps.registration.models import Participant, Unit


class OfferVersion(models.Model):
    """The whole of a unit's medium-term offer after a submission. It is confidential to its participant."""

    unit = models.ForeignKey(Unit, on_delete=models.PROTECT, related_name="+")
    participant = models.ForeignKey(Participant, on_delete=models.PROTECT, related_name="+")
    number = models.PositiveIntegerField()
    content = models.JSONField()
    reason = models.CharField(max_length=500, blank=True)
    submitted_at = models.DateTimeField()
    submitted_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["unit", "participant", "number"], name="one_offer_per_number")]

    @cached_property
    def offer(self) -> Offer:
        return msgspec.convert(self.content, Offer)
