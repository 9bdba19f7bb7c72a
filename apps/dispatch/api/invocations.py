"""The API of invocations, and of the automatic clamps."""

from typing import Any

import msgspec
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.core import clock
from apps.core.access import allow, anyone, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.dispatch.api import constraint_serializers as shapes
from apps.dispatch.constraint_filters import InvocationFilters, ResidueFilters
from apps.dispatch.models import Invocation
from apps.dispatch.selectors import constraint_studies, constraints, residues
from apps.dispatch.services import invocations

CHANGED = {200: shapes.OperatorsInvocationSerializer, 422: ErrorsSerializer}


def _find(invocation_id: int) -> Invocation:
    return get_object_or_404(constraints.invocations(clock.now()), pk=invocation_id)


def _shown(invocation_id: int) -> dict[str, Any]:
    return shapes.OperatorsInvocationSerializer(_find(invocation_id)).data


@allow(anyone)
@extend_schema(tags=["constraints"])
class PublishedInvocations(generics.ListAPIView):
    """Every invocation of a set, the newest first."""

    serializer_class = shapes.InvocationSerializer
    filterset_class = InvocationFilters
    queryset = Invocation.objects.none()

    def get_queryset(self) -> Any:
        return constraints.invocations(clock.now())


@allow(operators)
class Invocations(PublishedInvocations):
    """Every invocation of a set with its reason, the newest first."""

    serializer_class = shapes.OperatorsInvocationSerializer

    @extend_schema(
        request=shapes.InvokeSerializer, responses={201: shapes.OperatorsInvocationSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Invokes a set, for a period or for an outage."""
        given = validated(shapes.InvokeSerializer, request.data)
        return Response(_shown(invocations.invoke(**given, at=clock.now(), by=user_of(request)).pk), status=201)


@allow(operators)
@extend_schema(tags=["constraints"])
class Preview(APIView):
    @extend_schema(request=shapes.InvokeSerializer, responses={200: shapes.SetEffectSerializer, 422: ErrorsSerializer})
    def post(self, request: Request) -> Response:
        """What an invocation would have done to the last interval. Nothing is stored."""
        given, now = validated(shapes.InvokeSerializer, request.data), clock.now()
        set_id, from_at, outage_id = given["set_id"], given.get("from_at"), given.get("outage_id")
        invocations.check(set_id, from_at, given.get("to_at"), outage_id, at=now)
        return Response(msgspec.to_builtins(constraint_studies.effect_of(set_id, from_at, outage_id, at=now)))


@allow(operators)
@extend_schema(tags=["constraints"])
class OneInvocation(APIView):
    @extend_schema(responses=shapes.OperatorsInvocationSerializer)
    def get(self, request: Request, invocation_id: int) -> Response:
        return Response(_shown(invocation_id))

    @extend_schema(request=shapes.InvocationEndSerializer, responses=CHANGED)
    def patch(self, request: Request, invocation_id: int) -> Response:
        """Moves its end."""
        to_at = validated(shapes.InvocationEndSerializer, request.data)["to_at"]
        invocations.amend_end(_find(invocation_id).pk, to_at, at=clock.now(), by=user_of(request))
        return Response(_shown(invocation_id))


@allow(operators)
@extend_schema(tags=["constraints"])
class Revocation(APIView):
    @extend_schema(request=None, responses=CHANGED)
    def post(self, request: Request, invocation_id: int) -> Response:
        """Ends it from the next interval that can change."""
        invocations.revoke(_find(invocation_id).pk, at=clock.now(), by=user_of(request))
        return Response(_shown(invocation_id))


@allow(anyone)
@extend_schema(tags=["constraints"])
class Clamps(generics.ListAPIView):
    """The clamps on negative residue in the interval under way."""

    serializer_class = shapes.ClampSerializer
    filter_backends = []

    def get_queryset(self) -> Any:
        return residues.clamps_at(constraints.current_start(clock.now()))


@allow(operators)
@extend_schema(tags=["constraints"])
class Residues(generics.ListAPIView):
    """Each interval of each spell of negative residue, the newest first. `limit_mw` clamps the next interval."""

    queryset = residues.history()
    serializer_class = shapes.ResidueTallySerializer
    filterset_class = ResidueFilters
