"""Directions, for the participants that receive them and the operator."""

from collections.abc import Callable

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, user_of
from apps.core.acts import count_act
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.interventions.directions import selectors, services
from apps.interventions.directions.api import serializers as shapes
from apps.interventions.directions.models import Direction
from apps.registration.policies import members_and_operators


@allow(members_and_operators)
@extend_schema(tags=["interventions"])
class Directions(generics.ListAPIView):
    """Directions to your plant, newest first."""

    queryset = Direction.objects.none()
    serializer_class = shapes.IssuedDirectionSerializer

    def get_queryset(self) -> QuerySet[Direction]:
        return selectors.directions_visible_to(user_of(self.request)).prefetch_related("steps")


def _endpoint(service: Callable[..., object], body: type[Serializer], description: str) -> type[APIView]:
    """For one act on a direction. Its service checks the caller's role."""

    @allow(members_and_operators)
    class Acting(APIView):
        @extend_schema(
            tags=["interventions"],
            description=description,
            request=body,
            responses={200: shapes.IssuedDirectionSerializer, 422: ErrorsSerializer},
        )
        def post(self, request: Request, direction_id: int) -> Response:
            count_act(request)
            user = user_of(request)
            direction = get_object_or_404(selectors.directions_visible_to(user), pk=direction_id)
            service(direction, **validated(body, request.data), at=clock.now(), by=user)
            return Response(shapes.IssuedDirectionSerializer(direction).data)

    return Acting


Acknowledgement = _endpoint(
    services.acknowledge,
    shapes.DirectionAcknowledgementSerializer,
    "A trader acknowledges a direction, or says why the plant cannot comply.",
)
Variation = _endpoint(services.vary, shapes.DirectionVariationSerializer, "The operator changes its level or its end.")
Cancellation = _endpoint(
    services.cancel, shapes.DirectionCancellationSerializer, "The operator cancels it from the next interval."
)
