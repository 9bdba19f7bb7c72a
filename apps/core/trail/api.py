"""The seals, and the check, through the API. The entries are at `api/v1/audit/`."""

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, operators
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.core.trail import selectors
from apps.core.trail.models import Seal
from apps.core.trail.views import LONGEST_HEAD, NEWEST_CHECKED, check_for


class SealSerializer(serializers.ModelSerializer[Seal]):
    head = serializers.CharField(source="as_head", help_text="Note the newest outside the database")
    id_ranges = serializers.ListField(child=serializers.ListField(child=serializers.IntegerField()))

    class Meta:
        model = Seal
        fields = ["number", "head", "sealed_on_wall_at", "id_ranges", "pruned_before_at"]


class NotedHeadSerializer(serializers.Serializer):
    head = serializers.CharField(max_length=LONGEST_HEAD, default="", allow_blank=True, help_text="One noted earlier")


class TrailFindingSerializer(serializers.Serializer):
    ok = serializers.BooleanField()
    head = serializers.CharField(allow_blank=True)
    is_whole = serializers.BooleanField(help_text=f"False if only the newest {NEWEST_CHECKED:,} were checked")
    entries_checked = serializers.IntegerField()
    from_before_signing = serializers.IntegerField()
    not_yet_sealed = serializers.IntegerField()
    problems = serializers.ListField(child=serializers.CharField())


@allow(operators)
@extend_schema(tags=["operations"])
class Seals(generics.ListAPIView):
    """The seals on the audit trail, newest first."""

    queryset = selectors.seals()
    serializer_class = SealSerializer


@allow(operators)
@extend_schema(tags=["operations"])
class Check(APIView):
    @extend_schema(parameters=[NotedHeadSerializer], responses={200: TrailFindingSerializer, 422: ErrorsSerializer})
    def get(self, request: Request) -> Response:
        """Looks for entries that have been changed, removed, inserted or reordered."""
        finding = check_for(request, validated(NotedHeadSerializer, request.query_params)["head"])
        return Response(TrailFindingSerializer(finding).data)
