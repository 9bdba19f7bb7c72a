"""Applications through the API."""

from collections.abc import Callable
from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import Policy, allow, anyone, signed_in, user_of
from apps.core.api.fields import validated
from apps.core.models import User
from apps.registration import services as register
from apps.registration.applications import selectors, serializers, services
from apps.registration.applications.filters import ApplicationFilters
from apps.registration.applications.serializers import WholeApplicationSerializer
from apps.registration.models import Application
from apps.registration.people.api import PARTICIPANT, TAGS, participant_named
from apps.registration.policies import administrators
from apps.registration.rules import proposals
from apps.registration.rules.proposals import Kind, NewParticipant

ABOUT_HELD_UNITS = (Kind.UNIT_CHANGE, Kind.TRANSFER, Kind.UNIT_DEREGISTRATION)


@allow(anyone)
class Apply(APIView):
    @extend_schema(
        tags=TAGS, request=serializers.CompanyAndAccountSerializer, responses={201: serializers.LodgedCompanySerializer}
    )
    def post(self, request: Request) -> Response:
        """A company applies. With no token, its administrator's account is made, and a token to follow it by."""
        rates.count(request, "applications", services.APPLICATIONS_PER_MINUTE)
        user, at, token = request.user, clock.now(), None
        shape = serializers.CompanySerializer if user.is_authenticated else serializers.CompanyAndAccountSerializer
        values = validated(shape, request.data)
        company = proposals.from_values(Kind.NEW_PARTICIPANT, values)
        assert isinstance(company, NewParticipant)
        if isinstance(user, User):
            application = services.lodge(company, None, at=at, by=user)
        else:
            application, token = services.apply_with_new_token(company, values["username"], values["password"], at=at)
        lodged = serializers.LodgedCompanySerializer({"application": application, "token": token})
        return Response(lodged.data, status=201)


def lodging(kind: Kind, shape: type[Serializer]) -> Callable[..., Any]:
    """The endpoint for one kind of application that a participant makes."""

    @allow(administrators)
    class Lodging(APIView):
        @extend_schema(
            tags=TAGS,
            description=f"Lodges an application: {kind.label.lower()}.",
            parameters=[] if kind in ABOUT_HELD_UNITS else [PARTICIPANT],
            request=shape,
            responses={201: WholeApplicationSerializer},
        )
        def post(self, request: Request) -> Response:
            rates.count(request, "lodgements", services.MOST_OPEN)
            user, at, values = user_of(request), clock.now(), validated(shape, request.data)
            if kind in ABOUT_HELD_UNITS:
                held = selectors.last_version_held(user, values["duid"], at)
                participant, values = held.participant, selectors.present_values(held) | values
            else:
                participant = participant_named(request)
            application = services.lodge(proposals.from_values(kind, values), participant, at=at, by=user)
            return Response(WholeApplicationSerializer(application).data, status=201)

    return Lodging.as_view()


def acting(
    act: Callable[..., Application], policy: Policy, shape: type[Serializer] = serializers.ApplicationReplySerializer
) -> Callable[..., Any]:
    """The endpoint for one act on an application."""

    @allow(policy)
    class Acting(APIView):
        @extend_schema(tags=TAGS, description=act.__doc__, request=shape, responses=WholeApplicationSerializer)
        def post(self, request: Request, application_id: int) -> Response:
            user = user_of(request)
            application = get_object_or_404(selectors.applications_visible_to(user), pk=application_id)
            application = act(application, **validated(shape, request.data), at=clock.now(), by=user)
            return Response(WholeApplicationSerializer(application).data)

    return Acting.as_view()


@allow(signed_in)
@extend_schema(tags=TAGS)
class Applications(generics.ListAPIView):
    """Those to which the caller is a party. An operator sees all."""

    queryset = Application.objects.none()
    serializer_class = serializers.ApplicationSerializer
    filterset_class = ApplicationFilters

    def get_queryset(self) -> Any:
        return selectors.applications_visible_to(user_of(self.request))


@allow(signed_in)
class OneApplication(APIView):
    @extend_schema(tags=TAGS, responses=WholeApplicationSerializer)
    def get(self, request: Request, application_id: int) -> Response:
        application = get_object_or_404(selectors.applications_visible_to(user_of(request)), pk=application_id)
        return Response(WholeApplicationSerializer(application).data)


@allow(administrators)
class ClosureYears(APIView):
    @extend_schema(
        tags=TAGS, request=serializers.ClosureYearSerializer, responses={201: serializers.ClosureYearSerializer}
    )
    def post(self, request: Request) -> Response:
        """Notifies the year in which a unit is expected to close."""
        user, at, values = user_of(request), clock.now(), validated(serializers.ClosureYearSerializer, request.data)
        unit = selectors.last_version_held(user, values["duid"], at).unit
        register.notify_closure_year(unit, values["closure_year"], at=at, by=user)
        return Response(values, status=201)
