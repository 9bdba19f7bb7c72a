"""Reallocations by API."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from apps.core import clock, rates
from apps.core.access import Policy, allow, operators, user_of
from apps.core.api.errors import ErrorsSerializer
from apps.core.api.fields import validated
from apps.registration.policies import members, members_and_operators
from apps.settlements.reallocations import checks, selectors, serializers, services
from apps.settlements.reallocations.forms import ReallocationFilters
from apps.settlements.reallocations.models import Reallocation
from apps.settlements.reallocations.serializers import ReallocationDetailSerializer, ReallocationTermsSerializer
from apps.settlements.rules.reallocation import Terms

TAGS = ["reallocations"]


def _find(request: Request, number: int) -> Reallocation:
    return get_object_or_404(selectors.visible_to(user_of(request), clock.now()), pk=number)


def _shown(request: Request, number: int, status: int = 200) -> Response:
    reallocation, now = _find(request, number), clock.now()
    detail = {
        "reallocation": reallocation,
        "likely_value": selectors.valuation(reallocation.terms, now, reallocation.ends_at),
        "steps": reallocation.steps.all(),
        "actions": selectors.actions_open_to(user_of(request), reallocation, now),
    }
    return Response(ReallocationDetailSerializer(detail).data, status=status)


def _proposal(request: Request) -> tuple[str, Terms, str]:
    """The proposer, the terms and the reference."""
    rates.count(request, "reallocations", checks.MOST_PER_MINUTE)
    given = validated(ReallocationTermsSerializer, request.data)
    reference = given.pop("reference")
    own_values = tuple(given.pop("own_values"))
    terms = Terms(**given, own_values=own_values)
    return checks.proposer_for(user_of(request), terms), terms, reference


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Reallocations(generics.ListAPIView[Reallocation]):
    """The requests to which you are a party, or for an operator everyone's."""

    serializer_class = serializers.ReallocationSerializer
    filterset_class = ReallocationFilters
    queryset = Reallocation.objects.none()

    def get_queryset(self) -> QuerySet[Reallocation]:
        return selectors.visible_to(user_of(self.request), clock.now())

    @extend_schema(
        request=ReallocationTermsSerializer, responses={201: ReallocationDetailSerializer, 422: ErrorsSerializer}
    )
    def post(self, request: Request) -> Response:
        """Proposes a reallocation to the other party."""
        return _shown(request, services.propose(*_proposal(request), at=clock.now(), by=user_of(request)).pk, 201)


@allow(members)
@extend_schema(tags=TAGS)
class Value(APIView):
    @extend_schema(
        request=ReallocationTermsSerializer,
        responses={200: serializers.ReallocationValueSerializer, 422: ErrorsSerializer},
    )
    def post(self, request: Request) -> Response:
        """Checks a proposal and gives its likely value, without making it."""
        (proposer, terms, _), now = _proposal(request), clock.now()
        checks.check_proposal(proposer, terms, now)
        return Response(serializers.ReallocationValueSerializer(selectors.valuation(terms, now)).data)


@allow(members_and_operators)
@extend_schema(tags=TAGS)
class Detail(APIView):
    @extend_schema(responses=ReallocationDetailSerializer)
    def get(self, request: Request, number: int) -> Response:
        return _shown(request, number)


def _act(
    policy: Policy, service: Callable[..., Reallocation], body: type[Serializer] | None, description: str
) -> Callable[..., Any]:
    """The endpoint of one act on a request. It answers with the request that results."""
    responses = {200: ReallocationDetailSerializer, 409: ErrorsSerializer, 422: ErrorsSerializer}

    @allow(policy)
    class Act(APIView):
        @extend_schema(tags=TAGS, request=body, responses=responses, description=description)
        def post(self, request: Request, number: int) -> Response:
            _find(request, number)
            rates.count(request, "reallocations", checks.MOST_PER_MINUTE)
            given = validated(body, request.data) if body else {}
            return _shown(request, service(number, **given, at=clock.now(), by=user_of(request)).pk)

    return Act.as_view()


agree = _act(members, services.agree, None, "The other party agrees, which lodges the request.")
decline = _act(members, services.decline, serializers.ReallocationDeclineSerializer, "The other party declines.")
withdraw = _act(members, services.withdraw, None, "A party takes back its consent before registration.")
terminate = _act(members, services.terminate, None, "Asks to end it. It ends when both parties have asked.")
reverse = _act(members, services.reverse, serializers.ReallocationReversalSerializer, "Proposes the opposite request.")
register = _act(operators, services.register, serializers.ReallocationRegistrationSerializer, "Registers it.")
refuse = _act(operators, services.refuse, serializers.ReallocationRefusalSerializer, "Refuses to register it.")
deregister = _act(
    operators, services.deregister, serializers.ReallocationDeregistrationSerializer, "Stops it for later intervals."
)
