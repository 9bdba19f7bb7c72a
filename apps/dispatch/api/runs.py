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


class TargetSerializer(serializers.ModelSerializer[UnitDispatch]):
    interval_end = serializers.DateTimeField(source="interval_end_at")
    duid = serializers.CharField(source="unit_id")

    class Meta:
        model = UnitDispatch
        fields = [
            "interval_end",
            "duid",
            "participant",
            "initial_mw",
            "target_mw",
            "available_mw",
            "fcas_mw",
            "semi_dispatch_cap",
            "fast_start_mode",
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
class Targets(generics.ListAPIView):
    """Your units' energy and FCAS targets, newest first."""

    queryset = UnitDispatch.objects.none()
    serializer_class = TargetSerializer
    filterset_class = TargetFilters

    def get_queryset(self) -> QuerySet[UnitDispatch]:
        return runs.targets_visible_to(user_of(self.request))
