"""Sending forecasts, weather and history."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, InstantField, ListField, NumberField, validated
from apps.core.market_time import PERIODS_PER_DAY
from apps.core.tables import DateOrder
from apps.forecasting import limits
from apps.forecasting.models import ForecastKind, Measure
from apps.forecasting.rules.series import Series
from apps.forecasting.rules.uploads import Content
from apps.forecasting.services import forecasts, history, uploads
from apps.registration.policies import members_and_operators

MAX_FORECASTS = 1000
MAX_FORECAST_VALUES = 8 * PERIODS_PER_DAY
STORED = {204: None, 422: ErrorsSerializer}


class TimedSerializer(serializers.Serializer):
    subject = serializers.CharField(max_length=20, help_text="A region or a unit")
    first_interval_end = InstantField()
    step_minutes = serializers.IntegerField(default=5, help_text="A multiple of five, up to 360")


class SeriesSerializer(TimedSerializer):
    values_mw = ListField(child=NumberField(), source="values", max_length=MAX_FORECAST_VALUES)


class WeatherSeriesSerializer(TimedSerializer):
    values = ListField(child=NumberField(), max_length=MAX_FORECAST_VALUES, help_text="m/s or W/m²")


class ForecastsSerializer(serializers.Serializer):
    kind = EnumField(ForecastKind)
    forecasts = ListField(child=SeriesSerializer(), max_length=MAX_FORECASTS)

    def validate_kind(self, kind: ForecastKind) -> ForecastKind:
        if kind in forecasts.MOST_WEATHER:
            raise serializers.ValidationError("Send weather to forecasts/weather/.")
        return kind


class WeatherSerializer(serializers.Serializer):
    kind = serializers.ChoiceField([kind.value for kind in forecasts.MOST_WEATHER])
    forecasts = ListField(child=WeatherSeriesSerializer(), max_length=MAX_FORECASTS)


class DemandHistorySerializer(serializers.Serializer):
    series = ListField(child=SeriesSerializer(), max_length=MAX_FORECASTS)


class ForecastSubjectSerializer(serializers.Serializer):
    subject = serializers.CharField(max_length=20, help_text="A region or a unit")


class ForecastFileSerializer(serializers.Serializer):
    content = EnumField(Content)
    file = serializers.FileField()
    date_order = EnumField(DateOrder, required=False, help_text="For dates that could be read either way")


class RowsStoredSerializer(serializers.Serializer):
    rows = serializers.IntegerField()


def _record(request: Request, serializer: type[serializers.Serializer]) -> Response:
    sent = validated(serializer, request.data)
    series = [Series(**each) for each in sent["forecasts"]]
    forecasts.record_forecasts(ForecastKind(sent["kind"]), series, at=clock.now(), by=user_of(request))
    return Response(status=204)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class Forecasts(APIView):
    @extend_schema(request=ForecastsSerializer, responses=STORED)
    def post(self, request: Request) -> Response:
        """Records forecasts in place of the model's. A trader forecasts its units; an operator, anything."""
        return _record(request, ForecastsSerializer)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class Weather(APIView):
    @extend_schema(request=WeatherSerializer, responses=STORED)
    def post(self, request: Request) -> Response:
        """Records forecast weather at a trader's units or, for an operator, across a region."""
        return _record(request, WeatherSerializer)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class Withdraw(APIView):
    @extend_schema(request=ForecastSubjectSerializer, responses={204: None, 403: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Ends the forecasts and weather that people have supplied for a unit or a region."""
        subject = validated(ForecastSubjectSerializer, request.data)["subject"]
        forecasts.withdraw_forecasts(subject, at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class Upload(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=ForecastFileSerializer, responses={201: RowsStoredSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Stores a table of forecasts, weather, availability or past demand, in CSV or Excel."""
        limits.count_upload(request)
        sent = validated(ForecastFileSerializer, request.data)
        file, date_order = sent["file"], sent.get("date_order")
        rows = uploads.upload(sent["content"], file.name, file, date_order, at=clock.now(), by=user_of(request))
        return Response({"rows": rows}, status=201)


@allow(operators)
@extend_schema(tags=["inputs"])
class DemandHistory(APIView):
    @extend_schema(request=DemandHistorySerializer, responses=STORED)
    def post(self, request: Request) -> Response:
        """Records regions' past demand, for the model to learn from."""
        past = [Series(**each) for each in validated(DemandHistorySerializer, request.data)["series"]]
        history.record_history(Measure.DEMAND, past, at=clock.now(), by=user_of(request))
        return Response(status=204)
