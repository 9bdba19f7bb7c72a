import django_filters
from django import forms
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.reports import selectors, timetable
from apps.bulletin.reports.models import Publication
from apps.bulletin.rules.reports.catalogue import REPORTS, Kind
from apps.core import clock
from apps.core.access import allow, anyone, operators
from apps.core.api.filters import MarketTimeFilter

YES_OR_NO = [("", "Any"), ("true", "Yes"), ("false", "No")]
KIND_LABELS = {kind: report.title for kind, report in REPORTS.items()} | {
    Kind.MONTHLY: "Monthly tables",
    Kind.PRICE_AND_DEMAND: "Monthly price and demand",
}


class PublicationFilters(django_filters.FilterSet):
    kind = django_filters.ChoiceFilter(
        choices=[(kind.value, label) for kind, label in KIND_LABELS.items()], label="Report"
    )
    is_archive = django_filters.BooleanFilter(label="Archive", widget=forms.Select(choices=YES_OR_NO))
    was_late = django_filters.BooleanFilter(label="Late", widget=forms.Select(choices=YES_OR_NO))
    since = MarketTimeFilter("published_at", lookup_expr="gte", label="From")
    until = MarketTimeFilter("published_at", lookup_expr="lte", label="To")


class PublicationSerializer(serializers.ModelSerializer):
    kind = serializers.CharField(help_text=", ".join(Kind))
    url = serializers.CharField()
    clause = serializers.CharField(help_text="Of the National Electricity Rules")

    class Meta:
        model = Publication
        fields = [
            *("id", "kind", "name", "url", "clause", "is_archive", "is_superseded"),
            *("subject_at", "until_at", "due_at", "published_at", "was_late", "size_bytes", "sha256"),
        ]


class TimetableItemSerializer(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    clause = serializers.CharField()
    when = serializers.CharField()
    url = serializers.CharField()
    state = serializers.CharField(help_text=", ".join(timetable.State))
    published_at = serializers.DateTimeField(allow_null=True, help_text="When the last one was published")
    due_at = serializers.DateTimeField(allow_null=True, help_text="The deadline of the next one")


@allow(anyone)
@extend_schema(tags=["market data"])
class Publications(generics.ListAPIView):
    """Every file that has been published, newest first. Its size and digest are known once it has been fetched."""

    queryset = selectors.publications()
    serializer_class = PublicationSerializer
    filterset_class = PublicationFilters


@allow(operators)
class Timetable(APIView):
    """Each item that NER 3.13.4 and 3.13.8 require, and whether it is published, due or late."""

    @extend_schema(tags=["operations"], responses=TimetableItemSerializer(many=True))
    def get(self, request: Request) -> Response:
        return Response(TimetableItemSerializer(timetable.items(clock.now()), many=True).data)
