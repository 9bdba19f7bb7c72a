"""Opening the WEM, adding participants, and settings."""

from typing import Any

from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, anyone, operators
from apps.core.api.fields import DayField, validated
from apps.core.security.scopes import UNRESTRICTED, writes_need
from apps.wem.facilities import services
from apps.wem.facilities.acting import acting
from apps.wem.facilities.api.common import TAGS, Rows, for_a_day, tagged, takes
from apps.wem.facilities.doors import QuantityField, WemInstantField, day_asked
from apps.wem.facilities.selectors import market
from apps.wem.facilities.services.participants import add_participant


class WemOpeningSerializer(serializers.Serializer):
    first_day = DayField()
    portfolio_holder = serializers.CharField(max_length=20)


class WemNewParticipantSerializer(serializers.Serializer):
    code = serializers.CharField(max_length=20)
    name = serializers.CharField(max_length=200)
    username = serializers.CharField(max_length=60, help_text="Of its first administrator")
    password = serializers.CharField(max_length=200, write_only=True, trim_whitespace=False)


class WemSettingSerializer(serializers.Serializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    value = QuantityField()
    unit = serializers.CharField()
    clause = serializers.CharField()


class WemSettingChangeSerializer(serializers.Serializer):
    key = serializers.CharField(max_length=60)
    value = QuantityField()
    from_day = DayField()
    recorded_at = WemInstantField(read_only=True)


@allow(anyone)
class Opening(APIView):
    """404 if there is no WEM."""

    @extend_schema(tags=TAGS, responses=WemOpeningSerializer)
    def get(self, request: Request) -> Response:
        opening = market.opening()
        if opening is None:
            raise Http404("The WEM has not been opened.")
        return Response({"first_day": opening.first_day, "portfolio_holder": opening.holder})


@allow(operators)
class Open(APIView):
    """Opens the WEM. It cannot be undone."""

    @takes(WemOpeningSerializer, WemOpeningSerializer)
    def post(self, request: Request) -> Response:
        given = validated(WemOpeningSerializer, request.data)
        services.open_market(**given, **acting(request))
        return Response(given, status=201)


@allow(operators)
@writes_need(UNRESTRICTED)
class NewParticipant(APIView):
    """Adds a participant that trades only in the WEM. As it makes an account, it needs an unrestricted token."""

    @takes(WemNewParticipantSerializer, WemNewParticipantSerializer)
    def post(self, request: Request) -> Response:
        given = validated(WemNewParticipantSerializer, request.data)
        added = add_participant(**given, **acting(request))
        return Response({"code": added.id, "name": added.name, "username": given["username"]}, status=201)


@allow(anyone)
@for_a_day
class Settings(Rows):
    """Price limits, fees and the other settings of a trading day."""

    serializer_class = WemSettingSerializer

    def get_queryset(self) -> Any:
        return market.setting_rows(day_asked(self.request))


@allow(anyone)
@tagged
class SettingChanges(generics.ListAPIView):
    """Every value, past and planned."""

    serializer_class = WemSettingChangeSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return market.setting_versions()


@allow(operators)
class ChangeSetting(APIView):
    """From a trading day whose submissions have not opened."""

    @takes(WemSettingChangeSerializer, WemSettingChangeSerializer)
    def post(self, request: Request) -> Response:
        version = services.change_setting(**validated(WemSettingChangeSerializer, request.data), **acting(request))
        return Response(WemSettingChangeSerializer(version).data, status=201)
