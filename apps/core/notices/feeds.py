"""Atom feeds."""

import re
from datetime import datetime
from typing import Any

from django.contrib.syndication.views import Feed
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse, reverse_lazy
from django.utils.feedgenerator import Atom1Feed
from django.utils.html import linebreaks
from django.utils.text import Truncator

from apps.core.errors import Invalid, Problem
from apps.core.models import Notice
from apps.core.notices import selectors
from apps.core.notices.api import NoticeFilters

ENTRIES = 50
LONGEST_SUMMARY = 20_000
NOT_ALLOWED_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class ListFeed(Feed):
    """The newest rows of a list, under the list's own filters. Users' text stays text."""

    feed_type = Atom1Feed
    author_name = "nemweb"
    filters: Any

    def rows(self) -> QuerySet[Any]:
        raise NotImplementedError

    def text_of(self, item: Any) -> str:
        raise NotImplementedError

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> list[Any]:
        filters = self.filters(request.GET, self.rows())
        if not filters.is_valid():
            raise Invalid([Problem(field, errors[0]) for field, errors in filters.errors.items()])
        return list(filters.qs[:ENTRIES])

    def items(self, found: list[Any]) -> list[Any]:
        return found

    def item_title(self, item: Any) -> str:
        return NOT_ALLOWED_IN_XML.sub(" ", item.title)

    def item_description(self, item: Any) -> str:
        """Readers take a summary as HTML."""
        text = Truncator(self.text_of(item)).chars(LONGEST_SUMMARY)
        return linebreaks(NOT_ALLOWED_IN_XML.sub(" ", text), autoescape=True)

    def item_pubdate(self, item: Any) -> datetime:
        return self.item_updateddate(item)

    def item_updateddate(self, item: Any) -> datetime:
        raise NotImplementedError


class NoticeFeed(ListFeed):
    title = "nemweb market notices"
    link = reverse_lazy("notices")
    filters = NoticeFilters

    def rows(self) -> QuerySet[Notice]:
        return selectors.notices()

    def text_of(self, item: Notice) -> str:
        return item.body

    def item_link(self, item: Notice) -> str:
        return reverse("notice", args=[item.number])

    def item_updateddate(self, item: Notice) -> datetime:
        return item.issued_at

    def item_categories(self, item: Notice) -> list[str]:
        return [item.kind]
