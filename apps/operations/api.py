"""The operator's API."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.bulletin.api import ClockSerializer
from apps.core import alerts, clock, market_settings
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, InstantField, NumberField, validated
from apps.core.models import Alert, AuditEntry, Setting
from apps.operations import selectors, services
from apps.operations.filters import AuditFilters


class ClockControlSerializer(serializers.Serializer):
    action = EnumField(services.ClockAction)
    intervals = serializers.IntegerField(required=False, help_text="How far to step; 1 if left out")
    speed = NumberField(required=False, help_text="Market seconds per second")


class AlertSerializer(serializers.ModelSerializer[Alert]):
    class Meta:
        model = Alert
        fields = ["id", "message", "link", "count", "first_raised_at", "last_raised_at"]


class AuditSerializer(serializers.ModelSerializer[AuditEntry]):
    user = serializers.CharField(source="actor.username", allow_null=True)

    class Meta:
        model = AuditEntry
        fields = ["at", "recorded_at", "user", "action", "subject", "details", "id"]


class SettingSerializer(serializers.Serializer):
    key = serializers.CharField(max_length=60)
    value = serializers.DecimalField(max_digits=15, decimal_places=5)
    valid_from_at = InstantField()
    valid_to_at = InstantField(read_only=True, allow_null=True)


@allow(operators)
@extend_schema(tags=["operations"])
class ClockControl(APIView):
    @extend_schema(request=ClockControlSerializer, responses={200: ClockSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Pauses, resumes or steps a sandbox's clock, or sets its speed."""
        services.control_clock(**validated(ClockControlSerializer, request.data), by=user_of(request))
        return Response(ClockSerializer(clock.state()).data)


@allow(operators)
@extend_schema(tags=["operations"])
class Alerts(generics.ListAPIView):
    """Alerts that nobody has acknowledged."""

    queryset = alerts.open_alerts()
    serializer_class = AlertSerializer


@allow(operators)
@extend_schema(tags=["operations"])
class AlertAcknowledgement(APIView):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, alert_id: int) -> Response:
        alerts.acknowledge(get_object_or_404(Alert, pk=alert_id), at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(operators)
@extend_schema(tags=["operations"])
class AuditTrail(generics.ListAPIView):
    """Who did what, newest first."""

    queryset = selectors.audit_trail()
    serializer_class = AuditSerializer
    filterset_class = AuditFilters


@allow(operators)
@extend_schema(tags=["operations"])
class Settings(generics.ListAPIView[Setting]):
    """Every version of every dated setting."""

    queryset = selectors.setting_versions()
    serializer_class = SettingSerializer

    @extend_schema(responses={201: SettingSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Gives a setting a new value from a time that has not passed."""
        change = validated(SettingSerializer, request.data)
        setting = market_settings.change(**change, at=clock.now(), by=user_of(request))
        return Response(SettingSerializer(setting).data, status=201)
