"""The intensity index and its factors."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.history.api import schema
from apps.bulletin.history.models import EmissionFactor
from apps.bulletin.history.moments import day_of, moment_of
from apps.bulletin.history.selectors import emissions, snapshots
from apps.bulletin.history.services import factors
from apps.core import clock, market_time
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.fields import DayField, NumberField

TAGS = ["emissions"]


@allow(anyone)
class Index(APIView):
    ROW = schema.texts("day", "region") | schema.numbers(*emissions.FIGURES)

    @extend_schema(
        tags=TAGS,
        parameters=[schema.AT, OpenApiParameter("span", str, enum=emissions.SPANS)],
        responses=schema.results("emissions-index", ROW),
    )
    def get(self, request: Request) -> Response:
        """Tonnes per MWh by trading day and region, and for the whole market as NEM. Unrated energy has no factor."""
        daily = emissions.daily(moment_of(request.query_params, emissions.SPANS[0], emissions.SPANS).window)
        rows = [
            {"day": day, "region": region} | emissions.figures(emitted)
            for region, days in daily.items()
            for day, emitted in days.items()
        ]
        return Response({"results": sorted(rows, key=lambda row: row["day"])})


@allow(anyone)
class Factors(APIView):
    ROW = schema.texts("unit", "name", "region", "fuel", "source", "from_date") | schema.numbers("tonnes_per_mwh")

    @extend_schema(tags=TAGS, parameters=[schema.DAY, schema.SEARCH], responses=schema.results("emission-table", ROW))
    def get(self, request: Request) -> Response:
        """The units in the index on a day, each with its factor and the source (NER 3.13.14(i))."""
        day = day_of(request.query_params, usual=market_time.trading_date_at(clock.now()))
        return Response({"results": snapshots.matching(emissions.factors(day), request.query_params.get("q", ""))})


class EmissionFactorSerializer(serializers.ModelSerializer):
    duid = serializers.CharField(source="unit_id", max_length=20)
    tonnes_per_mwh = NumberField()
    from_date = DayField()

    class Meta:
        model = EmissionFactor
        fields = ["id", "duid", "tonnes_per_mwh", "from_date", "source", "entered_at"]
        read_only_fields = ["entered_at"]


@allow(operators)
@extend_schema(tags=TAGS)
class FactorVersions(generics.ListCreateAPIView):
    """Every factor that the operator has set, newest first. A new one holds from its trading day onwards."""

    queryset = EmissionFactor.objects.all()
    serializer_class = EmissionFactorSerializer
    filterset_fields = ["unit"]

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        facts = dict(serializer.validated_data)
        duid = facts.pop("unit_id")
        serializer.instance = factors.set_factor(duid, **facts, at=clock.now(), by=user_of(self.request))
