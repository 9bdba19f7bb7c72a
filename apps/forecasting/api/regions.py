"""Regions' forecasts, their accuracy, and demand side participation."""

from typing import Any

import msgspec
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, NumberField, validated
from apps.forecasting import limits
from apps.forecasting.models import PUBLIC_MEASURES, Measure
from apps.forecasting.rules.accuracy import scores
from apps.forecasting.rules.demand import Assumptions
from apps.forecasting.selectors import accuracy, inputs, response, tables
from apps.forecasting.services import demand
from apps.network import selectors as network
from apps.registration import selectors as registration
from apps.registration.policies import members_and_operators


class Rows(generics.ListAPIView):
    """A list that is worked out, and so has no filters of a model's."""

    filter_backends = []


class HorizonQuery(serializers.Serializer):
    horizon = EnumField(tables.Horizon, default=tables.Horizon.WEEK)


class RegionQuery(serializers.Serializer):
    region = serializers.CharField(required=False, help_text="Every region, if left out")

    def validate_region(self, region: str) -> str:
        if region not in network.region_ids():
            raise serializers.ValidationError(f"Choose from {', '.join(network.region_ids())}.")
        return region


class RegionForecastQuery(RegionQuery, HorizonQuery):
    pass


class AccuracyQuery(RegionQuery):
    measure = serializers.ChoiceField([measure.value for measure in PUBLIC_MEASURES], default=Measure.DEMAND.value)


class RegionForecastSerializer(serializers.Serializer):
    region = serializers.CharField()
    interval_end = serializers.DateTimeField()
    poe10_mw = serializers.FloatField()
    poe50_mw = serializers.FloatField()
    poe90_mw = serializers.FloatField()
    non_scheduled_mw = serializers.FloatField()
    wind_mw = serializers.FloatField()
    solar_mw = serializers.FloatField()


class ForecastScoreSerializer(serializers.Serializer):
    subject = serializers.CharField()
    lead_hours = serializers.IntegerField()
    forecasts = serializers.IntegerField()
    mean_error_mw = serializers.FloatField()
    mean_error_percent = serializers.FloatField(allow_null=True)
    bias_mw = serializers.FloatField(help_text="Positive when forecasts were too high")
    largest_error_mw = serializers.FloatField()


class ResponseTotalSerializer(serializers.Serializer):
    region = serializers.CharField()
    price = serializers.FloatField(help_text="The top of the band")
    mw = serializers.FloatField()
    for_reliability = serializers.BooleanField()


class ResponseReturnSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    participant = serializers.CharField(source="participant_id", required=False, help_text="If you trade for several")
    region = serializers.CharField(source="region_id", max_length=20)
    name = serializers.CharField(max_length=80)
    mw = NumberField()
    price = serializers.DecimalField(10, 2, allow_null=True, default=None, help_text="None for reliability response")
    made_at = serializers.DateTimeField(read_only=True)


class DemandAssumptionsSerializer(serializers.Serializer):
    region = serializers.CharField(max_length=20)
    growth_percent_per_year = NumberField(allow_null=True, default=None)
    non_scheduled_mw = NumberField(allow_null=True, default=None)


def score_rows(measure: Measure, subject: str) -> tables.Rows:
    found = scores(accuracy.outcomes(measure, subject, clock.now()))
    return [{"subject": subject, **msgspec.structs.asdict(score)} for score in found]


def _regions(query: dict[str, Any]) -> list[str]:
    return [query["region"]] if "region" in query else network.region_ids()


@allow(anyone)
@extend_schema(tags=["forecasts"], parameters=[RegionForecastQuery])
class RegionForecasts(Rows):
    """Demand at 10%, 50% and 90% probability of exceedance, with wind and solar. Over two years, each day's peak."""

    serializer_class = RegionForecastSerializer

    def get_queryset(self) -> Any:
        query, now = validated(RegionForecastQuery, self.request.query_params.dict()), clock.now()
        rows = []
        for region in _regions(query):
            limits.count_forecast(self.request, query["horizon"])
            rows += [{"region": region, **row} for row in tables.region_rows(region, query["horizon"], now)]
        return rows


@allow(anyone)
@extend_schema(tags=["forecasts"], parameters=[AccuracyQuery])
class RegionAccuracy(Rows):
    """The last week's forecast error by lead."""

    serializer_class = ForecastScoreSerializer

    def get_queryset(self) -> Any:
        query = validated(AccuracyQuery, self.request.query_params.dict())
        return [row for region in _regions(query) for row in score_rows(Measure(query["measure"]), region)]


@allow(anyone)
@extend_schema(tags=["forecasts"])
class ResponseTotals(Rows):
    """Demand side participation by region and band of price (NER 3.7D(d))."""

    serializer_class = ResponseTotalSerializer

    def get_queryset(self) -> Any:
        return response.published(clock.now())


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class ResponseReturns(Rows):
    """Your programmes of demand side participation (NER 3.7D(b))."""

    serializer_class = ResponseReturnSerializer

    def get_queryset(self) -> Any:
        return list(response.returns_visible_to(user_of(self.request), clock.now()))

    @extend_schema(responses={201: ResponseReturnSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Lodges a programme, replacing any of the same name in the region."""
        sent, user = validated(ResponseReturnSerializer, request.data), user_of(request)
        participant = registration.participant_traded_for(user, sent.get("participant_id"))
        programme = demand.Programme(sent["region_id"], sent["name"], sent["mw"], sent["price"])
        lodged = demand.lodge_return(participant, programme, at=clock.now(), by=user)
        return Response(ResponseReturnSerializer(lodged).data, status=201)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class ResponseReturn(APIView):
    @extend_schema(responses={204: None, 404: ErrorsSerializer})
    def delete(self, request: Request, number: int) -> Response:
        """Withdraws a programme."""
        user, now = user_of(request), clock.now()
        demand.withdraw_return(get_object_or_404(response.returns_visible_to(user, now), pk=number), at=now, by=user)
        return Response(status=204)


@allow(operators)
@extend_schema(tags=["inputs"])
class DemandAssumptions(Rows):
    """Each region's growth and allowance for non-scheduled generation. A null is taken from measurements."""

    serializer_class = DemandAssumptionsSerializer

    def get_queryset(self) -> Any:
        held = inputs.assumptions()
        return [{"region": region, **msgspec.structs.asdict(held[region])} for region in network.region_ids()]

    @extend_schema(responses={204: None, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        sent = validated(DemandAssumptionsSerializer, request.data)
        demand.set_assumptions(sent.pop("region"), Assumptions(**sent), at=clock.now(), by=user_of(request))
        return Response(status=204)
