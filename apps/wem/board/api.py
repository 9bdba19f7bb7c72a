"""The public tables as JSON, and their index."""

from datetime import datetime
from decimal import Decimal

from django.http import Http404
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import allow, anyone
from apps.wem.board import files
from apps.wem.board.datasets import DATASETS
from apps.wem.facilities import selectors as facilities
from apps.wem.facilities.doors import day_asked
from apps.wem.rules import wem_time

TAGS = ["WEM public data"]
TABLES_PER_MINUTE = 120
NAME = OpenApiParameter("name", str, OpenApiParameter.PATH, enum=list(DATASETS))
DAY = OpenApiParameter("trading_date", OpenApiTypes.DATE, description="By default, the newest that is public.")


class WemTableSerializer(serializers.Serializer):
    name = serializers.CharField(source="dataset.name")
    title = serializers.CharField(source="dataset.title")
    clause = serializers.CharField(source="dataset.clause")
    public = serializers.CharField(source="dataset.timing")
    file_span = serializers.CharField(source="dataset.span")
    columns = serializers.DictField(source="dataset.columns", child=serializers.CharField())
    newest_file = serializers.CharField(source="url", allow_null=True)
    url = serializers.SerializerMethodField()

    def get_url(self, listing: files.Listing) -> str:
        return reverse("wem-api-data-table", args=[listing.dataset.name])


@allow(anyone)
class Index(APIView):
    @extend_schema(tags=TAGS, operation_id="wem_data_index", responses=WemTableSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each public table, with its columns and newest CSV file. It is empty if there is no WEM."""
        opening = facilities.opening_date()
        return Response(WemTableSerializer(files.listings(opening, clock.now()) if opening else [], many=True).data)


@allow(anyone)
class Table(APIView):
    @extend_schema(tags=TAGS, parameters=[NAME, DAY], responses={200: {"type": "array", "items": {"type": "object"}}})
    def get(self, request: Request, name: str) -> Response:
        """One trading day of a table. One whose `file_span` is `now` always gives the present."""
        dataset, opening, at = DATASETS.get(name), facilities.opening_date(), clock.now()
        if dataset is None or opening is None:
            raise Http404
        day = day_asked(request, files.newest_day(dataset, opening, at))
        rates.count(request, "WEM tables", TABLES_PER_MINUTE)
        rows = dataset.rows([day], at) if day >= opening else []
        return Response([dict(zip(dataset.columns, map(_plain, row), strict=True)) for row in rows])


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return wem_time.local(value).isoformat(timespec="seconds")
    return float(value) if isinstance(value, Decimal) else value
