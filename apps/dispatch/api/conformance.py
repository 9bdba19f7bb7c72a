from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import EnumField, NumberField, validated
from apps.core.products import Service
from apps.dispatch.filters import DepartureFilters
from apps.dispatch.models import Departure, DepartureStep, Step
from apps.dispatch.selectors import conformance as selectors
from apps.dispatch.services import conformance as services
from apps.registration.policies import members_and_operators


class LoggedStepSerializer(serializers.ModelSerializer[DepartureStep]):
    class Meta:
        model = DepartureStep
        fields = ["at", "step", "text"]


class DepartureSerializer(serializers.ModelSerializer[Departure]):
    duid = serializers.CharField(source="unit_id")
    service = serializers.CharField()
    steps = LoggedStepSerializer(many=True)

    class Meta:
        model = Departure
        fields = [
            "id",
            "duid",
            "participant",
            "service",
            "standing",
            "started_at",
            "declared_at",
            "ended_at",
            "target_mw",
            "actual_mw",
            "fixed_mw",
            "steps",
        ]


class DeclarationSerializer(serializers.Serializer):
    duid = serializers.CharField(max_length=20)
    service = EnumField(Service, default=Service.ENERGY)
    grounds = serializers.CharField(max_length=services.MAX_TEXT_LENGTH)


class StepSerializer(serializers.Serializer):
    step = EnumField(Step)
    text = serializers.CharField(max_length=services.MAX_TEXT_LENGTH)
    fixed_mw = NumberField(required=False)


@allow(members_and_operators)
@extend_schema(tags=["dispatch"])
class Departures(generics.ListAPIView):
    """Spells in which your units were off target or non-conforming, open ones first."""

    queryset = Departure.objects.none()
    serializer_class = DepartureSerializer
    filterset_class = DepartureFilters

    def get_queryset(self) -> QuerySet[Departure]:
        return selectors.departures_visible_to(user_of(self.request)).prefetch_related("steps")


@allow(operators)
class Declarations(APIView):
    @extend_schema(
        tags=["operations"], request=DeclarationSerializer, responses={201: DepartureSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Declares a unit non-conforming for energy or an ancillary service."""
        declared = validated(DeclarationSerializer, request.data)
        departure = services.declare(**declared, at=clock.now(), by=user_of(request))
        return Response(DepartureSerializer(departure).data, status=201)


@allow(members_and_operators)
class Steps(APIView):
    @extend_schema(
        tags=["dispatch"], request=StepSerializer, responses={201: DepartureSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request, departure_id: int) -> Response:
        """A trader gives a `reason`. An operator may `request` parameters, set a `fixed` level, report or restore."""
        departure = get_object_or_404(selectors.departures_visible_to(user_of(request)), pk=departure_id)
        services.take_step(departure, **validated(StepSerializer, request.data), at=clock.now(), by=user_of(request))
        departure.refresh_from_db()
        return Response(DepartureSerializer(departure).data, status=201)
