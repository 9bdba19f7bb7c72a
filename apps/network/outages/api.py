"""The operator's API for outages."""

from typing import Any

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
from apps.core.api.fields import InstantField, validated
from apps.network.models import Outage
from apps.network.outages import selectors, services
from apps.network.outages.forms import OutageFilters


class OutageSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    equipment = serializers.CharField(max_length=200)
    provider = serializers.CharField(read_only=True, help_text="Empty if the operator entered it")
    reason = serializers.CharField(max_length=500)
    start_at = InstantField(required=False, help_text="If left out, the next interval")
    end_at = InstantField(required=False, allow_null=True, help_text="If left out, until it is ended")
    status = serializers.CharField(read_only=True, help_text=", ".join(selectors.Status.values))


class OutageScheduleSerializer(serializers.Serializer):
    start_at = InstantField(required=False)
    end_at = InstantField(required=False, allow_null=True)


CHANGED = {200: OutageSerializer, 422: ErrorsSerializer}


def shown(outage_id: int) -> dict[str, Any]:
    return OutageSerializer(selectors.outages(clock.now()).get(pk=outage_id)).data


class OutageView(APIView):
    def find(self, outage_id: int) -> Outage:
        """Providers' views narrow this to their own."""
        return get_object_or_404(Outage, pk=outage_id)


@allow(operators)
@extend_schema(tags=["outages"])
class Outages(generics.ListAPIView[Outage]):
    """Network outages, the latest start first."""

    serializer_class = OutageSerializer
    filterset_class = OutageFilters
    queryset = Outage.objects.none()

    def get_queryset(self) -> QuerySet[Outage]:
        return selectors.outages(clock.now())

    @extend_schema(responses={201: OutageSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """Enters an outage."""
        outage = services.enter(**validated(OutageSerializer, request.data), at=clock.now(), by=user_of(request))
        return Response(shown(outage.pk), status=201)


@allow(operators)
@extend_schema(tags=["outages"])
class OneOutage(OutageView):
    @extend_schema(responses=OutageSerializer)
    def get(self, request: Request, outage_id: int) -> Response:
        return Response(shown(self.find(outage_id).pk))

    @extend_schema(request=OutageScheduleSerializer, responses=CHANGED)
    def patch(self, request: Request, outage_id: int) -> Response:
        """Reschedules it. Once it has started, only its end can move."""
        outage = self.find(outage_id)
        times: dict[str, Any] = {"start_at": outage.start_at, "end_at": outage.end_at}
        times |= validated(OutageScheduleSerializer, request.data)
        services.reschedule(outage_id, **times, at=clock.now(), by=user_of(request))
        return Response(shown(outage_id))


@allow(operators)
@extend_schema(tags=["outages"])
class Cancellation(OutageView):
    @extend_schema(request=None, responses=CHANGED)
    def post(self, request: Request, outage_id: int) -> Response:
        """Cancels an outage that has not started."""
        services.cancel(self.find(outage_id).pk, at=clock.now(), by=user_of(request))
        return Response(shown(outage_id))


@allow(operators)
@extend_schema(tags=["outages"])
class Ending(OutageView):
    @extend_schema(request=None, responses=CHANGED)
    def post(self, request: Request, outage_id: int) -> Response:
        """Ends an outage with the interval under way."""
        services.end(self.find(outage_id).pk, at=clock.now(), by=user_of(request))
        return Response(shown(outage_id))
