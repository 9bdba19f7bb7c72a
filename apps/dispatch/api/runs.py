from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import InstantField, validated
from apps.core.approvals import doors
from apps.dispatch.filters import RunFilters, TargetFilters
from apps.dispatch.models import DispatchRun, UnitDispatch
from apps.dispatch.selectors import runs
from apps.dispatch.services import revisions
from apps.registration.policies import members_and_operators


class RunSerializer(serializers.ModelSerializer[DispatchRun]):
    interval_end = serializers.DateTimeField(source="interval_end_at")

    class Meta:
        model = DispatchRun
        fields = ["interval_end", "status", "error", "warnings", "ran_at", "gather_ms", "solve_ms", "software_version"]


class InstructionSerializer(serializers.ModelSerializer[UnitDispatch]):
    interval_end = serializers.DateTimeField(source="interval_end_at")
    duid = serializers.CharField(source="unit_id")
    issued_at = serializers.DateTimeField(source="run.ran_at")
    local_price = serializers.FloatField(allow_null=True)

    class Meta:
        model = UnitDispatch
        fields = [
            "interval_end",
            "issued_at",
            "duid",
            "participant",
            "initial_mw",
            "target_mw",
            "available_mw",
            "fcas_mw",
            "semi_dispatch_cap",
            "fast_start_mode",
            "fixed_load_mw",
            "local_price",
            "fcas_status",
        ]


@allow(operators)
@extend_schema(tags=["operations"])
class Runs(generics.ListAPIView):
    """Dispatch runs, newest first."""

    queryset = runs.runs()
    serializer_class = RunSerializer
    filterset_class = RunFilters


class ReplacementSerializer(serializers.Serializer):
    interval_end = InstantField()
    reason = serializers.CharField(max_length=revisions.LONGEST_REASON)


@allow(operators)
class PriceReplacement(APIView):
    @extend_schema(
        tags=["operations"],
        request=ReplacementSerializer,
        responses={204: None, 422: ErrorsSerializer, **doors.AWAITED},
    )
    @doors.endpoint
    def post(self, request: Request) -> Response:
        """Replaces an interval's prices with the last correct ones, within 30 minutes of their publication."""
        given = validated(ReplacementSerializer, request.data)
        run = generics.get_object_or_404(runs.runs(), interval_end_at=given["interval_end"])
        revisions.replace_prices(run, given["reason"], at=clock.now(), by=user_of(request))
        return Response(status=204)


@allow(members_and_operators)
@extend_schema(tags=["dispatch"])
class Instructions(generics.ListAPIView):
    """Your units' dispatch instructions, newest first. Each target is to be reached by `interval_end`."""

    queryset = UnitDispatch.objects.none()
    serializer_class = InstructionSerializer
    filterset_class = TargetFilters

    def get_queryset(self) -> QuerySet[UnitDispatch]:
        return runs.targets_visible_to(user_of(self.request))
