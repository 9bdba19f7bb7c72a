"""Directions, for the participants that receive them and the operator."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.interventions.directions import selectors, services
from apps.interventions.directions.api import serializers as shapes
from apps.interventions.directions.models import Direction
from apps.registration.policies import members_and_operators


def _direction(request: Request, direction_id: int) -> Direction:
    return get_object_or_404(selectors.directions_visible_to(user_of(request)), pk=direction_id)


@allow(members_and_operators)
@extend_schema(tags=["interventions"])
class Directions(generics.ListAPIView):
    """Directions to your plant, newest first."""

    queryset = Direction.objects.none()
    serializer_class = shapes.IssuedDirectionSerializer

    def get_queryset(self) -> QuerySet[Direction]:
        return selectors.directions_visible_to(user_of(self.request)).prefetch_related("steps")


@allow(members_and_operators)
class Acknowledgement(APIView):
    @extend_schema(
        tags=["interventions"],
        request=shapes.DirectionAcknowledgementSerializer,
        responses={200: shapes.IssuedDirectionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, direction_id: int) -> Response:
        """A trader acknowledges a direction, or says why the plant cannot comply."""
        direction = _direction(request, direction_id)
        given = validated(shapes.DirectionAcknowledgementSerializer, request.data)
        services.acknowledge(direction, **given, at=clock.now(), by=user_of(request))
        return Response(shapes.IssuedDirectionSerializer(direction).data)


@allow(members_and_operators)
class Variation(APIView):
    @extend_schema(
        tags=["interventions"],
        request=shapes.DirectionVariationSerializer,
        responses={200: shapes.IssuedDirectionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, direction_id: int) -> Response:
        """The operator changes its level or its end."""
        direction = _direction(request, direction_id)
        given = validated(shapes.DirectionVariationSerializer, request.data)
        services.vary(direction, **given, at=clock.now(), by=user_of(request))
        return Response(shapes.IssuedDirectionSerializer(direction).data)


@allow(members_and_operators)
class Cancellation(APIView):
    @extend_schema(
        tags=["interventions"],
        request=shapes.DirectionCancellationSerializer,
        responses={200: shapes.IssuedDirectionSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request, direction_id: int) -> Response:
        """The operator cancels it from the next interval."""
        direction = _direction(request, direction_id)
        given = validated(shapes.DirectionCancellationSerializer, request.data)
        services.cancel(direction, **given, at=clock.now(), by=user_of(request))
        return Response(shapes.IssuedDirectionSerializer(direction).data)
