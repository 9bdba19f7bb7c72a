import django_filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from apps.bulletin.documents.models import Category, Document, DocumentVersion
from apps.core.notices.search import WordsFilter


class DocumentFilters(django_filters.FilterSet):
    q = WordsFilter("title", "text", "clause", "attachment__name")
    category = django_filters.ChoiceFilter(choices=Category.choices, label="Category")
    clause = django_filters.CharFilter(lookup_expr="istartswith", label="Clause", max_length=40)


def versions() -> QuerySet[DocumentVersion]:
    """The newest first."""
    return DocumentVersion.objects.select_related("attachment").defer("attachment__content").order_by("-id")


def current_versions() -> QuerySet[DocumentVersion]:
    return versions().filter(is_current=True)


def versions_of(document_id: int) -> QuerySet[DocumentVersion]:
    """The document is found first: an id too large for the database is then unknown, and not an error."""
    return versions().filter(document=get_object_or_404(Document, pk=document_id))


def current_version(document_id: int) -> DocumentVersion:
    return get_object_or_404(versions_of(document_id), is_current=True)
