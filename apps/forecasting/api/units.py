"""Semi-scheduled units' forecasts and what they are made from. All of it is confidential to the owner."""

from typing import Any

from drf_spectacular.utils import extend_schema
from msgspec.structs import replace
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import InstantField, ListField, NumberField, validated
from apps.forecasting import limits
from apps.forecasting.api.regions import ForecastScoreSerializer, HorizonQuery, Rows, score_rows
from apps.forecasting.models import Measure
from apps.forecasting.rules.conversion import MOST_CURVE_POINTS
from apps.forecasting.selectors import inputs, tables
from apps.forecasting.services import plant
from apps.registration.policies import members_and_operators

MAX_ENTRIES = 1000


class FarmSummarySerializer(serializers.Serializer):
    duid = serializers.CharField()
    region = serializers.CharField()
    fuel = serializers.CharField()
    capacity_mw = serializers.FloatField()
    available_mw = serializers.FloatField()
    forecast_mw = serializers.FloatField(help_text="For the interval under way")
    day_mwh = serializers.FloatField()
    week_mwh = serializers.FloatField()


class FarmForecastSerializer(serializers.Serializer):
    interval_end = serializers.DateTimeField()
    forecast_mw = serializers.FloatField()
    available_mw = serializers.FloatField()


class FarmAvailabilitySerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=20, source="unit_id")
    from_at = InstantField()
    to_at = InstantField()
    available_mw = NumberField()


class FarmAvailabilitiesSerializer(serializers.Serializer):
    entries = ListField(child=FarmAvailabilitySerializer(), max_length=MAX_ENTRIES)


class ConversionModelSerializer(serializers.Serializer):
    losses_percent = NumberField(required=False)
    power_curve = ListField(
        child=ListField(child=NumberField(), min_length=2, max_length=2),
        max_length=MOST_CURVE_POINTS,
        required=False,
        help_text="Pairs of m/s and percent of capacity",
    )
    mean_wind_m_per_s = NumberField(required=False)
    latitude = NumberField(required=False)
    longitude = NumberField(required=False)
    panel_ratio = NumberField(required=False)
    tracks_sun = serializers.BooleanField(required=False)
    mean_clearness_percent = NumberField(required=False)

    def validate_power_curve(self, points: list[list[float]]) -> tuple[tuple[float, ...], ...]:
        return tuple(map(tuple, points))


@allow(members_and_operators)
@extend_schema(tags=["forecasts"])
class Farms(Rows):
    """Your semi-scheduled units, with their forecasts in brief."""

    serializer_class = FarmSummarySerializer

    def get_queryset(self) -> Any:
        now = clock.now()
        return tables.summaries(list(inputs.farms_visible_to(user_of(self.request), now).values()), now)


@allow(members_and_operators)
@extend_schema(tags=["forecasts"], parameters=[HorizonQuery])
class FarmForecast(Rows):
    """The unconstrained intermittent generation forecast (NER 3.7B). Over two years, each day's mean."""

    serializer_class = FarmForecastSerializer

    def get_queryset(self) -> Any:
        horizon, now = validated(HorizonQuery, self.request.query_params.dict())["horizon"], clock.now()
        limits.count_forecast(self.request, horizon)
        return tables.unit_rows(inputs.farm_visible_to(user_of(self.request), self.kwargs["duid"], now), horizon, now)


@allow(members_and_operators)
@extend_schema(tags=["forecasts"])
class FarmAccuracy(Rows):
    """The last week's forecast error by lead."""

    serializer_class = ForecastScoreSerializer

    def get_queryset(self) -> Any:
        farm = inputs.farm_visible_to(user_of(self.request), self.kwargs["duid"], clock.now())
        return score_rows(Measure.UNIT, farm.duid)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class FarmModel(APIView):
    @extend_schema(responses=ConversionModelSerializer)
    def get(self, request: Request, duid: str) -> Response:
        """The unit's energy conversion model."""
        farm = inputs.farm_visible_to(user_of(request), duid, clock.now())
        return Response(ConversionModelSerializer(farm.model).data)

    @extend_schema(request=ConversionModelSerializer, responses={200: ConversionModelSerializer, 422: ErrorsSerializer})
    def patch(self, request: Request, duid: str) -> Response:
        """Changes the fields given."""
        user, now = user_of(request), clock.now()
        held = inputs.farm_visible_to(user, duid, now).model
        model = replace(held, **validated(ConversionModelSerializer, request.data))
        plant.set_conversion_model(duid, model, at=now, by=user)
        return Response(ConversionModelSerializer(model).data)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class FarmAvailability(Rows):
    """Plant availability that has not yet ended, oldest first. Later entries override earlier ones (NER 3.7B(b))."""

    serializer_class = FarmAvailabilitySerializer

    def get_queryset(self) -> Any:
        now = clock.now()
        return list(inputs.availability_from(now).filter(unit__in=inputs.farms_visible_to(user_of(self.request), now)))

    @extend_schema(request=FarmAvailabilitiesSerializer, responses={204: None, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        sent = validated(FarmAvailabilitiesSerializer, request.data)["entries"]
        entries = [plant.Availability(entry.pop("unit_id"), **entry) for entry in sent]
        plant.submit_availability(entries, at=clock.now(), by=user_of(request))
        return Response(status=204)
