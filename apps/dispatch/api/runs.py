from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers

from apps.core.access import allow, operators, user_of
from apps.dispatch.filters import RunFilters, TargetFilters
from apps.dispatch.models import DispatchRun, UnitDispatch
from apps.dispatch.selectors import runs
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


@allow(members_and_operators)
@extend_schema(tags=["dispatch"])
class Instructions(generics.ListAPIView):
    """Your units' dispatch instructions, newest first. Each target is to be reached by `interval_end`."""

    queryset = UnitDispatch.objects.none()
    serializer_class = InstructionSerializer
    filterset_class = TargetFilters

    def get_queryset(self) -> QuerySet[UnitDispatch]:
        return runs.targets_visible_to(user_of(self.request))
