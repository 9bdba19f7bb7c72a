"""Histories, indexes, revised prices and the overview."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, inline_serializer
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.api import RegionFilters
from apps.bulletin.history.api import schema
from apps.bulletin.history.moments import moment_of
from apps.bulletin.history.selectors import overview, revisions, snapshots
from apps.bulletin.history.selectors.summaries import MINUTE
from apps.bulletin.history.selectors.tables import Row
from apps.bulletin.history.subjects import Kind
from apps.bulletin.rules.history.windows import Window
from apps.core.access import allow, anyone
from apps.core.products import Service
from apps.dispatch.models import Price

TAGS = ["history"]


def described(window: Window) -> Row:
    return {"start": window.start, "end": window.end, "period_minutes": window.step // MINUTE}


def index(kind: Kind) -> Any:
    row = schema.texts(kind.subject) | schema.figures(kind.columns)

    @allow(anyone)
    class Index(APIView):
        @extend_schema(
            operation_id=kind.route.replace("-", "_"),
            tags=TAGS,
            parameters=[schema.AT, schema.SPAN],
            responses=schema.results(kind.route, row, **schema.window()),
        )
        def get(self, request: Request) -> Response:
            """Each subject's figures over the whole window. A region named NEM is the whole market."""
            table = kind.table(moment_of(request.query_params), request.user)
            return Response(described(table.window) | {"results": table.all_totals(kind.subject)})

    return Index.as_view()


def history(kind: Kind) -> Any:
    row = schema.instants("period_end") | schema.figures(kind.columns)
    totals = inline_serializer(f"{kind.route.title().replace('-', '')}Totals", schema.figures(kind.columns))

    @allow(anyone)
    class History(APIView):
        @extend_schema(
            operation_id=f"{kind.route}-one".replace("-", "_"),
            tags=TAGS,
            parameters=[schema.AT, schema.SPAN],
            responses=schema.results(f"{kind.route}-one", row, **schema.window(), totals=totals),
        )
        def get(self, request: Request, key: str) -> Response:
            """A row for each period, oldest first. MW are means. What is unknown or still confidential is null."""
            kind.find(key)
            table = kind.table(moment_of(request.query_params), request.user, key)
            return Response(described(table.window) | {"totals": table.totals(key), "results": table.rows(key)})

    return History.as_view()


def fleet(kind: Kind, listed: Callable[[datetime], list[Row]], own_fields: schema.Fields) -> Any:
    row = schema.texts(kind.subject, "name") | own_fields | schema.numbers("capacity_mw", "output_mw")

    @allow(anyone)
    class Fleet(APIView):
        @extend_schema(
            operation_id=kind.route.replace("-", "_"),
            tags=TAGS,
            parameters=[schema.AT, schema.SEARCH],
            responses=schema.results(kind.route, row, **schema.instants("interval_end")),
        )
        def get(self, request: Request) -> Response:
            """Measured output at the start of an interval, the largest first. Consumption is negative."""
            end = moment_of(request.query_params).interval_end
            rows = snapshots.matching(listed(end), request.query_params.get("q", ""))
            return Response({"interval_end": end, "results": rows})

    return Fleet.as_view()


class RevisedPriceSerializer(serializers.ModelSerializer):
    interval_end = serializers.DateTimeField(source="interval_end_at")
    revised_at = serializers.DateTimeField(source="revision.revised_at", allow_null=True)
    reason = serializers.CharField(source="revision.reason", allow_null=True)

    class Meta:
        model = Price
        fields = ["interval_end", "region", "version", "is_current", "revised_at", "reason"]
        fields += [service.lower() for service in Service]


@allow(anyone)
@extend_schema(tags=TAGS)
class RevisedPrices(generics.ListAPIView):
    """Every version of each price that has been revised, newest first."""

    queryset = revisions.versions()
    serializer_class = RevisedPriceSerializer
    filterset_class = RegionFilters


@allow(anyone)
class Outlook(APIView):
    ROW = (
        schema.texts("region", "reserve_condition")
        | schema.numbers("price", "next_price", "peak_price", "cumulative_price", "threshold")
        | schema.numbers("reserve_mw", "reserve_level")
        | schema.instants("peak_at", "reserve_at")
    )

    @extend_schema(
        tags=TAGS,
        parameters=[schema.AT],
        responses=schema.results("history-outlook", ROW, **schema.instants("interval_end")),
    )
    def get(self, request: Request) -> Response:
        """Each region's forecast peak, cumulative price and tightest reserve, as they stood in an interval."""
        moment = moment_of(request.query_params)
        rows = overview.regions(moment, overview.forecast(moment))
        return Response({"interval_end": moment.interval_end, "results": rows})


@allow(anyone)
class Intervals(APIView):
    @extend_schema(
        tags=TAGS,
        parameters=[schema.AT, OpenApiParameter("span", str, enum=overview.SPANS)],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request) -> Response:
        """Every region's energy price, demand and fuel mix in each interval up to `at`, oldest first."""
        return Response({"results": overview.intervals(moment_of(request.query_params, spans=overview.SPANS))})
