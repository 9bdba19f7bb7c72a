"""Searching lists by the words in them."""

from typing import Any

import django_filters
from django.db.models import Q, QuerySet

LONGEST_SEARCH = 100


class WordsFilter(django_filters.CharFilter):
    """Keeps the rows that have every word, in any letter case, in one or another of the fields."""

    def __init__(self, *fields: str) -> None:
        super().__init__(label="Search", max_length=LONGEST_SEARCH)
        self.searched = fields

    def filter(self, rows: QuerySet[Any], text: str | None) -> QuerySet[Any]:
        for word in (text or "").split():
            rows = rows.filter(Q(*((f"{field}__icontains", word) for field in self.searched), _connector=Q.OR))
        return rows
