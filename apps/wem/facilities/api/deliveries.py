"""Readings and forecasts. What a list gives as CSV can be edited and uploaded."""

from typing import Any

from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.fields import DayField, EnumField, ListField, validated
from apps.core.security.scopes import Scope, writes_need
from apps.core.tables import DateOrder
from apps.registration.policies import members_and_operators
from apps.wem.facilities.acting import acting
from apps.wem.facilities.api.common import Rows, for_a_day, takes
from apps.wem.facilities.doors import QuantityField, WemInstantField, day_asked
from apps.wem.facilities.doors.bodies import StrictSerializer
from apps.wem.facilities.models import ReadingsVersion
from apps.wem.facilities.selectors import deliveries as selectors
from apps.wem.facilities.services.deliveries import deliver
from apps.wem.facilities.uploads import take_file
from apps.wem.rules.facilities import feeds

MOST_ROWS = 5000


def _value() -> QuantityField:
    return QuantityField(required=False, allow_null=True)


class WemIntervalRowSerializer(StrictSerializer):
    trading_date = DayField()
    interval_number = serializers.IntegerField(min_value=1, max_value=48)
    interval_start = WemInstantField(read_only=True)


class WemReadingSerializer(WemIntervalRowSerializer):
    facility = serializers.CharField(max_length=40)
    start_mw = _value()
    end_mw = _value()
    scada_mwh = _value()
    metered_mwh = _value()
    potential_mwh = _value()


class WemSystemForecastSerializer(WemIntervalRowSerializer):
    load_mw = _value()
    lfas_up_mw = _value()
    lfas_down_mw = _value()


class WemForecastRowSerializer(WemSystemForecastSerializer):
    subject = serializers.CharField(
        max_length=40, default="", allow_blank=True, help_text="A facility, a participant, or blank for the system"
    )
    non_scheduled_mw = _value()
    ancillary_mwh = _value()


class WemReadingsSerializer(StrictSerializer):
    rows = ListField(child=WemReadingSerializer(), max_length=MOST_ROWS)


class WemForecastRowsSerializer(StrictSerializer):
    rows = ListField(child=WemForecastRowSerializer(), max_length=MOST_ROWS)


class WemUploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    date_order = EnumField(DateOrder, required=False)


class WemDeliveredSerializer(serializers.Serializer):
    stored = serializers.IntegerField()
    corrected = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    ignored_columns = serializers.ListField(child=serializers.CharField(), required=False)


class WemMissingSerializer(serializers.Serializer):
    facility = serializers.CharField()
    reading = serializers.CharField()
    count = serializers.IntegerField()
    intervals = serializers.CharField()


class WemCorrectedReadingSerializer(serializers.Serializer):
    recorded_at = WemInstantField()
    facility = serializers.CharField(source="subject")
    reading = serializers.CharField(source="field")
    interval_number = serializers.IntegerField()
    was = QuantityField()
    became = QuantityField()


def _take_rows(request: Request, feed: feeds.Feed, body: type[serializers.Serializer]) -> Response:
    who, lines = acting(request), []
    for index, row in enumerate(validated(body, request.data)["rows"]):
        values = {field: row[field] for field in feed.fields if row.get(field) is not None}
        subject = row[feed.subject].upper()
        lines.append(feeds.Line(f"rows.{index}.", row["trading_date"], row["interval_number"], subject, values))
    return Response(deliver(feed, lines, **who)._asdict())


@allow(members_and_operators)
@for_a_day
class OwnReadings(Rows):
    serializer_class = WemReadingSerializer

    def get_queryset(self) -> Any:
        day = day_asked(self.request)
        return selectors.reading_rows(day, selectors.facilities_for(user_of(self.request), day))


@allow(members_and_operators)
@for_a_day
class Missing(Rows):
    """The readings of your facilities that have not come for intervals that have ended."""

    serializer_class = WemMissingSerializer

    def get_queryset(self) -> Any:
        day = day_asked(self.request)
        return selectors.missing_rows(day, selectors.facilities_for(user_of(self.request), day), clock.now())


@allow(members_and_operators)
@for_a_day
class Corrections(Rows):
    serializer_class = WemCorrectedReadingSerializer

    def get_queryset(self) -> Any:
        day = day_asked(self.request)
        return selectors.corrections(ReadingsVersion, day, selectors.facilities_for(user_of(self.request), day))


@allow(operators)
@writes_need(Scope.DATA)
class SendReadings(APIView):
    """Sent out is positive and consumption negative, before loss factors. What is left out stays."""

    @takes(WemReadingsSerializer, WemDeliveredSerializer, 200)
    def post(self, request: Request) -> Response:
        return _take_rows(request, feeds.READINGS, WemReadingsSerializer)


@allow(anyone)
@for_a_day
class PublicForecasts(Rows):
    """System Management's latest forecasts of load and of the LFAS quantities."""

    serializer_class = WemSystemForecastSerializer

    def get_queryset(self) -> Any:
        return [row for row in selectors.forecast_rows(day_asked(self.request)) if not row["subject"]]


@allow(operators)
@writes_need(Scope.DATA)
class Forecasts(Rows):
    """All of System Management's forecasts. What is left out stays."""

    serializer_class = WemForecastRowSerializer

    def get_queryset(self) -> Any:
        return selectors.forecast_rows(day_asked(self.request))

    @for_a_day
    def get(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.list(request)

    @takes(WemForecastRowsSerializer, WemDeliveredSerializer, 200)
    def post(self, request: Request) -> Response:
        return _take_rows(request, feeds.FORECASTS, WemForecastRowsSerializer)


@allow(operators)
@writes_need(Scope.DATA)
class Upload(APIView):
    """A CSV file or a workbook of up to 8 MB."""

    parser_classes = [MultiPartParser]
    feed = feeds.READINGS

    @takes(WemUploadSerializer, WemDeliveredSerializer, 200)
    def post(self, request: Request) -> Response:
        given = validated(WemUploadSerializer, request.data)
        return Response(take_file(request, self.feed, given["file"], given.get("date_order")))
