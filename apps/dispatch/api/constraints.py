"""The API of constraints and sets: what anyone may read (NER 3.8.13), and what operators write."""

from typing import Any

from django.http import Http404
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
from apps.dispatch.constraint_filters import EquationFilters, SetFilters
from apps.dispatch.models import ConstraintSetVersion, ConstraintVersion
from apps.dispatch.rules.constraints import Definition
from apps.dispatch.selectors import constraint_studies, constraints
from apps.dispatch.services import constraints as writing
from apps.dispatch.services import requirements

REFUSED = {409: ErrorsSerializer, 422: ErrorsSerializer}


@allow(anyone)
@extend_schema(tags=["constraints"])
class PublishedEquations(generics.ListAPIView):
    """Every constraint as it stands for the interval under way."""

    serializer_class = shapes.ListedConstraintSerializer
    filterset_class = EquationFilters
    queryset = ConstraintVersion.objects.none()

    def get_queryset(self) -> Any:
        return constraints.equations_in_force(clock.now())


@allow(operators)
class Equations(PublishedEquations):
    """Each constraint's last version, which may be still to come."""

    def get_queryset(self) -> Any:
        return constraints.equations(clock.now())

    @extend_schema(request=shapes.ConstraintSerializer, responses={201: shapes.ConstraintSerializer, **REFUSED})
    def post(self, request: Request) -> Response:
        """Writes a constraint, or a new version of one."""
        given = validated(shapes.ConstraintSerializer, request.data)
        dates = {name: given.pop(name, None) for name in ("valid_from_at", "based_on")}
        definition = Definition(id=given.pop("constraint_id"), **given)
        version = writing.write(definition, **dates, at=clock.now(), by=user_of(request))
        return Response(shapes.ConstraintSerializer(version).data, status=201)


@allow(anyone)
@extend_schema(tags=["constraints"])
class PublishedSets(generics.ListAPIView):
    """Every set as it stands for the interval under way."""

    serializer_class = shapes.ListedConstraintSetSerializer
    filterset_class = SetFilters
    queryset = ConstraintSetVersion.objects.none()

    def get_queryset(self) -> Any:
        return constraints.sets_in_force(clock.now())


@allow(operators)
class Sets(PublishedSets):
    """Each set's last version, which may be still to come."""

    def get_queryset(self) -> Any:
        return constraints.sets(clock.now())

    @extend_schema(request=shapes.ConstraintSetSerializer, responses={201: shapes.ConstraintSetSerializer, **REFUSED})
    def post(self, request: Request) -> Response:
        """Writes a set, or a new version of one."""
        given = validated(shapes.ConstraintSetSerializer, request.data)
        contents = [given.pop(name) for name in ("constraint_set_id", "description", "member_ids")]
        version = writing.write_set(*contents, **given, at=clock.now(), by=user_of(request))
        return Response(shapes.ConstraintSetSerializer(version).data, status=201)


@allow(anyone)
@extend_schema(tags=["constraints"])
class EquationVersions(generics.ListAPIView):
    """Every version of a constraint, the newest first."""

    serializer_class = shapes.ConstraintSerializer
    queryset = ConstraintVersion.objects.none()

    def get_queryset(self) -> Any:
        return _some(constraints.versions_of(self.kwargs["constraint_id"]))


@allow(anyone)
@extend_schema(tags=["constraints"])
class SetVersions(generics.ListAPIView):
    """Every version of a set, the newest first."""

    serializer_class = shapes.ConstraintSetSerializer
    queryset = ConstraintSetVersion.objects.none()

    def get_queryset(self) -> Any:
        return _some(constraints.set_versions_of(self.kwargs["set_id"]))


def _some(versions: Any) -> Any:
    if not versions.exists():
        raise Http404
    return versions


@allow(operators)
@extend_schema(tags=["constraints"])
class EquationCheck(APIView):
    @extend_schema(
        request=shapes.EquationCheckSerializer, responses={200: shapes.PresentValueSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Checks an equation, and gives its two sides in the last interval. Nothing is stored."""
        given = validated(shapes.EquationCheckSerializer, request.data)
        return Response(shapes.PresentValueSerializer(constraint_studies.present_value(**given, at=clock.now())).data)


@allow(operators)
@extend_schema(tags=["constraints"])
class StandardRequirements(APIView):
    @extend_schema(
        request=shapes.StandardRequirementsSerializer,
        responses={201: shapes.StandardRequirementsSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Writes the standard FCAS requirements, in a market that does not have them."""
        given = validated(shapes.StandardRequirementsSerializer, request.data)
        return Response({"sets": requirements.add_standard(**given, at=clock.now(), by=user_of(request))}, status=201)
