from django.db import models

from apps.core.records import AppendOnly, DollarsField
from apps.registration.models import Participant
from apps.settlements.rules.lines import Account


class Posting(AppendOnly):
    """Entries that sum to zero. `key` names what caused them, so that nothing is posted twice."""

    key = models.CharField(max_length=120, unique=True)
    market = models.CharField(max_length=3, default="NEM")
    description = models.CharField(max_length=300)
    link = models.CharField(max_length=200, blank=True)
    posted_at = models.DateTimeField(db_index=True)


class Entry(AppendOnly):
    posting = models.ForeignKey(Posting, on_delete=models.PROTECT, related_name="entries")
    account = models.CharField(max_length=30)
    participant = models.ForeignKey(Participant, null=True, on_delete=models.PROTECT, related_name="+")
    amount = DollarsField()

    @property
    def account_label(self) -> str:
        return Account(self.account).label
