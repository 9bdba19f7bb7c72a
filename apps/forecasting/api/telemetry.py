"""Telemetry."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, InstantField, ListField, NumberField, validated
from apps.forecasting import selectors, services
from apps.forecasting.rules.telemetry import Quantity, Reading, Source
from apps.registration.policies import members_and_operators

MAX_READINGS = 20_000


class ReadingSerializer(serializers.Serializer):
    source = EnumField(Source)  # type: ignore[assignment]
    subject = serializers.CharField(max_length=60)
    quantity = EnumField(Quantity, default=Quantity.MW)
    value = NumberField()
    measured_at = InstantField(required=False, help_text="The market time of receipt, if left out")


class TelemetrySerializer(serializers.Serializer):
    readings = ListField(child=ReadingSerializer(), max_length=MAX_READINGS)


class ReadingStatusSerializer(ReadingSerializer):
    freshness = serializers.CharField(help_text="fresh, stale or missing")


@allow(members_and_operators)
@extend_schema(tags=["inputs"])
class Telemetry(generics.ListAPIView):
    """The latest readings of your units, with those that are missing or stale first."""

    serializer_class = ReadingStatusSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return selectors.telemetry_status(user_of(self.request), clock.now())

    @extend_schema(request=TelemetrySerializer, responses={204: None, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Records readings. A trader reports on its own units; an operator on anything."""
        now = clock.now()
        sent = validated(TelemetrySerializer, request.data)["readings"]
        readings = [Reading(**{"measured_at": now, **reading}) for reading in sent]
        services.record_telemetry(readings, at=now, by=user_of(request))
        return Response(status=204)
