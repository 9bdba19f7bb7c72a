"""Prices, forecasts and anonymous merit orders (10.5.1(iA))."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers

from apps.core.access import allow, anyone
from apps.core.api.fields import validated
from apps.wem.balancing import selectors
from apps.wem.balancing.addresses import PriceFilters, start_asked
from apps.wem.balancing.models import BalancingPrice
from apps.wem.facilities import doors
from apps.wem.rules.balancing.order import anonymous
from apps.wem.rules.results import BalancingForecast, Rung

TAGS = ["wem"]
START = OpenApiParameter("interval_start", str, description="With no offset, in WEM time")
PRICING = OpenApiParameter("pricing", bool, description="The Pricing BMO, in place of the one for dispatch")


class WemBalancingPriceSerializer(serializers.ModelSerializer):
    interval_start = doors.WemInstantField(source="interval_start_at")
    interval_number = serializers.IntegerField(source="number")
    explanation = serializers.CharField()
    basis = serializers.CharField()
    forecast_at = doors.WemInstantField(allow_null=True)
    published_at = doors.WemInstantField(allow_null=True)

    class Meta:
        model = BalancingPrice
        fields = [
            *("interval_start", "price", "trading_date", "interval_number", "is_final"),
            *("basis", "explanation", "borrowed_from", "dispatch_quantity_mw", "scheduled_mw", "non_scheduled_mw"),
            *("load_forecast_mw", "forecast_at", "published_at"),
        ]


class WemBalancingStepSerializer(serializers.Serializer):
    price = doors.QuantityField()
    mw = doors.QuantityField()


class OrderChoice(serializers.Serializer):
    pricing = serializers.BooleanField(default=False)


class Rows(generics.ListAPIView):
    """A paged list that is worked out, and is no table."""

    filter_backends: list[Any] = []

    def rungs_asked(self) -> list[Rung]:
        pricing = validated(OrderChoice, self.request.query_params.dict())["pricing"]
        return selectors.merit_order(start_asked(self.request), pricing=pricing)


@extend_schema(tags=TAGS)
@allow(anyone)
class Prices(generics.ListAPIView):
    """Balancing Prices, newest first."""

    serializer_class = WemBalancingPriceSerializer
    filterset_class = PriceFilters
    queryset = selectors.prices()


@extend_schema(tags=TAGS, parameters=[START])
@allow(anyone)
class Forecast(Rows):
    """The latest Balancing Forecast, or every forecast of the interval that is named."""

    serializer_class = doors.serializer_for(BalancingForecast)

    def get_queryset(self) -> Any:
        if self.request.query_params.get("interval_start"):
            return selectors.forecasts_of(start_asked(self.request))
        return selectors.latest_forecasts()


@extend_schema(tags=TAGS, parameters=[START, PRICING])
@allow(anyone)
class AnonymousMeritOrder(Rows):
    """An interval's merit order, with a step for each price. By default it is the interval under way."""

    serializer_class = WemBalancingStepSerializer

    def get_queryset(self) -> Any:
        return anonymous(self.rungs_asked())
