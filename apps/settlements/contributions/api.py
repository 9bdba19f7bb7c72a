"""Contribution factors by API."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.settlements.contributions import selectors, services
from apps.settlements.contributions.filters import DeviationFilters
from apps.settlements.contributions.models import DailyDeviation, Factor, FactorSet, Occasion

TAGS = ["contribution factors"]


class FactorSetSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    occasion = serializers.CharField(help_text=", ".join(Occasion.values))
    first_date = serializers.DateField(help_text="The first trading day of the sample")
    last_date = serializers.DateField()
    published_at = serializers.DateTimeField()
    applies_from_date = serializers.DateField()


class ContributionFactorSerializer(serializers.Serializer):
    region = serializers.CharField(source="region_id")
    participant = serializers.CharField(source="participant_id", allow_null=True, help_text="Null for the residual")
    share = serializers.DecimalField(max_digits=9, decimal_places=8)


class DailyDeviationSerializer(serializers.Serializer):
    trading_date = serializers.DateField(source="day_id")
    region = serializers.CharField(source="region_id")
    duid = serializers.CharField(source="unit_id", allow_null=True, help_text="Null for the region's demand")
    participant = serializers.CharField(source="participant_id", allow_null=True, help_text="Null for the residual")
    intervals = serializers.IntegerField()
    caused_mwh = serializers.FloatField()
    helped_mwh = serializers.FloatField()
    excused_mwh = serializers.FloatField()
    demand_mwh = serializers.FloatField(help_text="By which the residual's factor is divided between regions")


@allow(anyone)
@extend_schema(tags=TAGS)
class FactorSets(generics.ListAPIView[FactorSet]):
    """Every set, the last to apply first. A day takes the first listed that applies from it or before."""

    serializer_class = FactorSetSerializer
    queryset = FactorSet.objects.all()


@allow(anyone)
@extend_schema_view(get=extend_schema(tags=TAGS, operation_id="contribution_factors_of_set"))
class Factors(generics.ListAPIView[Factor]):
    """A set's factors, which sum to one. A participant that is not listed has none."""

    serializer_class = ContributionFactorSerializer
    queryset = Factor.objects.none()

    def get_queryset(self) -> QuerySet[Factor]:
        return get_object_or_404(FactorSet, pk=self.kwargs["set_id"]).factors.all()


@allow(anyone)
@extend_schema(tags=TAGS)
class Deviations(generics.ListAPIView[DailyDeviation]):
    """The historical data behind the factors, by trading day (NER 3.15.6A(n))."""

    serializer_class = DailyDeviationSerializer
    filterset_class = DeviationFilters
    queryset = DailyDeviation.objects.none()

    def get_queryset(self) -> QuerySet[DailyDeviation]:
        return selectors.deviations_visible_to(self.request.user, clock.now())


@allow(operators)
@extend_schema(tags=TAGS)
class Publication(APIView):
    @extend_schema(request=None, responses={201: FactorSetSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Publishes a set from the days so far. It applies after the usual notice."""
        factor_set = services.publish_so_far(at=clock.now(), by=user_of(request))
        return Response(FactorSetSerializer(factor_set).data, status=201)
