"""The open API: no sign-in."""

from datetime import timedelta

import django_filters
import msgspec
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin import selectors
from apps.core import clock, market_time
from apps.core.access import allow, anyone
from apps.core.api.fields import validated
from apps.core.api.filters import IntervalFilters
from apps.core.products import FCAS
from apps.dispatch.models import Flow, Price, RegionDispatch
from apps.dispatch.pricing.serializers import PriceStepSerializer
from apps.dispatch.selectors import revisions, runs
from apps.network.models import Interconnector, Region


class RegionFilters(IntervalFilters):
    region = django_filters.ModelChoiceFilter(queryset=Region.objects.all())


class FlowFilters(IntervalFilters):
    interconnector = django_filters.ModelChoiceFilter(queryset=Interconnector.objects.all())


class IntervalRowSerializer(serializers.ModelSerializer):
    interval_end = serializers.DateTimeField(source="interval_end_at")


class PriceSerializer(IntervalRowSerializer):
    price = serializers.FloatField(source="energy")
    raw_price = serializers.FloatField(source="raw_energy")
    steps = PriceStepSerializer(source="energy_steps", many=True)

    class Meta:
        model = Price
        fields = ["interval_end", "region", "price", "raw_price", "steps"]


class FcasPriceSerializer(IntervalRowSerializer):
    raw_prices = serializers.DictField(source="raw_fcas", child=serializers.FloatField())
    steps = PriceStepSerializer(source="fcas_steps", many=True)

    class Meta:
        model = Price
        fields = ["interval_end", "region", *(service.lower() for service in FCAS), "raw_prices", "steps"]


class PriceVersionSerializer(PriceSerializer):
    steps = PriceStepSerializer(source="trail.steps", many=True)
    published_at = serializers.SerializerMethodField()
    reason = serializers.CharField(source="revision.reason", allow_null=True)

    class Meta:
        model = Price
        fields = [
            *("interval_end", "region", "version", "is_current", "published_at", "reason", "price", "raw_price"),
            *(service.lower() for service in FCAS),
            "steps",
        ]

    def get_published_at(self, price: Price) -> str:
        return market_time.in_market_time(revisions.published_at(price)).isoformat()


class RegionDispatchSerializer(IntervalRowSerializer):
    class Meta:
        model = RegionDispatch
        fields = ["interval_end", "region", *selectors.REGION_FIELDS]


class FlowSerializer(IntervalRowSerializer):
    class Meta:
        model = Flow
        fields = ["interval_end", "interconnector", *selectors.FLOW_FIELDS]


class RecentQuery(serializers.Serializer):
    hours = serializers.IntegerField(min_value=1, max_value=168, default=24)


class ClockSerializer(serializers.Serializer):
    now = serializers.DateTimeField()
    sandbox = serializers.BooleanField()
    paused = serializers.BooleanField()
    speed = serializers.FloatField(help_text="Market seconds per second")
    limit = serializers.DateTimeField(allow_null=True, help_text="A sandbox waits here for dispatch")
    skip_to = serializers.DateTimeField(allow_null=True)
    progress = serializers.FloatField(allow_null=True, help_text="From 0 to 1 during a skip")


@allow(anyone)
@extend_schema(tags=["market data"])
class Prices(generics.ListAPIView):
    """Spot prices in $/MWh, newest first. `raw_price` is the solver's, and `steps` lead from it to `price`."""

    queryset = runs.current_prices()
    serializer_class = PriceSerializer
    filterset_class = RegionFilters


@allow(anyone)
@extend_schema(tags=["market data"])
class PriceVersions(generics.ListAPIView):
    """Every version of each price that was revised, newest first."""

    queryset = revisions.every_version()
    serializer_class = PriceVersionSerializer
    filterset_class = RegionFilters


@allow(anyone)
@extend_schema(tags=["market data"])
class FcasPrices(generics.ListAPIView):
    """Ancillary service prices in $/MW per hour, newest first."""

    queryset = runs.current_prices()
    serializer_class = FcasPriceSerializer
    filterset_class = RegionFilters


@allow(anyone)
@extend_schema(tags=["market data"])
class RegionTotals(generics.ListAPIView):
    """Each region's demand, supply and output by fuel, newest first."""

    queryset = RegionDispatch.objects.order_by("-interval_end_at", "region_id")
    serializer_class = RegionDispatchSerializer
    filterset_class = RegionFilters


@allow(anyone)
@extend_schema(tags=["market data"])
class Flows(generics.ListAPIView):
    """Interconnector flows, newest first."""

    queryset = Flow.objects.order_by("-interval_end_at", "interconnector_id")
    serializer_class = FlowSerializer
    filterset_class = FlowFilters


@allow(anyone)
class RecentIntervals(APIView):
    @extend_schema(tags=["market data"], parameters=[RecentQuery], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """Energy prices, demand and fuel mix for the last hours, oldest first, shaped like the websocket's messages."""
        hours = validated(RecentQuery, request.query_params)["hours"]
        return Response({"results": msgspec.to_builtins(selectors.recent_intervals(timedelta(hours=hours)))})


@allow(anyone)
class Clock(APIView):
    @extend_schema(tags=["market data"], responses=ClockSerializer)
    def get(self, request: Request) -> Response:
        """The market clock."""
        return Response(ClockSerializer(clock.state()).data)
