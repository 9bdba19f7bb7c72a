import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics

from apps.core.access import allow, anyone
from apps.core.api.filters import MarketTimeFilter
from apps.core.models import NoticeKind
from apps.core.notices import selectors
from apps.core.notices.search import WordsFilter
from apps.core.notices.serializers import NoticeSerializer


class NoticeFilters(django_filters.FilterSet):
    q = WordsFilter("title", "body")
    kind = django_filters.ChoiceFilter(choices=NoticeKind.choices, label="Kind")
    region = django_filters.CharFilter(lookup_expr="iexact", label="Region")
    since = MarketTimeFilter("issued_at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("issued_at", lookup_expr="lte", label="To")


@allow(anyone)
@extend_schema(tags=["market data"])
class Notices(generics.ListAPIView):
    """Market notices, newest first. One that updates or cancels another gives its number in `refers_to`."""

    queryset = selectors.notices()
    serializer_class = NoticeSerializer
    filterset_class = NoticeFilters


@allow(anyone)
@extend_schema(tags=["market data"])
class OneNotice(generics.RetrieveAPIView):
    queryset = selectors.notices()
    serializer_class = NoticeSerializer
    lookup_field = "number"
