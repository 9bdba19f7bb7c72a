from django.db import models

from apps.core.models import User


class Category(models.TextChoices):
    PROCEDURE = "procedure"
    GUIDELINE = "guideline"
    METHODOLOGY = "methodology"
    CONSULTATION = "consultation"
    REPORT = "report"
    MONITORING = "monitoring", "Monitoring report"
    AUDIT = "audit", "Audit report"


class Document(models.Model):
    """What a document's versions have in common. An app that publishes one finds it again by its `key`."""

    key = models.CharField(max_length=100, null=True, unique=True)


class Attachment(models.Model):
    """A file exactly as it was given. Lists leave `content` unread."""

    name = models.CharField(max_length=200)
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()


class DocumentVersion(models.Model):
    """Public from `published_at`, and never changed or removed."""

    document = models.ForeignKey(Document, on_delete=models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    is_current = models.BooleanField(default=True)
    title = models.CharField(max_length=200)
    category = models.CharField(max_length=20, choices=Category)
    clause = models.CharField(max_length=40, blank=True, help_text="The rule that calls for it")
    text = models.TextField(blank=True)
    attachment = models.ForeignKey(Attachment, null=True, on_delete=models.PROTECT, related_name="+")
    change = models.CharField(max_length=500, blank=True, help_text="What differs from the version before")
    published_at = models.DateTimeField()
    published_by = models.ForeignKey(User, null=True, on_delete=models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["document", "number"], name="one_document_version_per_number"),
            models.UniqueConstraint(
                fields=["document"], condition=models.Q(is_current=True), name="one_current_document_version"
            ),
        ]
