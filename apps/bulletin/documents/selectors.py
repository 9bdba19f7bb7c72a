import django_filters
from django.db.models import QuerySet

from apps.bulletin.documents.models import Category, DocumentVersion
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
