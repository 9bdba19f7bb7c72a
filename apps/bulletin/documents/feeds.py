from datetime import datetime

from django.db.models import QuerySet
from django.urls import reverse, reverse_lazy

from apps.bulletin.documents import selectors
from apps.bulletin.documents.models import DocumentVersion
from apps.core.notices.feeds import ListFeed


class DocumentFeed(ListFeed):
    """Each version is an entry."""

    title = "nemweb published documents"
    link = reverse_lazy("documents")
    filters = selectors.DocumentFilters

    def rows(self) -> QuerySet[DocumentVersion]:
        return selectors.versions()

    def text_of(self, item: DocumentVersion) -> str:
        version = f"Version {item.number}. {item.change}" if item.number > 1 else ""
        file = f"File: {item.attachment.name}" if item.attachment else ""
        return "\n\n".join(filter(None, [version, file, item.text]))

    def item_link(self, item: DocumentVersion) -> str:
        return reverse("document-version", args=[item.document_id, item.number])

    def item_updateddate(self, item: DocumentVersion) -> datetime:
        return item.published_at

    def item_categories(self, item: DocumentVersion) -> list[str]:
        return [item.category]
