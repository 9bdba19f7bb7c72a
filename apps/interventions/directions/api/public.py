"""Intervention events and their reports, for anyone."""

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core.access import allow, anyone
from apps.interventions.directions import selectors
from apps.interventions.directions.api import serializers as shapes
from apps.interventions.directions.models import Event


@allow(anyone)
@extend_schema(tags=["interventions"])
class Events(generics.ListAPIView):
    """Intervention events, newest first."""

    queryset = selectors.events()
    serializer_class = shapes.InterventionSerializer


@allow(anyone)
@extend_schema(tags=["interventions"])
class OneEvent(generics.RetrieveAPIView):
    """An event with its public log and, once published, its report."""

    queryset = selectors.events()
    serializer_class = shapes.InterventionDetailSerializer
    lookup_url_kwarg = "event_id"


@allow(anyone)
class Prices(APIView):
    @extend_schema(tags=["interventions"], responses=shapes.InterventionPriceSerializer(many=True))
    def get(self, request: Request, event_id: int) -> Response:
        """Each region's physical and what-if energy price in each of the event's intervals."""
        pairs = selectors.price_pairs(get_object_or_404(Event, pk=event_id))
        return Response(shapes.InterventionPriceSerializer(pairs, many=True).data)
