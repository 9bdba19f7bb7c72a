from django.db import models

from apps.core.records import AppendOnly
from apps.core.trail import signing


class Seal(AppendOnly):
    """Vouches for a stretch of entries, and for the seal before. One with no entries records a pruning or a new key."""

    number = models.PositiveBigIntegerField(primary_key=True)
    sealed_on_wall_at = models.DateTimeField()
    previous = models.CharField(max_length=64, blank=True, help_text="The digest of the seal before")
    trusts_previous = models.BooleanField(help_text="Whether that seal's signature held when this one was made")
    id_ranges = models.JSONField(help_text="Its entries, as pairs of first and last id")
    entries_digest = models.CharField(max_length=64)
    doubted_ids = models.JSONField(help_text="Those whose signatures did not hold when it was made")
    latest_at = models.DateTimeField(null=True, help_text="The latest market time of its entries")
    highest_id = models.PositiveBigIntegerField(help_text="Of any entry sealed so far")
    signing_has_begun = models.BooleanField(help_text="Whether any entry sealed so far was signed")
    kept_from = models.PositiveBigIntegerField(help_text="The first seal that has not been pruned")
    pruned_before_at = models.DateTimeField(null=True, help_text="No entry from this market time on has been pruned")
    signature = models.CharField(max_length=64)

    @property
    def digest(self) -> str:
        """Stored seals must hold in every later release, so this list never changes."""
        chain = [self.number, self.sealed_on_wall_at, self.previous, self.trusts_previous]
        stretch = [self.id_ranges, self.entries_digest, self.doubted_ids, self.latest_at]
        so_far = [self.highest_id, self.signing_has_begun, self.kept_from, self.pruned_before_at]
        return signing.digest_of(["seal", *chain, *stretch, *so_far])

    @property
    def as_head(self) -> str:
        """What to note outside the database."""
        return f"{self.number}:{self.digest}"

    @property
    def as_witness(self) -> str:
        return signing.witness_of(self.number, self.digest)

    @property
    def is_genuine(self) -> bool:
        return signing.is_genuine(self.signature, self.digest)

    @property
    def entry_ids(self) -> list[int]:
        return [entry_id for first, last in self.id_ranges for entry_id in range(first, last + 1)]


class SkippedId(models.Model):
    """An id that sealing passed over. On PostgreSQL its transaction may yet commit, or may have been rolled back."""

    entry_id = models.PositiveBigIntegerField(primary_key=True)
    skipped_on_wall_at = models.DateTimeField()
