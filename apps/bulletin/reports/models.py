from urllib.parse import quote

from django.db import models

from apps.bulletin.rules.reports import catalogue
from apps.bulletin.rules.reports.catalogue import Kind
from apps.bulletin.rules.reports.sources import Sources
from apps.core.frozen import unpack


class Publication(models.Model):
    """A published file, held as exactly what it is made from. Its bytes are made when first asked for.

    An archive keeps its name when a price is revised or its month grows, so it gets a new edition, and the old
    one `is_superseded`.
    """

    kind = models.CharField(max_length=20, choices=[(kind.value, kind.value) for kind in Kind])
    is_archive = models.BooleanField(default=False)
    name = models.CharField(max_length=100)
    is_superseded = models.BooleanField(default=False)
    subject = models.CharField(max_length=30, blank=True, help_text="A monthly file's table or region")
    subject_at = models.DateTimeField(help_text="Its interval's end, its run's time, or the start of its day or month")
    until_at = models.DateTimeField(null=True, help_text="The end of the last interval that a day or month covers")
    source = models.BigIntegerField(default=0, help_text="Its run or notice; for a daily archive, its first file's")
    revision = models.BigIntegerField(default=0, help_text="The last price revision that it takes in")
    packed_sources = models.BinaryField(null=True)
    due_at = models.DateTimeField()
    published_at = models.DateTimeField()
    was_late = models.BooleanField(default=False)
    size_bytes = models.BigIntegerField(null=True)
    sha256 = models.CharField(max_length=64, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["name"], condition=models.Q(is_superseded=False), name="one_file_per_name")
        ]
        indexes = [
            models.Index(fields=["kind", "subject_at"]),
            models.Index(fields=["kind", "source"]),
            models.Index(fields=["kind", "subject_at"], condition=models.Q(is_archive=True), name="archives"),
            models.Index(fields=["revision"], condition=models.Q(revision__gt=0), name="revised_files"),
            models.Index(fields=["id"], condition=models.Q(was_late=True), name="late_files"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def folder(self) -> str:
        return catalogue.folder_of(Kind(self.kind), self.is_archive, self.subject_at)

    @property
    def url(self) -> str:
        return self.folder + quote(self.name) + (f"?edition={self.pk}" if self.is_superseded else "")

    @property
    def clause(self) -> str:
        return "3.13.8" if self.is_archive else catalogue.REPORTS[Kind(self.kind)].clause

    @property
    def sources(self) -> Sources:
        return unpack(self.packed_sources, Sources) if self.packed_sources else Sources()
